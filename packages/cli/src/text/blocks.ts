import {
  cellText,
  isNumeric,
  type Block,
  type Cell,
  type Table,
} from "@bilin/report/internal/words";
import { paragraph, terminalWidth, wrapped } from "./format.js";
import { table } from "./table.js";

/** A block of a page as text for the terminal. Figures and links have none. */
export function blockText(block: Block): string {
  switch (block.kind) {
    case "heading":
    case "text":
    case "code":
      return paragraph(block.text);
    case "list":
      return block.items.map((item) => `- ${wrapped(item, 2).join("\n  ")}`).join("\n");
    case "facts":
      return table(block.facts, [
        { title: "", align: "left", cell: ({ label }) => label },
        { title: "", align: "left", cell: ({ value }) => value },
      ]);
    case "table":
      return table<readonly Cell[]>(
        block.rows,
        block.header.map((title, column) => ({
          title,
          align: block.rows.some((row) => isNumeric(row[column])) ? undefined : "left",
          // A page keeps digits in line with a figure space, and a terminal with a plain one.
          cell: (row) => cellText(row[column]).replaceAll("\u2007", " "),
        })),
      );
    case "details":
      return block.blocks.map(blockText).join("\n\n");
    case "figure":
    case "links":
      return "";
  }
}

/** The table without as many of its minor columns as it takes to fit the terminal. */
export function narrowed(whole: Table): Table {
  const { header, rows, minorColumns = [], nameColumn = 0 } = whole;
  // What the file says of a row goes first, from the right. Then go the figures, and the cost stays.
  const firstFigure = header.findIndex((_, at) => at > nameColumn && !minorColumns.includes(at));
  const spare = minorColumns.filter((column) => header[column] !== "Cost").reverse();
  const order = spare.toSorted((a, b) => Number(a > firstFigure) - Number(b > firstFigure));
  for (let count = 0; ; count++) {
    const isKept = (_: unknown, column: number): boolean => !order.slice(0, count).includes(column);
    const kept = { header: header.filter(isKept), rows: rows.map((row) => row.filter(isKept)) };
    const lines = blockText({ kind: "table", ...kept }).split("\n");
    const fits = lines.every(({ length }) => length <= terminalWidth());
    if (fits || count === order.length) return { kind: "table", ...kept };
  }
}
