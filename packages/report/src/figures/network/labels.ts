import { textWidth } from "../../svg/text.js";

/** A disc in pixels, with y pointing down. */
export interface Disc {
  readonly x: number;
  readonly y: number;
  readonly radius: number;
}

/** A text, by its centre. */
export interface Label {
  readonly x: number;
  readonly y: number;
  readonly text: string;
  readonly isBold?: boolean;
}

export interface Line {
  readonly from: Disc;
  readonly to: Disc;
}

type Rectangle = readonly [left: number, top: number, right: number, bottom: number];

export const labelSize = 11;

const directions = [0, 4, 6, 2, 7, 1, 5, 3].map((eighth) => (eighth * Math.PI) / 4);

function overlap(a: Rectangle, b: Rectangle): boolean {
  return a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
}

/** Whether any of a few points along the line lies in the box. */
function crosses({ from, to }: Line, [left, top, right, bottom]: Rectangle): boolean {
  const steps = Math.ceil(Math.hypot(to.x - from.x, to.y - from.y) / 4);
  for (let step = 1; step < steps; step++) {
    const x = from.x + ((to.x - from.x) * step) / steps;
    const y = from.y + ((to.y - from.y) * step) / steps;
    if (left < x && x < right && top < y && y < bottom) return true;
  }
  return false;
}

/** The boxes beside a disc that its text could take, from the one that faces `outward`. */
function placesAround({ x, y, radius, text }: Disc & Label, outward: number): Rectangle[] {
  const [halfWidth, halfHeight] = [textWidth(text, labelSize) / 2 + 1, labelSize / 2 + 1];
  return directions
    .toSorted((a, b) => Math.cos(b - outward) - Math.cos(a - outward))
    .map((angle) => {
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const left = x + cos * (radius + 2) + (Math.round(cos) - 1) * halfWidth;
      const top = y + sin * (radius + 2) + (Math.round(sin) - 1) * halfHeight;
      return [left, top, left + 2 * halfWidth, top + 2 * halfHeight];
    });
}

/**
 * Sets each text beside its disc, in the order given: inside the panel, clear of the discs and the
 * earlier texts, and across as few of the lines as can be. A text with no such place is left out.
 */
export function placeLabels(
  wanted: readonly (Disc & Label)[],
  lines: readonly Line[],
  { width, height }: { readonly width: number; readonly height: number },
): Label[] {
  const taken = wanted.map(({ x, y, radius }): Rectangle => {
    const half = 0.7 * radius;
    return [x - half, y - half, x + half, y + half];
  });
  return wanted.flatMap((disc) => {
    const free = placesAround(disc, Math.atan2(disc.y - height / 2, disc.x - width / 2))
      .filter(
        ([left, top, right, bottom]) => left >= 0 && top >= 0 && right <= width && bottom <= height,
      )
      .filter((box) => !taken.some((other) => overlap(box, other)));
    if (free.length === 0) return [];
    const crossings = free.map((box) => lines.filter((line) => crosses(line, box)).length);
    const box = free[crossings.indexOf(Math.min(...crossings))];
    taken.push(box);
    return [
      { x: (box[0] + box[2]) / 2, y: (box[1] + box[3]) / 2, text: disc.text, isBold: disc.isBold },
    ];
  });
}
