// A change of units x_i → x_i / 2^logs[i] leaves the eigenvalues alone. Along a chain the best units can
// leave the range of a double, so they are held as logarithms.
import {
  canonical,
  ShiftedFactors,
  withWorkspace,
  type Entry,
  type SparseMatrix,
} from "@bilin/linalg";

const MOST_STEPS = 40;
/** Balancing ends when every row's sum is within this share of its column's. */
const EVEN = 1e-3;
/** Added to the Hessian's diagonal, as a share of it, since a common factor on all units changes nothing. */
const RIDGE = 1e-11;

/** The matrix in the units 2^logs. Whole numbers round nothing. */
export function inLogUnits(matrix: SparseMatrix, logs: Float64Array): SparseMatrix {
  const entries = matrix.entries.map(([i, j, value]): Entry => [
    i,
    j,
    value * 2 ** (logs[j] - logs[i]),
  ]);
  return { ...matrix, entries };
}

/** Whether a few sparse factorisations of the matrix cost little beside its eigenvalues. */
export function isThin({ rows, entries }: SparseMatrix): boolean {
  return entries.length <= 2500 + 30 * rows;
}

function totalOf({ entries }: SparseMatrix): number {
  return entries.reduce((sum, entry) => sum + entry[2], 0);
}

/** Newton's step for the total of the links, whose Hessian is their Laplacian. Undefined if they are even. */
function newtonStep(links: SparseMatrix): Float64Array | undefined {
  const surplus = new Float64Array(links.rows);
  const degree = new Float64Array(links.rows);
  for (const [i, j, size] of links.entries) {
    surplus[i] += size;
    surplus[j] -= size;
    degree[i] += size;
    degree[j] += size;
  }
  if (surplus.every((value, i) => Math.abs(value) <= EVEN * degree[i])) return undefined;
  const entries = links.entries.flatMap(([i, j, size]): Entry[] => [
    [i, j, size],
    [j, i, size],
  ]);
  degree.forEach((value, i) => entries.push([i, i, -value * (1 + RIDGE)]));
  return withWorkspace((workspace) => {
    const factors = new ShiftedFactors(workspace, { sparse: canonical({ ...links, entries }) }, 1);
    if (!factors.add([{ real: 0, imaginary: 0 }])) return undefined;
    factors.solve(0, surplus, surplus);
    return surplus.map((value) => value / Math.LN2);
  });
}

/**
 * The units that make the off-diagonal entries of an irreducible matrix least in total (Osborne, 1960),
 * as whole logarithms. A chain becomes symmetric in size. The usual sweeps, one state at a time, stop far
 * short of that, because each inner state of a chain looks balanced already.
 */
export function balancingLogs(matrix: SparseMatrix): Float64Array {
  const entries = matrix.entries
    .filter(([i, j]) => i !== j)
    .map(([i, j, value]): Entry => [i, j, Math.abs(value)]);
  const links = { ...matrix, entries };
  let logs: Float64Array = new Float64Array(matrix.rows);
  for (let count = 0; count < MOST_STEPS; count++) {
    const from = logs;
    const current = inLogUnits(links, from);
    const step = newtonStep(current);
    if (!step) break;
    let least = totalOf(current);
    for (const length of [4, 2, 1, 1 / 2, 1 / 8]) {
      const trial = from.map((log, i) => log + length * step[i]);
      const total = totalOf(inLogUnits(links, trial));
      if (total < least) [least, logs] = [total, trial];
    }
    if (logs === from) break;
  }
  return logs.map((log) => Math.round(log - logs[0]));
}
