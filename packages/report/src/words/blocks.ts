// The parts that an answer's text is made of.
import { formatAligned } from "./numbers.js";

/** A number is rounded for reading, and an infinite one reads "unstable". */
export type Cell =
  | string
  | number
  /** `text`, if given, is shown in place of the rounded value. */
  | { readonly value: number; readonly digits: number; readonly text?: string }
  | { readonly text: string; readonly tone: "good" | "bad" | "neutral"; readonly href?: string }
  | { readonly text: string; readonly href: string };

export interface Table {
  readonly kind: "table";
  readonly header: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
  /** Which column names each row. */
  readonly nameColumn?: number;
  /** The columns that a phone shows in small print under the name. */
  readonly minorColumns?: readonly number[];
}

/** A part of a page. All of its text is shown as it is, except a figure's `svg`, which is markup. */
export type Block =
  /** A link to `#id` leads to the heading with that `id`. */
  | { readonly kind: "heading"; readonly text: string; readonly id?: string }
  /** Blocks that stay folded until the reader opens them, follows a link into them, or prints. */
  | { readonly kind: "details"; readonly summary: string; readonly blocks: readonly Block[] }
  /** A `lead` is set off as the page's main statement. An `aside` is in small print. */
  | {
      readonly kind: "text";
      readonly text: string;
      readonly lead?: boolean;
      readonly tone?: "caution" | "aside";
    }
  | { readonly kind: "list"; readonly items: readonly string[]; readonly lead?: boolean }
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
  | Table
  | {
      readonly kind: "links";
      readonly links: readonly { readonly text: string; readonly href: string }[];
    };

/** One column of a table. */
export interface Column {
  readonly header: string;
  readonly cells: readonly Cell[];
  /** A `name` says what each row is about, and a `minor` column gives way on a narrow screen. */
  readonly role?: "name" | "minor";
}

/** A table of the columns that are given, and are not wholly empty. */
export function tableOf(columns: readonly (Column | false | undefined)[]): Table {
  const kept = columns.filter((column): column is Column =>
    Boolean(column && column.cells.some((cell) => cell !== "")),
  );
  const rows = (kept.at(0)?.cells ?? []).map((_, row) => kept.map(({ cells }) => cells[row]));
  const withRole = (wanted: Column["role"]): number[] =>
    [...kept.keys()].filter((index) => kept[index].role === wanted);
  return {
    kind: "table",
    header: kept.map(({ header }) => header),
    rows,
    nameColumn: withRole("name").at(0),
    minorColumns: withRole("minor"),
  };
}

export function textBlock(text: string): Block {
  return { kind: "text", text };
}

export function isNumeric(cell: Cell | undefined): boolean {
  return typeof cell === "number" || (typeof cell === "object" && "value" in cell);
}

/** What a cell shows. */
export function cellText(cell: Cell): string {
  if (typeof cell === "string") return cell;
  if (typeof cell === "number") return cellText({ value: cell, digits: 4 });
  if (!("value" in cell)) return cell.text;
  if (cell.value === Infinity) return "unstable";
  if (Number.isNaN(cell.value)) return "–";
  return cell.text ?? formatAligned(cell.value, cell.digits);
}

/** A cell that is set like a number, and shows `text`. */
export function numberCell(value: number, text: string): Cell {
  return { value, digits: 4, text };
}
