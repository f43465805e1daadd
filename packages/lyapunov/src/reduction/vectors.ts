// A search makes several short vectors at every step, so both their memory and their sums matter.

const SLAB = 4096;
let slab = new ArrayBuffer(0);
let used = SLAB;

/** Zeros. Short ones share a buffer, which costs far less than one each, so keep them from callers. */
export function zeros(length: number): Float64Array {
  if (length > SLAB / 4) return new Float64Array(length);
  if (used + length > SLAB || used === SLAB) [slab, used] = [new ArrayBuffer(8 * SLAB), 0];
  used += length;
  return new Float64Array(slab, 8 * (used - length), length);
}

/** A copy in the memory of `zeros`. */
export function copyOf(vector: Float64Array): Float64Array {
  const copy = zeros(vector.length);
  copy.set(vector);
  return copy;
}

/** target += Σ_i factors[i] · vectors[i], three vectors to a pass. */
export function addCombination(
  target: Float64Array,
  vectors: readonly Float64Array[],
  factors: readonly number[],
): Float64Array {
  const { length } = target;
  let i = 0;
  for (; i + 3 <= vectors.length; i += 3) {
    const u = vectors[i],
      v = vectors[i + 1],
      w = vectors[i + 2];
    const a = factors[i],
      b = factors[i + 1],
      c = factors[i + 2];
    for (let p = 0; p < length; p++) target[p] += a * u[p] + b * v[p] + c * w[p];
  }
  for (; i < vectors.length; i++) {
    const u = vectors[i],
      a = factors[i];
    for (let p = 0; p < length; p++) target[p] += a * u[p];
  }
  return target;
}

/** targets[j] += Σ_i across[i][at[j]] · along[i]: lines of Σ_i along_i across_iᵀ. */
export function addLines(
  targets: readonly Float64Array[],
  at: Int32Array,
  along: readonly Float64Array[],
  across: readonly Float64Array[],
): void {
  let i = 0;
  // Three lines, as an undirected edge has, share each pass over three terms.
  for (; targets.length === 3 && i + 3 <= along.length; i += 3) {
    const x = targets[0],
      y = targets[1],
      z = targets[2];
    const u = along[i],
      v = along[i + 1],
      w = along[i + 2];
    const xu = across[i][at[0]],
      xv = across[i + 1][at[0]],
      xw = across[i + 2][at[0]];
    const yu = across[i][at[1]],
      yv = across[i + 1][at[1]],
      yw = across[i + 2][at[1]];
    const zu = across[i][at[2]],
      zv = across[i + 1][at[2]],
      zw = across[i + 2][at[2]];
    for (let p = 0, { length } = x; p < length; p++) {
      const a = u[p],
        b = v[p],
        c = w[p];
      x[p] += xu * a + xv * b + xw * c;
      y[p] += yu * a + yv * b + yw * c;
      z[p] += zu * a + zv * b + zw * c;
    }
  }
  if (i === along.length) return;
  targets.forEach((target, j) =>
    addCombination(
      target,
      along.slice(i),
      across.slice(i).map((vector) => vector[at[j]]),
    ),
  );
}
