import { formatNumber } from "../format.js";
import { literal } from "../svg/text.js";
import { script, scriptHash } from "./script.js";
import { style } from "./style.js";

/** A number is rounded for reading, and an infinite one reads "unstable". */
export type Cell =
  | string
  | number
  /** `text`, if given, is shown in place of the rounded value. */
  | { readonly value: number; readonly digits: number; readonly text?: string }
  | { readonly text: string; readonly tone: "good" | "bad" | "neutral"; readonly href?: string }
  | { readonly text: string; readonly href: string };

/** A part of a page. All of its text is shown as it is, except a figure's `svg`, which is markup. */
export type Block =
  /** A link to `#id` leads to the heading with that `id`. */
  | { readonly kind: "heading"; readonly text: string; readonly id?: string }
  /** Blocks that stay folded until the reader opens them, follows a link into them, or prints. */
  | { readonly kind: "details"; readonly summary: string; readonly blocks: readonly Block[] }
  | { readonly kind: "text"; readonly text: string; readonly lead?: boolean }
  | { readonly kind: "list"; readonly items: readonly string[] }
  | { readonly kind: "code"; readonly text: string }
  | {
      readonly kind: "facts";
      readonly facts: readonly { readonly label: string; readonly value: string }[];
    }
  | {
      readonly kind: "figure";
      readonly svg: string;
      /** The same figure, drawn for a phone. Without it, `svg` is scaled down to fit. */
      readonly narrowSvg?: string;
      readonly caption?: string;
    }
  | {
      readonly kind: "table";
      readonly header: readonly string[];
      readonly rows: readonly (readonly Cell[])[];
    }
  | {
      readonly kind: "links";
      readonly links: readonly { readonly text: string; readonly href: string }[];
    };

export interface Page {
  readonly title: string;
  readonly subtitle?: string;
  readonly blocks: readonly Block[];
}

/** A cell with more characters than this keeps some width when its table is squeezed. */
const longText = 20;

/** The width of a figure on a phone, in pixels. */
const narrowWidth = 360;

/** A figure that suits any screen. `draw` is called for the default width, and for a phone's. */
export function figureBlock(
  draw: (size: { readonly width?: number }) => string,
  caption?: string,
): Block {
  return { kind: "figure", svg: draw({}), narrowSvg: draw({ width: narrowWidth }), caption };
}

function renderLink(text: string, href: string): string {
  return `<a href="${literal(href)}">${literal(text)}</a>`;
}

/** Like `formatNumber`, but a fraction keeps its trailing zeros, so that a column lines up. */
function formatAligned(value: number, digits: number): string {
  const exact = Number(value.toPrecision(Math.min(digits, 3))) === value;
  const size = Math.abs(value);
  return !exact && size >= 1e-4 && size < 999
    ? value.toPrecision(digits)
    : formatNumber(value, digits);
}

function isNumeric(cell: Cell | undefined): boolean {
  return typeof cell === "number" || (typeof cell === "object" && "value" in cell);
}

/** What a cell shows. */
function cellText(cell: Cell): string {
  if (typeof cell === "string") return cell;
  if (typeof cell === "number") return cellText({ value: cell, digits: 4 });
  if (!("value" in cell)) return cell.text;
  if (cell.value === Infinity) return "unstable";
  return cell.text ?? formatAligned(cell.value, cell.digits);
}

function toneOf(cell: Cell): string {
  if (typeof cell === "object" && "tone" in cell) return cell.tone;
  return isNumeric(cell) && cellText(cell) === "unstable" ? "bad" : "";
}

function renderCell(cell: Cell, numeric: boolean): string {
  const isLong = typeof cell === "string" && cell.length > longText;
  const classes = [numeric && "number", isLong && "long", toneOf(cell)].filter(Boolean).join(" ");
  const href = typeof cell === "object" && "href" in cell ? cell.href : undefined;
  const content = href === undefined ? literal(cellText(cell)) : renderLink(cellText(cell), href);
  return `<td${classes && ` class="${literal(classes)}"`}>${content}</td>`;
}

function renderTable(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const numeric = header.map((_, column) => rows.some((row) => isNumeric(row[column])));
  const head = header.map(
    (text, column) =>
      `<th scope="col"${numeric[column] ? ` class="number"` : ""}>${literal(text)}</th>`,
  );
  const body = rows.map(
    (row) => `<tr>${row.map((cell, column) => renderCell(cell, numeric[column])).join("")}</tr>\n`,
  );
  return `<div class="scroll"><table>\n<thead><tr>${head.join("")}</tr></thead>\n<tbody>\n${body.join("")}</tbody></table></div>`;
}

/** A block as markup, in which all text is escaped. */
export function renderBlock(block: Block): string {
  switch (block.kind) {
    case "heading":
      return `<h2${block.id ? ` id="${literal(block.id)}"` : ""}>${literal(block.text)}</h2>`;
    case "details":
      return `<details><summary>${literal(block.summary)}</summary>\n${block.blocks.map(renderBlock).join("\n")}\n</details>`;
    case "text":
      return `<p${block.lead ? ` class="lead"` : ""}>${literal(block.text)}</p>`;
    case "list":
      return `<ul>\n${block.items.map((item) => `<li>${literal(item)}</li>\n`).join("")}</ul>`;
    case "code":
      return `<pre><code>${block.text.split("\n").map(literal).join("\n")}</code></pre>`;
    case "facts": {
      const facts = block.facts.map(
        ({ label, value }) => `<div><dt>${literal(label)}</dt><dd>${literal(value)}</dd></div>\n`,
      );
      return `<dl>\n${facts.join("")}</dl>`;
    }
    case "figure": {
      const caption = block.caption ? `<figcaption>${literal(block.caption)}</figcaption>` : "";
      const narrow = block.narrowSvg ? `<div class="narrow">\n${block.narrowSvg}</div>` : "";
      return `<figure><div class="wide">\n${block.svg}</div>${narrow}${caption}</figure>`;
    }
    case "table":
      return renderTable(block.header, block.rows);
    case "links": {
      const links = block.links.map(({ text, href }) => renderLink(text, href));
      return `<p>${links.join(" · ")}</p>`;
    }
  }
}

/** One HTML file that loads nothing. It is whole without its one script, and may run no other. */
export function renderPage({ title, subtitle, blocks }: Page): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-${scriptHash}'">
<title>${literal(title)}</title>
<style>${style}</style>
</head>
<body>
<main>
<h1>${literal(title)}</h1>
${subtitle ? `<p class="subtitle">${literal(subtitle)}</p>` : ""}
${blocks.map(renderBlock).join("\n")}
</main>
<script type="module">${script}</script>
</body>
</html>
`;
}
