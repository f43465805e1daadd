// Exact algebra on pair terms. `PairTerms` in @bilin/lyapunov defines the matrix [G s; hᵀ 0].
import type { PairTerms } from "@bilin/lyapunov/internal";

/** A channel whose feedback multiplies what it reads by more than this cannot be told from an unstable one. */
const MOST_AMPLIFICATION = 1e11;

/** How many numbers the channels read together. The matrix has one more row and column. */
export function numbersOf({ offsets }: PairTerms): number {
  return offsets[offsets.length - 1];
}

/** The terms of some channels, in the order given, with the variance of each multiplied by its weight. */
export function restrict(
  terms: PairTerms,
  channels: readonly number[],
  weights: readonly number[],
): PairTerms {
  const offsets = new Int32Array(channels.length + 1);
  const places: number[] = [];
  const factors: number[] = [];
  channels.forEach((channel, i) => {
    for (let place = terms.offsets[channel]; place < terms.offsets[channel + 1]; place++) {
      places.push(place);
      factors.push(weights[i]);
    }
    offsets[i + 1] = places.length;
  });
  places.push(numbersOf(terms));
  factors.push(1);

  const [size, stride] = [places.length, numbersOf(terms) + 1];
  const matrix = new Float64Array(size * size);
  const whole = terms.matrix;
  for (let i = 0, at = 0; i < size; i++) {
    const row = places[i] * stride;
    for (let j = 0; j < size; j++) matrix[at++] = whole[row + places[j]] * factors[j];
  }
  return { offsets, matrix };
}

/** Inverts a small matrix in place, by Gauss and Jordan with partial pivoting. */
function invert(A: number[][]): void {
  const n = A.length;
  const pivots: number[] = [];
  for (let k = 0; k < n; k++) {
    let pivot = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(A[i][k]) > Math.abs(A[pivot][k])) pivot = i;
    pivots.push(pivot);
    const row = A[pivot];
    A[pivot] = A[k];
    A[k] = row;
    const scale = 1 / row[k];
    row[k] = 1;
    for (let j = 0; j < n; j++) row[j] *= scale;
    for (let i = 0; i < n; i++) {
      if (i === k) continue;
      const factor = A[i][k];
      A[i][k] = 0;
      for (let j = 0; j < n; j++) A[i][j] -= factor * row[j];
    }
  }
  for (let k = n - 1; k >= 0; k--) {
    if (pivots[k] === k) continue;
    for (const row of A) [row[k], row[pivots[k]]] = [row[pivots[k]], row[k]];
  }
}

/**
 * Whether a channel is stable, given (I − G)⁻¹ on its numbers. The solution of X = I + G(X) is at least
 * I if it is, and indefinite if not, so this tries a Cholesky factorisation of X − I/2.
 */
function isStable(repeats: readonly number[][]): boolean {
  const X: number[][] = [];
  const rank = Math.floor(Math.sqrt(2 * repeats.length));
  for (let a = 0, place = 0; a < rank; a++) {
    X.push([]);
    for (let b = 0; b <= a; b++, place++) {
      let entry = a === b ? -0.5 : 0;
      for (let c = 0; c < rank; c++) entry += repeats[place][(c * (c + 3)) / 2];
      X[a].push(entry);
    }
  }
  let least = Infinity;
  for (let k = 0; k < rank; k++) {
    if (!(X[k][k] > 0)) return false;
    least = Math.min(least, X[k][k]);
    for (let a = k + 1; a < rank; a++) {
      for (let b = k + 1; b <= a; b++) X[a][b] -= (X[a][k] / X[k][k]) * X[b][k];
    }
  }
  return rank === 0 || least < MOST_AMPLIFICATION;
}

