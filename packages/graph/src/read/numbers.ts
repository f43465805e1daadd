import { InputError } from "@bilin/lyapunov";
import { quote } from "@bilin/model/text";

/** A value as a file gives it. Undefined and "" are missing. */
export type Cell = string | number | undefined;

type Mark = "point" | "comma";

const plain = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const styles = {
  point: /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[, ']\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?|\.\d+)$/,
  comma: /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,\d*)?|,\d+)$/,
};

/** The number that a program would write as `text`, or NaN. Unlike `Number`, "" and "0x1" fail. */
export function plainNumber(text: string): number {
  return plain.test(text) ? Number(text) : NaN;
}

/** NumPy 2 prints a number with its type, as in np.float64(0.5), and programs write that to files. */
export function withoutNumpyType(text: string): string {
  return /^(?:np|numpy)\.(?:float|u?int)\d*\((.*)\)$/i.exec(text)?.[1] ?? text;
}

/** The number that a person or a spreadsheet means by `text` under this decimal mark, or NaN. */
function styledNumber(text: string, mark: Mark): number {
  if (text.length > 100) return NaN;
  const bare = withoutNumpyType(text)
    .normalize("NFKC")
    .replace(/[\u2212\u2013]/g, "-")
    .replaceAll("\u2019", "'")
    .replace(/^\((.*)\)$/, "-$1")
    .replace(/^([+-]?)\p{Sc} *| *\p{Sc}$/u, "$1")
    .replace(/^([\d.,]+)-$/, "-$1");
  const [, digits, exponent = "0", percent] = /^(.*?)(?:[ed]([+-]?\d+))?( ?%)?$/is.exec(bare) ?? [];
  if (!styles[mark].test(digits)) return NaN;
  const decimal = digits.replace(mark === "point" ? /[, ']/g : /[. ']/g, "").replace(",", ".");
  return Number(`${decimal}e${Number(exponent) - (percent ? 2 : 0)}`);
}

function numberOf(cell: string | number, mark: Mark): number {
  if (typeof cell === "number") return cell;
  return mark === "point" && plain.test(cell) ? Number(cell) : styledNumber(cell, mark);
}

/** Whether `text` is a number under either decimal mark. */
export function looksNumeric(text: string): boolean {
  if (!/[\d\uff10-\uff19]/.test(text)) return false;
  return !Number.isNaN(numberOf(text, "point")) || !Number.isNaN(numberOf(text, "comma"));
}

/** How the numbers of one file are written. */
export interface NumberStyle {
  /** The mark that the user stated. */
  readonly decimal?: string;
  /** A table's delimiter. Spreadsheets use semicolons where the decimal mark is a comma. */
  readonly delimiter?: string;
}

export interface Column {
  readonly cells: readonly Cell[];
  /** What the numbers are, such as "weight". */
  readonly noun: string;
  readonly place: (index: number) => string;
  /** What else the user can do about a cell that is no number. */
  readonly remedy?: string;
}

function statedMark(decimal: string): Mark {
  if (decimal === "point" || decimal === ".") return "point";
  if (decimal === "comma" || decimal === ",") return "comma";
  throw new InputError("bad-option", `\`decimal\` is ${quote(decimal)}. Write point or comma.`);
}

/** The mark where every cell that has one could be read either way, as 1,234 and 1.234 can. */
function likelyMark(
  doubtful: readonly string[],
  bare: boolean,
  delimiter?: string,
): Mark | undefined {
  // Whatever writes 12 without decimals would not write one and a half as 1.500.
  const grouped = bare && doubtful.some((cell) => cell.endsWith("0"));
  const [commas, points] = [",", "."].map((mark) => doubtful.some((cell) => cell.includes(mark)));
  if (commas && points) return undefined;
  if (delimiter === ";") return commas === grouped ? undefined : "comma";
  if (commas) return delimiter === "," || grouped ? "point" : undefined;
  return delimiter === "\t" && grouped ? undefined : "point";
}

/** The mark that the first telling cell shows, or else the likely one. Throws where neither is. */
function decimalMark(
  { cells, noun, place }: Column,
  { decimal, delimiter }: NumberStyle,
  note: (text: string) => void,
): Mark {
  if (decimal !== undefined) return statedMark(decimal);
  const doubtful: string[] = [];
  let bare = false;
  for (const cell of cells) {
    if (typeof cell !== "string" || cell === "") continue;
    if (!/[.,]/.test(cell)) {
      bare = true;
      continue;
    }
    const [point, comma] = [numberOf(cell, "point"), numberOf(cell, "comma")];
    if (Number.isNaN(point) !== Number.isNaN(comma)) return Number.isNaN(comma) ? "point" : "comma";
    if (!Number.isNaN(point)) doubtful.push(cell);
  }
  if (doubtful.length === 0) return "point";
  const [cell] = doubtful;
  const mark = likelyMark(doubtful, bare, delimiter);
  const doubt =
    `${noun} ${quote(cell)} can mean ${numberOf(cell, "point")} (\`decimal: point\`) or ` +
    `${numberOf(cell, "comma")} (\`decimal: comma\`)`;
  if (!mark) {
    const remedy = `No other ${noun} shows which, so choose one of those.`;
    throw new InputError(
      "ambiguous-number",
      `${place(cells.indexOf(cell))}: the ${doubt}. ${remedy}`,
    );
  }
  if (mark === "comma" || cell.includes(",") || (bare && delimiter === "\t")) {
    note(`The ${doubt}. Took the ${mark === "point" ? "first" : "second"}.`);
  }
  return mark;
}

/**
 * Reads cells under one decimal mark for them all. A missing cell gives NaN.
 * Throws `InputError` at the first cell that is no finite number.
 */
export function readNumbers(
  column: Column,
  style: NumberStyle,
  note: (text: string) => void,
): Float64Array {
  const { cells, noun, place, remedy = "" } = column;
  const mark = decimalMark(column, style, note);
  const values = new Float64Array(cells.length).fill(NaN);
  let example = -1;
  for (let index = 0; index < cells.length; index++) {
    const cell = cells[index];
    if (cell === undefined || cell === "") continue;
    // Adding 0 turns -0 into 0, which JSON could not carry.
    values[index] = numberOf(cell, mark) + 0;
    if (!Number.isFinite(values[index])) {
      throw new InputError(
        `bad-${noun}`,
        `${place(index)}: the ${noun} ${quote(String(cell))} is not a finite number. ` +
          `Write a decimal such as ${mark === "point" ? "0.5" : "0,5"}${remedy}.`,
      );
    }
    if (example < 0 && Number(cell) !== values[index]) example = index;
  }
  if (example >= 0) {
    note(`Read the ${noun} ${quote(String(cells[example]))} as ${values[example]}, and so on.`);
  }
  return values;
}
