// These loops index their entries: they run once, before the engine can make destructuring cheap.

/** Row, column (both from 0) and value. */
export type Entry = readonly [row: number, column: number, value: number];

/** A matrix given by its non-zero entries. Entries at the same place add. */
export interface SparseMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly entries: readonly Entry[];
}

/** A square matrix S + left · rightᵀ. The rank-one term stays apart because it would fill S. */
export interface SparsePlusRankOne {
  readonly sparse: SparseMatrix;
  readonly rankOne?: { readonly left: readonly number[]; readonly right: readonly number[] };
}

/** The same matrix with each place listed once, in row-major order, and zeros left out. */
export function canonical({ rows, columns, entries }: SparseMatrix): SparseMatrix {
  const merged: [number, number, number][] = [];
  entries
    .toSorted((a, b) => a[0] - b[0] || a[1] - b[1])
    .forEach((entry) => {
      const last = merged.at(-1);
      if (last?.[0] === entry[0] && last[1] === entry[1]) last[2] += entry[2];
      else merged.push([entry[0], entry[1], entry[2]]);
    });
  return { rows, columns, entries: merged.filter((entry) => entry[2] !== 0) };
}

/** The transpose, as a new matrix. */
export function transposeSparse({ rows, columns, entries }: SparseMatrix): SparseMatrix {
  const flipped = entries.map((entry): Entry => [entry[1], entry[0], entry[2]]);
  return canonical({ rows: columns, columns: rows, entries: flipped });
}

/** Whether two canonical matrices are the same to the bit. */
export function equalSparse(a: SparseMatrix, b: SparseMatrix): boolean {
  return (
    a.rows === b.rows &&
    a.columns === b.columns &&
    a.entries.length === b.entries.length &&
    a.entries.every((entry, i) => {
      const other = b.entries[i];
      return entry[0] === other[0] && entry[1] === other[1] && entry[2] === other[2];
    })
  );
}

/** The transpose of a sparse matrix with its rank-one term. */
export function transposeOperator({ sparse, rankOne }: SparsePlusRankOne): SparsePlusRankOne {
  return {
    sparse: transposeSparse(sparse),
    rankOne: rankOne && { left: rankOne.right, right: rankOne.left },
  };
}

/** Whether a canonical matrix equals its transpose. Mirror images come up in each row's own order. */
function isSymmetricSparse({ rows, columns, entries }: SparseMatrix): boolean {
  if (rows !== columns) return false;
  const next = new Int32Array(rows + 1);
  for (let e = 0; e < entries.length; e++) next[entries[e][0] + 1]++;
  for (let row = 0; row < rows; row++) next[row + 1] += next[row];
  return entries.every((entry) => {
    const mirror = entries[next[entry[1]]++];
    return mirror?.[0] === entry[1] && mirror[1] === entry[0] && mirror[2] === entry[2];
  });
}

/** Whether the operator equals its transpose. Its sparse part must be canonical. */
export function isSymmetricOperator({ sparse, rankOne }: SparsePlusRankOne): boolean {
  if (!isSymmetricSparse(sparse)) return false;
  if (!rankOne) return true;
  const { left, right } = rankOne;
  const pivot = right.findIndex((value) => value !== 0);
  return pivot < 0 || left.every((value, i) => value * right[pivot] === left[pivot] * right[i]);
}

/** (S + left · rightᵀ) x. */
export function applyOperator(
  { sparse, rankOne }: SparsePlusRankOne,
  x: Float64Array,
): Float64Array {
  const y = new Float64Array(sparse.rows);
  for (const entry of sparse.entries) y[entry[0]] += entry[2] * x[entry[1]];
  if (rankOne) {
    let along = 0;
    for (let i = 0; i < x.length; i++) along += rankOne.right[i] * x[i];
    for (let i = 0; i < y.length; i++) y[i] += rankOne.left[i] * along;
  }
  return y;
}

/** A bound on the largest absolute row sum, and so on the size of every eigenvalue. */
export function operatorNorm({ sparse, rankOne }: SparsePlusRankOne): number {
  const rightSum = rankOne?.right.reduce((sum, value) => sum + Math.abs(value), 0) ?? 0;
  const sums = new Float64Array(sparse.rows).map((_, i) =>
    Math.abs((rankOne?.left[i] ?? 0) * rightSum),
  );
  sparse.entries.forEach((entry) => (sums[entry[0]] += Math.abs(entry[2])));
  return sums.reduce((largest, sum) => Math.max(largest, sum), 0);
}

/** Numbers in (−√3, √3) with no pattern and unit variance, the same on every call. */
export function scattered(length: number): Float64Array {
  let state = 20_231;
  return new Float64Array(length).map(() => {
    state = (state * 48_271) % 2_147_483_647;
    return Math.sqrt(3) * ((2 * state) / 2_147_483_647 - 1);
  });
}

/** No eigenvalue of a canonical matrix has a larger real part, by Gershgorin's discs. */
export function gershgorinBound({ rows, entries }: SparseMatrix): number {
  const [byRow, byColumn] = [new Float64Array(rows), new Float64Array(rows)];
  entries.forEach((entry) => {
    const reach = entry[0] === entry[1] ? entry[2] : Math.abs(entry[2]);
    byRow[entry[0]] += reach;
    byColumn[entry[1]] += reach;
  });
  return Math.min(...[byRow, byColumn].map((sums) => sums.reduce((a, b) => Math.max(a, b))));
}
