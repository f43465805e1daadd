import {
  Block,
  dot,
  InputError,
  largestEntry,
  Workspace,
  type SparseMatrix,
  type SparsePlusRankOne,
} from "@bilin/linalg";

/** Throws `InputError("too-large")` unless so many matrices of `size` × `size` fit in a workspace. */
export function checkRoom(size: number, matrices: number): void {
  const bytes = 8 * matrices * size ** 2;
  if (bytes <= Workspace.capacity) return;
  const most = Math.floor(Math.sqrt(Workspace.capacity / 8 / matrices));
  throw new InputError(
    "too-large",
    `A dense solve with ${size} states needs about ${(bytes / 2 ** 30).toFixed(1)} GiB of memory, ` +
      `and the limit is 4 GiB. Use at most ${most} states.`,
  );
}

/** A row-major copy, with the lifetime of `Workspace.allocate`, like all the blocks made here. */
export function denseMatrix(workspace: Workspace, { rows, columns, entries }: SparseMatrix): Block {
  const M = Block.zeros(workspace, rows, columns);
  for (const entry of entries) M.data[entry[0] * columns + entry[1]] += entry[2];
  return M;
}

export function denseOperator(workspace: Workspace, { sparse, rankOne }: SparsePlusRankOne): Block {
  const M = denseMatrix(workspace, sparse);
  rankOne?.left.forEach((left, i) => {
    const row = M.row(i);
    for (let j = 0; j < row.length; j++) row[j] += left * rankOne.right[j];
  });
  return M;
}

export function denseIdentity(workspace: Workspace, size: number): Block {
  const I = Block.zeros(workspace, size, size);
  for (let i = 0; i < size; i++) I.set(i, i, 1);
  return I;
}

/** B Bᵀ. */
export function outerSquare(workspace: Workspace, { rows, entries }: SparseMatrix): Block {
  const square = Block.zeros(workspace, rows, rows);
  const columns = new Map<number, { at: number[]; values: number[] }>();
  for (const [row, column, value] of entries) {
    const list = columns.get(column) ?? { at: [], values: [] };
    columns.set(column, list);
    list.at.push(row);
    list.values.push(value);
  }
  for (const { at, values } of columns.values()) {
    for (let a = 0; a < at.length; a++) {
      for (let b = 0; b < at.length; b++)
        square.data[at[a] * rows + at[b]] += values[a] * values[b];
    }
  }
  return square;
}

/** The Frobenius norm of a whole row-major matrix, safe from overflow. */
export function frobenius({ workspace, data }: Block): number {
  const squares = dot(workspace, data, data);
  if (squares > 1e-250 && squares < Infinity) return Math.sqrt(squares);
  const scale = largestEntry(data);
  if (scale === 0 || !Number.isFinite(scale)) return scale;
  let sum = 0;
  for (let i = 0; i < data.length; i++) sum += (data[i] / scale) ** 2;
  return scale * Math.sqrt(sum);
}

export function traceOf(M: Block): number {
  let sum = 0;
  for (let i = 0; i < M.rows; i++) sum += M.get(i, i);
  return sum;
}
