import { cellText, isNumeric, type Block, type Cell } from "@bilin/report/internal/words";
import { paragraph, wrapped } from "./format.js";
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
