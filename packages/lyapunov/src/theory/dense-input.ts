import { Block, InputError, type Workspace } from "@bilin/linalg";
import { denseMatrix } from "../system/dense.js";
import { readMatrix, type MatrixInput } from "../system/matrix-input.js";

export interface DenseInput {
  readonly size: number;
  copyInto(workspace: Workspace): Block;
}

function isFiniteRow(row: ArrayLike<number> | undefined, length: number): boolean {
  if (row?.length !== length) return false;
  for (let j = 0; j < length; j++) if (!Number.isFinite(row[j])) return false;
  return true;
}

/** Checks a square matrix. Sound rows are copied as they are: listing their entries takes far longer. */
export function readDense(name: string, input: MatrixInput): DenseInput {
  const rows: unknown = input instanceof Object && "to2DArray" in input ? input.to2DArray() : input;
  const size = Array.isArray(rows) ? rows.length : 0;
  const list = rows as readonly ArrayLike<number>[];
  if (size > 0 && list.findIndex((row) => !isFiniteRow(row, size)) < 0) {
    const copyInto = (workspace: Workspace): Block => {
      const M = Block.zeros(workspace, size, size);
      list.forEach((row, i) => M.row(i).set(row));
      return M;
    };
    return { size, copyInto };
  }
  const sparse = readMatrix(name, input);
  if (sparse.rows === 0 || sparse.columns !== sparse.rows) {
    const fault = `${name} is ${sparse.rows}×${sparse.columns}.`;
    throw new InputError("bad-shape", `${fault} Give a square matrix of size 1 or more.`);
  }
  return { size: sparse.rows, copyInto: (workspace) => denseMatrix(workspace, sparse) };
}
