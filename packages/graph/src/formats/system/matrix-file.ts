import { counted } from "@bilin/model/text";
import { decodeText } from "../../read/decode.js";
import { Draft } from "../../read/draft.js";
import { looksNumeric, readNumbers } from "../../read/numbers.js";
import { loadFile } from "../../read/options.js";
import { unpack } from "../../read/unpack.js";
import { splitTable } from "../../tables/split.js";
import { widthOf } from "../../tables/table.js";
import { isMat, isNpy, isNpz } from "../arrays/magic.js";
import type { Variable, Variables } from "../arrays/variable.js";
import { allEntries, parseMatrixMarket } from "../matrix-market.js";
import { channelsIn } from "./variables.js";

/** A table of numbers of any shape. A row of labels on top and a column of them at the left are skipped. */
function parseTable(text: string, side: Draft): Variable {
  // In one column, a comma can only be a decimal mark if the option says so.
  const table = splitTable(text, side, side.options.decimal === "comma" ? ";" : " ");
  side.delimiter = table.delimiter;
  const isLabel = (cell: string): boolean => !looksNumeric(cell) && !/^-?(?:nan?|inf)$/i.test(cell);
  const [first = [], ...below] = table.rows;
  const hasCorner = first[0] === "" && below.length > 0;
  const top = Number(hasCorner || (below.length > 0 && first.every(isLabel)));
  const body = table.rows.slice(top);
  const left = Number(hasCorner || body.every((row) => row.length > 1 && isLabel(row[0])));
  if (top + left > 0) side.note("Skipped its labels.");
  const columns = Math.max(0, widthOf(body) - left);
  const short = body.findIndex((row) => row.length < left + columns || row.includes("", left));
  if (short >= 0) {
    const remedy = `Give each row ${counted(columns, "number")}, and write 0 in empty cells.`;
    throw side.fault(table.lines[top + short], `this row lacks a number. ${remedy}`, "bad-matrix");
  }
  const cells = body.flatMap((row) => row.slice(left));
  const place = (cell: number): string => side.place(table.lines[top + Math.floor(cell / columns)]);
  const values = readNumbers({ cells, noun: "entry", place }, side.numberStyle(), side.note);
  const at = (position: number): number => values[position];
  return { kind: "dense", shape: [body.length, columns], strides: [columns, 1], at };
}

/** The file's only variable, or else the one with the matrix's own name. */
function soleVariable(variables: Variables, name: string, side: Draft): Variable {
  const [only] = variables.size === 1 ? variables.values() : [];
  const variable = only ?? variables.get(name) ?? (name === "N0" ? variables.get("A") : undefined);
  if (variable) return variable;
  throw side.fault(0, `it has no variable ${name}. Save the matrix in a file of its own.`);
}

async function parseMatrixFile(bytes: Uint8Array, name: string, side: Draft): Promise<Variable> {
  if (isNpy(bytes)) return (await import("../arrays/numpy.js")).parseNpy(bytes, side);
  if (isNpz(bytes)) {
    return soleVariable((await import("../arrays/numpy.js")).parseNpz(bytes, side), name, side);
  }
  if (isMat(bytes)) {
    side.format = "mat";
    return soleVariable((await import("../arrays/matlab.js")).parseMat(bytes, side), name, side);
  }
  const text = decodeText(bytes, side);
  const isTable = /\.(?:csv|tsv)(?:\.gz)?$/i.test(side.name) || !looksLikeMatrixMarket(text, side);
  if (isTable) return parseTable(text, side);
  const matrix = parseMatrixMarket(text, side);
  return {
    kind: "sparse",
    shape: [matrix.rows, matrix.columns],
    entries: () => allEntries(matrix),
  };
}

/** By its banner, its extension, or a first line of three counts whose last is the number of lines. */
function looksLikeMatrixMarket(text: string, side: Draft): boolean {
  if (/^\s*%+ *matrix ?market/i.test(text.slice(0, 2000))) return true;
  if (/\.(?:mtx|mm)(?:\.gz)?$/i.test(side.name)) return true;
  const [first = "", ...others] = text.split("\n", 1e6).filter((line) => /^\s*[^%#\s]/.test(line));
  const count = /^\s*[1-9]\d* +[1-9]\d* +(\d+)\s*$/.exec(first)?.[1];
  return (
    Number(count) === others.length &&
    others.every((line) => /^\s*[1-9]\d* +[1-9]\d*\b(?!\.)/.test(line))
  );
}

/**
 * Loads the matrix `name` from a Matrix Market, CSV, .npy, .npz or .mat file. For N, the file may
 * hold a stack of matrices, one for each channel.
 */
export async function loadMatrix(path: string, name: string, draft: Draft): Promise<Variable> {
  const { decimal, encoding } = draft.options;
  const side = new Draft("matrix", { name: path, decimal, encoding });
  const bytes = await unpack(await loadFile(path, draft.options, draft.options.name), side);
  const variable = await parseMatrixFile(bytes, name, side);
  for (const note of side.notes) draft.note(`${side.name}: ${note}`);
  return name === "N" ? { kind: "list", items: channelsIn(variable, side) } : variable;
}
