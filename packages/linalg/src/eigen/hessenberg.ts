import type { Block } from "../dense/block.js";
import { dot, largestEntry } from "../dense/vector.js";

/**
 * Overwrites the entries of v with those of a reflector I − v vᵀ that takes them to (β, 0, …, 0), and
 * returns β. Undefined if they have that form already.
 */
function makeReflector(H: Block, v: Float64Array): number | undefined {
  const tail = largestEntry(v.subarray(1));
  if (tail === 0) return undefined;
  const scale = Math.max(tail, Math.abs(v[0]));
  for (let i = 0; i < v.length; i++) v[i] /= scale;
  const length = (v[0] < 0 ? -1 : 1) * Math.sqrt(dot(H.workspace, v, v));
  v[0] += length;
  const divisor = Math.sqrt(length * v[0]);
  for (let i = 0; i < v.length; i++) v[i] /= divisor;
  return -length * scale;
}

/**
 * H ← Qᵀ H Q, upper Hessenberg, by Householder reflectors. `Qt`, if given, goes from I to Qᵀ. Both are
 * row-major. Cost: 5n³/3 multiply-adds, and 2n³/3 for Qᵀ. Yields the share done.
 */
export function* reduceToHessenberg(H: Block, Qt?: Block): Generator<number, void> {
  const { workspace, rows: n } = H;
  const { reflectLeft, reflectRight } = workspace.kernels;
  const step = H.rowStep * 8;
  function* reduce(): Generator<number, void> {
    const store = workspace.allocate((n * (n - 1)) / 2);
    const sums = workspace.allocate(n);
    const reflectors: Float64Array[] = [];
    for (let k = 1, used = 0; k < n - 1; used += n - k, k++) {
      const v = store.subarray(used, used + n - k);
      for (let i = k; i < n; i++) v[i - k] = H.get(i, k - 1);
      const head = makeReflector(H, v);
      if (head === undefined) continue;
      for (let i = k; i < n; i++) H.set(i, k - 1, i === k ? head : 0);
      reflectRight(H.pointer + k * 8, step, n, n - k, v.byteOffset);
      reflectLeft(H.pointer + k * (step + 8), step, n - k, n - k, v.byteOffset, sums.byteOffset);
      reflectors.push(v);
      yield k / n;
    }
    if (!Qt) return;
    for (const { length, byteOffset } of reflectors.reverse()) {
      const corner = Qt.pointer + (n - length) * (Qt.rowStep + 1) * 8;
      reflectRight(corner, Qt.rowStep * 8, length, length, byteOffset);
      yield 1;
    }
  }
  yield* workspace.scopedSteps(reduce());
}
