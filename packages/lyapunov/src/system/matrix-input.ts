import { canonical, InputError, type Entry, type SparseMatrix } from "@bilin/linalg";
import type { AbstractMatrix } from "ml-matrix";

/** An ml-matrix matrix, an array of rows, or a list of entries. */
export type MatrixInput = AbstractMatrix | readonly ArrayLike<number>[] | SparseMatrix;

function badMatrix(name: string, fault: string): InputError {
  return new InputError("bad-matrix", `${name} ${fault}`);
}

function fromRows(name: string, rows: readonly ArrayLike<number>[]): SparseMatrix {
  const columns = rows[0]?.length ?? 0;
  const entries: Entry[] = [];
  rows.forEach((values, row) => {
    if (typeof values !== "object" || values?.length === undefined) {
      throw badMatrix(
        name,
        `has no list of numbers as row ${row + 1}. Write it as [[1, 0], [0, 1]].`,
      );
    }
    if (values.length !== columns) {
      const fault = `has length ${values.length} in row ${row + 1} but ${columns} in row 1.`;
      throw badMatrix(name, `${fault} Give every row the same length.`);
    }
    for (let column = 0; column < columns; column++) {
      if (values[column] !== 0) entries.push([row, column, values[column]]);
    }
  });
  return { rows: rows.length, columns, entries };
}

function listEntries(name: string, input: MatrixInput): SparseMatrix {
  if (Array.isArray(input)) return fromRows(name, input);
  if (typeof input === "object" && input !== null) {
    if ("to2DArray" in input)
      return { ...fromRows(name, input.to2DArray()), columns: input.columns };
    if ("rows" in input && Array.isArray(input.entries)) return input;
  }
  throw badMatrix(name, "is not a matrix. Pass an array of rows, such as [[1, 0], [0, 1]].");
}

/** Checks a matrix that a caller supplied, and returns a canonical copy. */
export function readMatrix(name: string, input: MatrixInput): SparseMatrix {
  const matrix = listEntries(name, input);
  const isIndex = (index: number, count: number): boolean =>
    Number.isInteger(index) && index >= 0 && index < count;
  for (const [row, column, value] of matrix.entries) {
    if (!isIndex(row, matrix.rows) || !isIndex(column, matrix.columns)) {
      const shape = `${matrix.rows}×${matrix.columns}`;
      throw badMatrix(name, `is ${shape}, so it has no entry [${row}, ${column}]. Count from 0.`);
    }
    if (!Number.isFinite(value)) {
      const place = `row ${row + 1}, column ${column + 1}`;
      throw badMatrix(name, `holds ${String(value)} in ${place}. Write a finite number there.`);
    }
  }
  return canonical(matrix);
}

/** Like `readMatrix`, for a matrix whose rows, columns or both must match the number of states. */
export function readShaped(
  name: string,
  input: MatrixInput,
  shape: { readonly rows?: number; readonly columns?: number },
): SparseMatrix {
  const matrix = readMatrix(name, input);
  for (const side of ["rows", "columns"] as const) {
    const wanted = shape[side];
    if (wanted !== undefined && matrix[side] !== wanted) {
      const fault = `is ${matrix.rows}×${matrix.columns}, but the system has ${wanted} states.`;
      throw new InputError(
        "bad-shape",
        `${name} ${fault} Give it ${wanted} ${side}, one for each state.`,
      );
    }
  }
  return matrix;
}

/** Checks a list of numbers that a caller supplied, and returns a copy. */
export function readVector(name: string, input: ArrayLike<number>, length: number): number[] {
  if (typeof input !== "object" || input?.length !== length) {
    throw new InputError("bad-shape", `${name} does not fit. Give a list of ${length} numbers.`);
  }
  const values = Array.from(input);
  const place = values.findIndex((value) => !Number.isFinite(value));
  if (place < 0) return values;
  const fault = `holds ${String(values[place])} in place ${place + 1}.`;
  throw badMatrix(name, `${fault} Write a finite number there.`);
}
