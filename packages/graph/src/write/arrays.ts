/** Writes named arrays as NumPy's .npz, as MATLAB's MAT-file of version 5, and as JSON. */
import type { SparseMatrix } from "@bilin/lyapunov";
import { safeJson } from "@bilin/model/text";
import { strToU8, zipSync, zlibSync } from "fflate";
import { joinBytes } from "../archives/bytes.js";
import { jsonList } from "./json.js";

type Bytes = Uint8Array<ArrayBuffer>;

/** A value to store. A matrix that is not `isSparse` is written out in full. */
export type Stored =
  | { readonly kind: "matrix"; readonly matrix: SparseMatrix; readonly isSparse: boolean }
  | {
      readonly kind: "matrices";
      readonly matrices: readonly SparseMatrix[];
      readonly isSparse: boolean;
    }
  | { readonly kind: "numbers"; readonly values: readonly number[] }
  | { readonly kind: "texts"; readonly values: readonly string[] }
  | { readonly kind: "word"; readonly value: string };

export type StoredArrays = Readonly<Record<string, Stored>>;

/** The matrices in full, one after another and each row by row. */
function fullValues(matrices: readonly SparseMatrix[]): Float64Array<ArrayBuffer> {
  const { rows, columns } = matrices[0];
  const values = new Float64Array(matrices.length * rows * columns);
  matrices.forEach(({ entries }, k) => {
    for (const [i, j, value] of entries) values[(k * rows + i) * columns + j] += value;
  });
  return values;
}

/** The matrices one below another. */
function stacked(matrices: readonly SparseMatrix[]): SparseMatrix {
  const { rows, columns } = matrices[0];
  const entries = matrices.flatMap((matrix, k) =>
    matrix.entries.map(([i, j, value]) => [k * rows + i, j, value] as const),
  );
  return { rows: matrices.length * rows, columns, entries };
}

function bytesOf({ buffer }: { readonly buffer: ArrayBuffer }): Bytes {
  return new Uint8Array(buffer);
}

/** A .npy file. Its header is padded so that the data start at a multiple of 64 bytes. */
function npy(
  type: string,
  shape: readonly number[],
  data: { readonly buffer: ArrayBuffer },
): Bytes {
  const lengths = shape.map((length) => `${length},`).join(" ");
  const text = `{'descr': '<${type}', 'fortran_order': False, 'shape': (${lengths}), }`;
  const header = `${text.padEnd(Math.ceil((text.length + 11) / 64) * 64 - 11)}\n`;
  const start = strToU8(
    `\x93NUMPY\x01\x00${String.fromCharCode(header.length)}\x00${header}`,
    true,
  );
  return joinBytes([start, bytesOf(data)]);
}

function npyTexts(texts: readonly string[], shape: readonly number[]): Bytes {
  const codes = texts.map((text) => Array.from(text, (character) => character.codePointAt(0)!));
  const width = codes.reduce((most, { length }) => Math.max(most, length), 1);
  const data = new Uint32Array(texts.length * width);
  codes.forEach((text, index) => data.set(text, index * width));
  return npy(`U${width}`, shape, data);
}

/** The arrays for one value, by what follows its name. A sparse matrix takes those of SciPy's COO form. */
function npyParts(stored: Stored): Record<string, Bytes> {
  if (stored.kind === "word") return { "": npyTexts([stored.value], []) };
  if (stored.kind === "texts") return { "": npyTexts(stored.values, [stored.values.length]) };
  if (stored.kind === "numbers") {
    return { "": npy("f8", [stored.values.length], Float64Array.from(stored.values)) };
  }
  const matrices = stored.kind === "matrix" ? [stored.matrix] : stored.matrices;
  if (!stored.isSparse) {
    const shape = [matrices.length, matrices[0].rows, matrices[0].columns];
    return {
      "": npy("f8", stored.kind === "matrix" ? shape.slice(1) : shape, fullValues(matrices)),
    };
  }
  const { rows, columns, entries } = stacked(matrices);
  const integers = (values: readonly number[]): Bytes =>
    npy("i8", [values.length], BigInt64Array.from(values, BigInt));
  return {
    _format: npyTexts(["coo"], []),
    _shape: integers([rows, columns]),
    _row: integers(entries.map(([row]) => row)),
    _col: integers(entries.map(([, column]) => column)),
    _data: npy(
      "f8",
      [entries.length],
      Float64Array.from(entries, ([, , value]) => value),
    ),
  };
}

export function writeNpz(arrays: StoredArrays): Bytes {
  const files = Object.entries(arrays).flatMap(([name, stored]) =>
    Object.entries(npyParts(stored)).map(([part, bytes]) => [`${name}${part}.npy`, bytes] as const),
  );
  return zipSync(Object.fromEntries(files), { level: 3, mtime: new Date(2000, 0, 1) });
}

const matType = { int8: 1, int32: 5, uint32: 6, double: 9, array: 14, compressed: 15, utf8: 16 };
const matClass = { cell: 1, char: 4, sparse: 5, double: 6 };

