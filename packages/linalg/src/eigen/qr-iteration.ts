import type { Block } from "../dense/block.js";
import { ConvergenceError } from "../errors.js";

/** Sweeps allowed for each eigenvalue, on average. Two is usual. */
const SWEEPS = 60;
/** Matrices arrive scaled to a norm near 1, and next to that an entry this small is nothing. */
const NEGLIGIBLE = 1e-140;

function stalled(size: number): ConvergenceError {
  return new ConvergenceError(`The QR iteration did not converge on a ${size}×${size} matrix.`);
}

function rotateRows(M: Block, k: number, left: number, c: number, s: number): void {
  const row = M.pointer + (k * M.rowStep + left) * 8;
  M.workspace.kernels.rotate(row, row + M.rowStep * 8, 8, M.columns - left, c, s);
}

/** Makes the 2×2 block at k triangular if its eigenvalues are real, and else gives it an equal diagonal. */
function standardize(H: Block, k: number, Qt?: Block): void {
  const turn = (x: number, y: number): void => {
    const length = Math.hypot(x, y);
    const [c, s] = [x / length, y / length];
    rotateRows(H, k, k, c, s);
    const column = H.pointer + k * 8;
    H.workspace.kernels.rotate(column, column + 8, H.rowStep * 8, k + 2, c, s);
    if (Qt) rotateRows(Qt, k, 0, c, s);
  };
  const halfGap = (): number => (H.get(k, k) - H.get(k + 1, k + 1)) / 2;
  const discriminant = (): number => halfGap() ** 2 + H.get(k, k + 1) * H.get(k + 1, k);
  if (discriminant() < 0 && halfGap() !== 0) {
    const mean = (H.get(k, k) + H.get(k + 1, k + 1)) / 2;
    const angle = Math.atan((-2 * halfGap()) / (H.get(k, k + 1) + H.get(k + 1, k))) / 2;
    turn(Math.cos(angle), Math.sin(angle));
    H.set(k, k, mean);
    H.set(k + 1, k + 1, mean);
  }
  if (discriminant() < 0 || H.get(k + 1, k) === 0) return;
  // (λ − d, c) is an eigenvector of [[a, b], [c, d]]; this root forms λ − d without cancellation.
  turn(halfGap() + (halfGap() < 0 ? -1 : 1) * Math.sqrt(discriminant()), H.get(k + 1, k));
  H.set(k + 1, k, 0);
}

/** Whether H[k][k − 1] can be dropped. The second test is that of Ahues and Tisseur (1997). */
function isDeflated(H: Block, k: number, isStalling: boolean): boolean {
  const below = Math.abs(H.get(k, k - 1));
  if (below <= (isStalling ? Number.EPSILON : NEGLIGIBLE)) return true;
  const a = H.get(k - 1, k - 1);
  const d = H.get(k, k);
  let nearby = Math.abs(a) + Math.abs(d);
  if (nearby === 0) {
    if (k > 1) nearby += Math.abs(H.get(k - 1, k - 2));
    if (k + 1 < H.rows) nearby += Math.abs(H.get(k + 1, k));
  }
  if (below > Number.EPSILON * nearby) return false;
  const gap = Math.max(Math.abs(a - d), Number.EPSILON * nearby);
  const size = Math.max(Math.abs(d), Number.EPSILON * nearby);
  return below * Math.abs(H.get(k - 1, k)) <= Number.EPSILON * size * gap;
}

/** The pair of shifts re ± i·im for the next sweep. Every tenth is exceptional, to break a cycle. */
function chooseShift(H: Block, low: number, high: number, sweeps: number): [number, number] {
  if (sweeps % 10 === 0) {
    const k = sweeps % 20 === 0 ? low + 2 : high;
    const size = Math.abs(H.get(k, k - 1)) + Math.abs(H.get(k - 1, k - 2));
    const centre = k === high ? H.get(high, high) : H.get(low, low);
    return [centre + size * Math.cos(sweeps), size * Math.sin(sweeps)];
  }
  const d = H.get(high, high);
  const halfGap = (H.get(high - 1, high - 1) - d) / 2;
  const discriminant = halfGap ** 2 + H.get(high, high - 1) * H.get(high - 1, high);
  if (discriminant < 0) return [d + halfGap, Math.sqrt(-discriminant)];
  return [d + halfGap - (halfGap < 0 ? -1 : 1) * Math.sqrt(discriminant), 0];
}

