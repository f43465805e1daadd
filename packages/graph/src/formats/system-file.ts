import { createSystem, InputError, type Entry, type MatrixInput } from "@bilin/lyapunov";
import type { SystemFile } from "@bilin/model";
import { decodeText } from "../read/decode.js";
import { Draft } from "../read/draft.js";
import { plainNumber } from "../read/numbers.js";
import { loadFile } from "../read/options.js";
import { unpack } from "../read/unpack.js";
import { quoteSome, terminalText } from "@bilin/model/text";
import type { JsonObject } from "./json-text.js";

async function loadMatrix(path: string, draft: Draft): Promise<MatrixInput> {
  const { allEntries, parseMatrixMarket } = await import("./matrix-market.js");
  const side = new Draft("mtx", { name: path });
  const bytes = await unpack(await loadFile(path, draft.options, draft.options.name), side);
  const matrix = parseMatrixMarket(decodeText(bytes, side), side);
  for (const note of side.notes) draft.note(`${side.name}: ${note}`);
  const entries = allEntries(matrix).map(([row, column, value]): Entry => [row, column, value]);
  return { rows: matrix.rows, columns: matrix.columns, entries };
}

const isRow = (value: unknown): value is unknown[] => Array.isArray(value);

/** MATLAB writes a 1×1 matrix as a number, and a single row or column as a flat list. */
async function readMatrix(value: unknown, name: string, draft: Draft): Promise<MatrixInput> {
  if (typeof value === "string") return loadMatrix(value, draft);
  let rows = isRow(value) ? value : [value];
  if (!rows.some(isRow)) rows = name === "C" ? [rows] : rows.map((entry) => [entry]);
  return rows.map((row, index) => {
    const numbers = (isRow(row) ? row : [undefined]).map((entry) =>
      typeof entry === "number"
        ? entry
        : typeof entry === "string"
          ? plainNumber(entry.trim())
          : NaN,
    );
    if (numbers.every(Number.isFinite)) return numbers;
    throw draft.fault(
      0,
      `row ${index + 1} of ${name} is no list of finite numbers. Write a matrix as ` +
        `[[1, 0], [0, 1]], or give the path of a Matrix Market file.`,
      "bad-matrix",
    );
  });
}

/** Reads `{ N0, N, B, C }`, where each matrix is a list of rows or the path of a Matrix Market file. */
export async function readSystemFile(document: JsonObject, draft: Draft): Promise<SystemFile> {
  const parts = new Map(
    Object.entries(document).map(([key, value]) => [key.toUpperCase(), value ?? undefined]),
  );
  const others = Object.keys(document).filter((key) => !/^(?:N0?|B|C)$/i.test(key));
  if (others.length > 0) draft.note(`Ignored ${quoteSome(others)}: only N0, N, B and C count.`);
  if ((draft.options.nodes ?? draft.options.directed ?? draft.options.weight) !== undefined) {
    draft.note("`nodes`, `directed` and `weight` do nothing for a system file.");
  }
  if (parts.get("B") === undefined) draft.note("There is no B, so every state is disturbed.");
  const listed = parts.get("N") ?? [];
  const isOneMatrix =
    !isRow(listed) ||
    (isRow(listed[0]) && listed[0].length === listed.length && !listed[0].some(isRow));
  const N: MatrixInput[] = [];
  for (const channel of isOneMatrix ? [listed] : listed) {
    N.push(await readMatrix(channel, `channel ${N.length + 1} of N`, draft));
  }
  const optional = async (name: string): Promise<MatrixInput | undefined> =>
    parts.get(name) === undefined ? undefined : readMatrix(parts.get(name), name, draft);
  const N0 = await readMatrix(parts.get("N0"), "N0", draft);
  const [B, C] = [await optional("B"), await optional("C")];
  try {
    const system = createSystem({ N0, N, B, C });
    const file = { format: "system", edges: N.length, weightSum: N.length };
    return { kind: "system", name: draft.name, file, notes: draft.notes, system };
  } catch (error) {
    throw error instanceof InputError
      ? draft.fault(0, terminalText(error.message), error.code)
      : error;
  }
}