/** Each sparse matrix stores a pointer for every column. Beyond this many in all, a list is stacked. */
const MOST_POINTERS = 4_000_000;

/** Its type, its length and its data, padded to a multiple of 8 bytes unless it is compressed. */
function matElement(type: number, data: Uint8Array): Bytes {
  const padding = type === matType.compressed ? 0 : -data.length & 7;
  return joinBytes([bytesOf(Uint32Array.of(type, data.length)), data, new Uint8Array(padding)]);
}

function matIntegers(values: ArrayLike<number>): Bytes {
  return matElement(matType.int32, bytesOf(Int32Array.from(values)));
}

function matDoubles(values: ArrayLike<number>): Bytes {
  return matElement(matType.double, bytesOf(Float64Array.from(values)));
}

/** `flags` are the array's class and, for a sparse one, the room for its entries. */
function matArray(name: string, flags: [number, number], shape: number[], parts: Bytes[]): Bytes {
  const head = [
    matElement(matType.uint32, bytesOf(Uint32Array.from(flags))),
    matIntegers(shape),
    matElement(matType.int8, strToU8(name)),
  ];
  return matElement(matType.array, joinBytes([...head, ...parts]));
}

function matMatrix(
  name: string,
  { rows, columns, entries }: SparseMatrix,
  isSparse: boolean,
): Bytes {
  if (!isSparse) {
    const byColumn = new Float64Array(rows * columns);
    for (const [i, j, value] of entries) byColumn[j * rows + i] += value;
    return matArray(name, [matClass.double, 0], [rows, columns], [matDoubles(byColumn)]);
  }
  const sorted = entries.toSorted((a, b) => a[1] - b[1] || a[0] - b[0]);
  const starts = new Int32Array(columns + 1);
  for (const [, column] of sorted) starts[column + 1]++;
  for (let column = 0; column < columns; column++) starts[column + 1] += starts[column];
  const parts = [
    matIntegers(sorted.map(([row]) => row)),
    matIntegers(starts),
    matDoubles(sorted.map(([, , value]) => value)),
  ];
  return matArray(name, [matClass.sparse, Math.max(1, sorted.length)], [rows, columns], parts);
}

function matText(name: string, text: string): Bytes {
  const characters = matElement(matType.utf8, strToU8(text));
  return matArray(name, [matClass.char, 0], [1, [...text].length], [characters]);
}

function matVariable(name: string, stored: Stored): Bytes {
  const cell = (items: Bytes[]): Bytes =>
    matArray(name, [matClass.cell, 0], [items.length, 1], items);
  switch (stored.kind) {
    case "word":
      return matText(name, stored.value);
    case "texts":
      return cell(stored.values.map((text) => matText("", text)));
    case "numbers":
      return matArray(
        name,
        [matClass.double, 0],
        [stored.values.length, 1],
        [matDoubles(stored.values)],
      );
    case "matrix":
      return matMatrix(name, stored.matrix, stored.isSparse);
    case "matrices": {
      const { matrices, isSparse } = stored;
      if (matrices.length * matrices[0].columns > MOST_POINTERS)
        return matMatrix(name, stacked(matrices), true);
      return cell(matrices.map((matrix) => matMatrix("", matrix, isSparse)));
    }
  }
}

export function writeMat(arrays: StoredArrays): Bytes {
  const header = `${"MATLAB 5.0 MAT-file, written by bilin".padEnd(124)}\x00\x01IM`;
  const variables = Object.entries(arrays).map(([name, stored]) =>
    matElement(matType.compressed, zlibSync(matVariable(name, stored), { level: 3 })),
  );
  return joinBytes([strToU8(header), ...variables]);
}

/** A list of rows, or `{ rows, columns, entries }` for a sparse matrix. */
function jsonMatrix(matrix: SparseMatrix, isSparse: boolean): object {
  const { rows, columns, entries } = matrix;
  if (isSparse) return { rows, columns, entries };
  const values = fullValues([matrix]);
  return Array.from({ length: rows }, (_, i) => [
    ...values.subarray(i * columns, (i + 1) * columns),
  ]);
}

function jsonValue(stored: Stored): string {
  if (stored.kind === "word") return safeJson(stored.value);
  if (stored.kind === "texts" || stored.kind === "numbers") return safeJson(stored.values);
  if (stored.kind === "matrices") {
    return jsonList(stored.matrices.map((matrix) => jsonMatrix(matrix, stored.isSparse)));
  }
  const matrix = jsonMatrix(stored.matrix, stored.isSparse);
  return Array.isArray(matrix) ? jsonList(matrix) : safeJson(matrix);
}

export function writeJsonArrays(arrays: StoredArrays): string {
  const members = Object.entries(arrays).map(
    ([name, stored]) => `  "${name}": ${jsonValue(stored)}`,
  );
  return `{\n${members.join(",\n")}\n}\n`;
}