/**
 * Takes a row-major Hessenberg matrix to real Schur form by Francis's double steps, and applies the
 * same transformations to the rows of `Qt`. Without `Qt`, only the diagonal blocks are right.
 * Yields the share done.
 */
export function* iterateFrancis(H: Block, Qt?: Block): Generator<number, void> {
  const n = H.rows;
  let remaining = SWEEPS * Math.max(n, 10);
  for (let high = n - 1, sweeps = 0; high > 0;) {
    let low = high;
    while (low > 0 && !isDeflated(H, low, sweeps > 30)) low--;
    if (low > 0) H.set(low, low - 1, 0);
    if (high - low < 2) {
      if (low < high) standardize(H, low, Qt);
      high = low - 1;
      sweeps = 0;
      continue;
    }
    if (remaining-- === 0) throw stalled(n);
    yield 1 - high / n;
    // The first column of (H − re)² + im², scaled.
    const [re, im] = chooseShift(H, low, high, ++sweeps);
    const a = H.get(low, low) - re;
    const scale = Math.abs(a) + Math.abs(im) + Math.abs(H.get(low + 1, low));
    const c = H.get(low + 1, low) / scale;
    // prettier-ignore
    H.workspace.kernels.francisSweep(
      H.pointer, H.rowStep * 8, low, high, Qt ? 0 : low, Qt ? n : high + 1,
      Qt?.pointer ?? 0, (Qt?.rowStep ?? 0) * 8, Qt?.columns ?? 0,
      a * (a / scale) + im * (im / scale) + c * H.get(low, low + 1),
      c * (a + (H.get(low + 1, low + 1) - re)),
      c * H.get(low + 2, low + 1),
    );
  }
}

/** The same for a symmetric tridiagonal matrix, which becomes diagonal. Shifts are Wilkinson's. */
export function* iterateSymmetric(H: Block, Qt?: Block): Generator<number, void> {
  const n = H.rows;
  const d = Float64Array.from({ length: n }, (_, k) => H.get(k, k));
  const e = Float64Array.from({ length: n - 1 }, (_, k) => H.get(k + 1, k));
  const isCoupled = (k: number): boolean =>
    Math.abs(e[k]) > (Number.EPSILON / 2) * (Math.abs(d[k]) + Math.abs(d[k + 1])) + NEGLIGIBLE;
  let remaining = SWEEPS * n;
  for (let high = n - 1; high > 0;) {
    let low = high;
    while (low > 0 && isCoupled(low - 1)) low--;
    if (low > 0) e[low - 1] = 0;
    if (low === high) {
      high--;
      continue;
    }
    if (remaining-- === 0) throw stalled(n);
    yield 1 - high / n;
    const halfGap = (d[high - 1] - d[high]) / 2;
    const root = (halfGap < 0 ? -1 : 1) * Math.hypot(halfGap, e[high - 1]);
    let x = d[low] - d[high] + e[high - 1] ** 2 / (halfGap + root);
    let bulge = e[low];
    for (let k = low; k < high && bulge !== 0; k++) {
      const length = Math.hypot(x, bulge);
      const c = x / length;
      const s = bulge / length;
      if (k > low) e[k - 1] = length;
      const mixed = s * (d[k + 1] - d[k]) + 2 * c * e[k];
      d[k] += s * mixed;
      d[k + 1] -= s * mixed;
      x = e[k] = c * mixed - e[k];
      if (k + 1 < high) {
        bulge = s * e[k + 1];
        e[k + 1] *= c;
      }
      if (Qt) rotateRows(Qt, k, 0, c, s);
    }
  }
  for (let k = 0; k < n; k++) H.row(k).fill(0)[k] = d[k];
}
