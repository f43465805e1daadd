import { checkLimit } from "../../limits.js";
import type { Draft } from "../../read/draft.js";
import type { Arc } from "../../read/matrix.js";

/** An array of real numbers with any number of dimensions. */
export interface Dense {
  readonly kind: "dense";
  readonly shape: readonly number[];
  /** How far apart in storage the neighbours along each dimension are. */
  readonly strides: readonly number[];
  readonly at: (position: number) => number;
}

/** A matrix by its non-zero entries. It is unpacked only when `entries` is called. */
export interface Sparse {
  readonly kind: "sparse";
  readonly shape: readonly number[];
  readonly entries: () => readonly Arc[];
}

export type Matrix = Dense | Sparse;

/** What a NumPy or MATLAB file stores under one name. */
export type Variable =
  | Matrix
  | { readonly kind: "text"; readonly lines: readonly string[] }
  | { readonly kind: "list"; readonly items: readonly Variable[] }
  | { readonly kind: "record"; readonly fields: Variables }
  | { readonly kind: "unreadable"; readonly what: string };

export type Variables = ReadonlyMap<string, Variable>;

export function isMatrix(variable: Variable | undefined): variable is Matrix {
  return variable?.kind === "dense" || variable?.kind === "sparse";
}

export function sizeOf(shape: readonly number[]): number {
  return shape.reduce((size, length) => size * length, 1);
}

/** The strides of an array whose first index changes fastest, as in MATLAB, or else whose last does. */
export function stridesOf(shape: readonly number[], isColumnMajor: boolean): number[] {
  return shape.map((_, axis) =>
    sizeOf(isColumnMajor ? shape.slice(0, axis) : shape.slice(axis + 1)),
  );
}

/** The array at one index of an axis, without that axis. */
export function sliceOf({ shape, strides, at }: Dense, axis: number, index: number): Dense {
  const isKept = (_: number, other: number): boolean => other !== axis;
  return {
    kind: "dense",
    shape: shape.filter(isKept),
    strides: strides.filter(isKept),
    at: (position) => at(position + index * strides[axis]),
  };
}

/** The non-zero entries of an array with two dimensions, row by row if it is dense. */
export function entriesOf(matrix: Matrix, draft: Draft): readonly Arc[] {
  if (matrix.kind === "sparse") return matrix.entries();
  const {
    shape: [rows, columns],
    strides,
    at,
  } = matrix;
  checkLimit("cells", Math.max(rows, columns, rows * columns), draft.name);
  const entries: Arc[] = [];
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const value = at(row * strides[0] + column * strides[1]);
      if (value === 0) continue;
      checkLimit("edges", entries.length / 2, draft.name);
      entries.push([row, column, value, 0]);
    }
  }
  return entries;
}

/** The rows of a dense array with two dimensions. */
export function rowsOf({ shape: [rows, columns], strides, at }: Dense, draft: Draft): number[][] {
  checkLimit("edges", rows, draft.name);
  checkLimit("cells", rows * columns, draft.name);
  return Array.from({ length: rows }, (_, row) =>
    Array.from({ length: columns }, (_, column) => at(row * strides[0] + column * strides[1])),
  );
}

/** The numbers of a row, a column or a scalar. Undefined for anything else. */
export function vectorOf(variable: Variable | undefined, draft: Draft): number[] | undefined {
  if (variable?.kind !== "dense" || variable.shape.filter((it) => it !== 1).length > 1) return;
  checkLimit("edges", sizeOf(variable.shape), draft.name);
  return Array.from({ length: sizeOf(variable.shape) }, (_, position) => variable.at(position));
}

/** The texts of an array of characters, or of a list of such arrays. */
export function textsOf(variable: Variable | undefined): readonly string[] | undefined {
  if (variable?.kind === "text") return variable.lines;
  if (variable?.kind !== "list") return undefined;
  const texts = variable.items.flatMap((item) =>
    item.kind === "text" ? [item.lines[0] ?? ""] : [],
  );
  return texts.length === variable.items.length ? texts : undefined;
}

/** What a variable is, in a few words: "3×4" or "text". */
export function describe(variable: Variable): string {
  if (isMatrix(variable)) return variable.shape.join("×") || "a number";
  return variable.kind === "unreadable" ? variable.what : variable.kind;
}