/** (I − G_ee)⁻¹, which sums a channel's feedback into itself. Undefined if that is unstable. */
export function repeatsOf(terms: PairTerms, channel: number): number[][] | undefined {
  const { offsets, matrix } = terms;
  const [first, end, stride] = [offsets[channel], offsets[channel + 1], numbersOf(terms) + 1];
  const repeats: number[][] = [];
  for (let i = first; i < end; i++) {
    const row: number[] = [];
    for (let j = first; j < end; j++) row.push((i === j ? 1 : 0) - matrix[i * stride + j]);
    repeats.push(row);
  }
  invert(repeats);
  return isStable(repeats) ? repeats : undefined;
}

let scratch = new Float64Array(0);

/** Multiplies a channel's rows by `repeats`, in place, from the column `from` on. */
export function applyRepeats(
  terms: PairTerms,
  channel: number,
  repeats: readonly number[][],
  from: number,
): void {
  const { matrix } = terms;
  const stride = numbersOf(terms) + 1;
  const [start, width] = [terms.offsets[channel] * stride, repeats.length];
  if (scratch.length < width * stride) scratch = new Float64Array(2 * width * stride);
  const rows = scratch;
  for (let at = 0; at < width * stride; at++) rows[at] = matrix[start + at];
  for (let a = 0; a < width; a++) {
    const target = start + a * stride;
    const first = repeats[a][0];
    for (let j = from; j < stride; j++) matrix[target + j] = first * rows[j];
    for (let b = 1; b < width; b++) {
      const [factor, source] = [repeats[a][b], b * stride];
      for (let j = from; j < stride; j++) matrix[target + j] += factor * rows[source + j];
    }
  }
}

/**
 * Exposes a channel, in place, once those before it are exposed: one step of block Gaussian elimination.
 * The later rows and columns then hold the terms of the channels that remain, and the corner holds the
 * harm so far. False if the system becomes unstable.
 */
export function expose(terms: PairTerms, channel: number): boolean {
  const repeats = repeatsOf(terms, channel);
  if (!repeats) return false;
  const { offsets, matrix } = terms;
  const [first, end, stride] = [offsets[channel], offsets[channel + 1], numbersOf(terms) + 1];
  applyRepeats(terms, channel, repeats, end);
  for (let row = end * stride; row < matrix.length; row += stride) {
    let p = first;
    // Three rows at a time, as an undirected edge has, take a third of the stores.
    for (; p + 3 <= end; p += 3) {
      const a = matrix[row + p];
      const b = matrix[row + p + 1];
      const c = matrix[row + p + 2];
      for (let j = end, at = p * stride + end; j < stride; j++, at++) {
        matrix[row + j] += a * matrix[at] + b * matrix[at + stride] + c * matrix[at + 2 * stride];
      }
    }
    for (; p < end; p++) {
      const factor = matrix[row + p];
      for (let j = end, at = p * stride + end; j < stride; j++) {
        matrix[row + j] += factor * matrix[at++];
      }
    }
  }
  return true;
}

/** The harm of the channels that have been exposed. */
export function harmSoFar({ matrix }: PairTerms): number {
  return Math.max(0, matrix[matrix.length - 1]);
}

/** The harm of all these channels together: infinite if they are unstable. It overwrites the terms. */
export function harmOfAll(terms: PairTerms): number {
  for (let channel = 0; channel < terms.offsets.length - 1; channel++) {
    if (!expose(terms, channel)) return Infinity;
  }
  return harmSoFar(terms);
}

/** Replaces s and h by the identity, in place. The harm then shows all feedback, wherever it is. */
export function withIdentityEnds(terms: PairTerms): PairTerms {
  const { offsets, matrix } = terms;
  const stride = numbersOf(terms) + 1;
  for (let channel = 0; channel < offsets.length - 1; channel++) {
    for (let a = 0, place = offsets[channel]; place < offsets[channel + 1]; a++) {
      for (let b = 0; b <= a; b++, place++) {
        matrix[(place + 1) * stride - 1] = matrix[matrix.length - stride + place] = Number(a === b);
      }
    }
  }
  return terms;
}
