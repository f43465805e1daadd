import { literal } from "../svg/text.js";
import { cellText, isNumeric, type Block, type Cell, type Table } from "../words/blocks.js";
import { script, scriptHash } from "./script.js";
import { style } from "./style.js";

export type { Block, Cell };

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

function toneOf(cell: Cell): string {
  if (typeof cell === "object" && "tone" in cell) return cell.tone;
  return isNumeric(cell) && cellText(cell) === "unstable" ? "bad" : "";
}

function classAttribute(...names: readonly (string | false | undefined)[]): string {
  const classes = names.filter(Boolean).join(" ");
  return classes && ` class="${literal(classes)}"`;
}

function renderContent(cell: Cell): string {
  const href = typeof cell === "object" && "href" in cell ? cell.href : undefined;
  return href === undefined ? literal(cellText(cell)) : renderLink(cellText(cell), href);
}

function renderTable({ header, rows, nameColumn, minorColumns = [] }: Table): string {
  const kinds = header.map((text, column) => [
    rows.some((row) => isNumeric(row[column])) && "number",
    text === "#" && "place",
    column === nameColumn && "name",
    minorColumns.includes(column) && "minor",
  ]);
  /** What a phone shows under a row's name, in place of the minor columns. */
  const asideOf = (row: readonly Cell[]): string =>
    minorColumns
      .filter((column) => row[column] !== "")
      .map((column) => {
        const text = cellText(row[column]);
        if (!kinds[column].includes("number")) return text;
        const isUnit = /^(kV|MW|Hz)$/.test(header[column]);
        return isUnit ? `${text}\u00a0${header[column]}` : `${header[column]}\u00a0${text}`;
      })
      .join("\u00a0· ");
  const renderCell = (cell: Cell, column: number, row: readonly Cell[]): string => {
    const isLong = typeof cell === "string" && cell.length > longText;
    const classes = classAttribute(...(kinds[column] ?? []), isLong && "long", toneOf(cell));
    const aside = column === nameColumn ? asideOf(row) : "";
    return `<td${classes}${aside && ` data-aside="${literal(aside)}"`}>${renderContent(cell)}</td>`;
  };
  const head = header.map(
    (text, column) => `<th scope="col"${classAttribute(...kinds[column])}>${literal(text)}</th>`,
  );
  const body = rows.map((row) => `<tr>${row.map(renderCell).join("")}</tr>\n`);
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
      return `<p${classAttribute(block.lead && "lead", block.tone)}>${literal(block.text)}</p>`;
    case "list":
      return `<ul${classAttribute(block.lead && "lead")}>\n${block.items.map((item) => `<li>${literal(item)}</li>\n`).join("")}</ul>`;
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
      return renderTable(block);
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
