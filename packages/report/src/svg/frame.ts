import { palette } from "../palette.js";

import { fitText, literal, textWidth, wrapText } from "./text.js";

export interface FigureOptions {
  readonly title?: string;
  readonly subtitle?: string;
  /** In pixels, from 320. Default: 760. The height follows from the content. */
  readonly width?: number;
}

/** Markup for one part of a figure, drawn from the origin. */
export interface Panel {
  readonly markup: string;
  readonly height: number;
}

export const fontSize = 12;

export type Shape = "circle" | "square" | "diamond" | "triangle";

/** One entry of a legend: a line, a shape, both, or a patch of colour. */
export interface Key {
  readonly label: string;
  readonly color: string;
  readonly line?: {
    readonly width: number;
    readonly dash?: string;
    readonly end?: "arrow" | "bar";
  };
  readonly shape?: Shape;
  readonly hollow?: boolean;
  readonly opacity?: number;
  /** The lower and upper ends of a band around each point of a curve. */
  readonly band?: readonly (readonly [low: number, high: number])[];
}

export const bandOpacity = 0.2;

const padding = 16;

/** The width that is left for a figure's panels. */
export function panelWidth({ width = 760 }: FigureOptions): number {
  return Math.max(320, Math.round(width)) - 2 * padding;
}

const outlines: Readonly<Record<Shape, string>> = {
  circle: "M8.5,0a4.5,4.5 0 1 0 9,0a4.5,4.5 0 1 0 -9,0",
  square: "M9,-4h8v8h-8Z",
  diamond: "M13,-6l5,6l-5,6l-5,-6Z",
  triangle: "M13,-5.5l5,9h-10Z",
};

const lineEnds = { arrow: "M19,-4l7,4l-7,4", bar: "M25,-5v10" };

function swatch({ color, line, shape, hollow, band, opacity = 1 }: Key): string {
  const patch = `<path d="M0,-6h26v12h-26Z" fill="${color}" opacity="${band ? bandOpacity : opacity}"/>`;
  if (!line && !shape) return patch;
  const dash = line?.dash ? ` stroke-dasharray="${line.dash}"` : "";
  const paint = hollow ? `fill="#fff" stroke="${color}" stroke-width="1.5"` : `fill="${color}"`;
  return (
    (band ? patch : "") +
    (line ? `<path d="M0,0h26" stroke="${color}" stroke-width="${line.width}"${dash}/>` : "") +
    (line?.end
      ? `<path d="${lineEnds[line.end]}" fill="none" stroke="${color}" stroke-width="1.5"/>`
      : "") +
    (shape ? `<path d="${outlines[shape]}" ${paint}/>` : "")
  );
}

export function legendPanel(keys: readonly Key[], width: number): Panel {
  const rowHeight = 20;
  let [x, y] = [0, rowHeight / 2];
  const entries = keys.map((key) => {
    const label = fitText(key.label, width - 32, fontSize);
    const needed = 32 + Math.ceil(textWidth(label, fontSize));
    if (x > 0 && x + needed > width) [x, y] = [0, y + rowHeight];
    const text = `<text x="32" dy="0.35em">${literal(label)}</text>`;
    const entry = `<g transform="translate(${x},${y})">${swatch(key)}${text}</g>`;
    x += needed + 12;
    return entry;
  });
  return { markup: entries.join("\n"), height: keys.length > 0 ? y + rowHeight / 2 + 8 : 0 };
}

const textStyles = {
  title: { size: 16, attributes: `font-weight="bold"`, stretch: 1.08 },
  heading: { size: 13, attributes: `font-weight="bold"`, stretch: 1.08 },
  note: { size: 13, attributes: `fill="${palette.muted}"`, stretch: 1 },
};

export function textPanel(
  text: string,
  width: number,
  style: keyof typeof textStyles = "note",
): Panel {
  const { size, attributes, stretch } = textStyles[style];
  const lineHeight = size + 5;
  const lines = wrapText(text, width / stretch, size).map(
    (line, row) =>
      `<text y="${row * lineHeight + size}" font-size="${size}" ${attributes}>${literal(line)}</text>`,
  );
  return { markup: lines.join("\n"), height: lines.length > 0 ? lines.length * lineHeight + 5 : 0 };
}

/** A standalone SVG with the panels stacked under the title. */
export function frame(panels: readonly Panel[], options: FigureOptions): string {
  const { title = "", subtitle = "" } = options;
  const inner = panelWidth(options);
  let top = padding;
  const groups = [textPanel(title, inner, "title"), textPanel(subtitle, inner), ...panels]
    .filter(({ height }) => height > 0)
    .map(({ markup, height }) => {
      const group = `<g transform="translate(${padding},${top})">\n${markup}\n</g>\n`;
      top += Math.ceil(height);
      return group;
    });
  const [width, height] = [inner + 2 * padding, top + padding];
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" ` +
    `viewBox="0 0 ${width} ${height}" role="img" aria-label="${literal(title || "Figure")}" ` +
    `font-family="Helvetica, Arial, sans-serif" font-size="${fontSize}" ` +
    `color="${palette.ink}" fill="currentColor">\n` +
    `<rect width="${width}" height="${height}" fill="#fff"/>\n${groups.join("")}</svg>\n`
  );
}
