// With the links' pushes and reads as the columns of U and V, each push scaled by its weight, and
// G = (s − N0)⁻¹ at s = μ/2 + iω, the causal parts of the four signals are the small matrices
//
//   a = Vᵀ G U        b = Uᵀ Q G U        c = Vᵀ G P0 V        e = Uᵀ Q G P0 V
//
// By Woodbury's identity, with R = (I − a)⁻¹, Ψ = b + bᴴ, Φ = c + cᴴ and the output weights Γ,
//
//   μ E = (1/2π) ∫ 2 Re tr ((Rᴴ + I) e) + tr (Rᴴ (Ψ + Γ) R Φ) + (μ / |s|²) · shift  dω
//   shift = the mean of zᴴ (Ψ + aᴴ Γ a) z over the operating points, where z = R · levels
//
// For μ = 0 the whole overlap stands for e, the I is left out, and the shift counts once, at ω = 0.
import type { Loss } from "../losses.js";
import { DRIVE, LOOP, OVERLAP, REACH, SIGNALS } from "./signals.js";

/** A small complex square matrix, row by row. */
class Square {
  readonly real: Float64Array;
  readonly imaginary: Float64Array;

  constructor(readonly size: number) {
    this.real = new Float64Array(size * size);
    this.imaginary = new Float64Array(size * size);
  }

  setProduct(left: Square, right: Square): void {
    const { size } = this;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        let real = 0;
        let imaginary = 0;
        for (let a = i * size, b = j; b < size * size; a++, b += size) {
          real += left.real[a] * right.real[b] - left.imaginary[a] * right.imaginary[b];
          imaginary += left.real[a] * right.imaginary[b] + left.imaginary[a] * right.real[b];
        }
        this.real[i * size + j] = real;
        this.imaginary[i * size + j] = imaginary;
      }
    }
  }

  /** Re tr (thisᴴ other). */
  dot(other: Square): number {
    let sum = 0;
    for (let at = 0; at < this.real.length; at++) {
      sum += this.real[at] * other.real[at] + this.imaginary[at] * other.imaginary[at];
    }
    return sum;
  }

  /** Frobenius's. */
  norm(): number {
    return Math.sqrt(this.dot(this));
  }

  /** Inverts in place by Gauss and Jordan, exchanging rows. Writes the determinant's two parts. */
  invert(determinant: Float64Array, exchanges: Int32Array): void {
    const { size, real, imaginary } = this;
    determinant[0] = 1;
    determinant[1] = 0;
    for (let k = 0; k < size; k++) {
      exchanges[k] = this.largestFrom(k);
      if (exchanges[k] !== k) this.exchange(k * size, exchanges[k] * size, 1);
      const sign = exchanges[k] === k ? 1 : -1;
      const x = real[k * size + k];
      const y = imaginary[k * size + k];
      const product = determinant[0] * x - determinant[1] * y;
      determinant[1] = sign * (determinant[0] * y + determinant[1] * x);
      determinant[0] = sign * product;
      real[k * size + k] = 1;
      imaginary[k * size + k] = 0;
      this.scaleRow(k, x / (x * x + y * y), -y / (x * x + y * y));
      for (let i = 0; i < size; i++) if (i !== k) this.eliminate(i, k);
    }
    for (let k = size - 1; k >= 0; k--) {
      if (exchanges[k] !== k) this.exchange(k, exchanges[k], size);
    }
  }

  /** The row, from k on, with the largest entry in column k. */
  private largestFrom(k: number): number {
    const { size, real, imaginary } = this;
    let best = k;
    let largest = 0;
    for (let i = k; i < size; i++) {
      const entry = Math.abs(real[i * size + k]) + Math.abs(imaginary[i * size + k]);
      if (entry <= largest) continue;
      best = i;
      largest = entry;
    }
    return best;
  }

  /** Exchanges two rows or two columns, given their first entries and the step between entries. */
  private exchange(a: number, b: number, step: number): void {
    for (const part of [this.real, this.imaginary]) {
      for (let at = 0; at < this.size * step; at += step) {
        [part[a + at], part[b + at]] = [part[b + at], part[a + at]];
      }
    }
  }

  private scaleRow(row: number, x: number, y: number): void {
    const { size, real, imaginary } = this;
    for (let at = row * size; at < (row + 1) * size; at++) {
      const scaled = x * real[at] - y * imaginary[at];
      imaginary[at] = x * imaginary[at] + y * real[at];
      real[at] = scaled;
    }
  }

  private eliminate(row: number, k: number): void {
    const { size, real, imaginary } = this;
    const x = real[row * size + k];
    const y = imaginary[row * size + k];
    real[row * size + k] = 0;
    imaginary[row * size + k] = 0;
    for (let j = 0; j < size; j++) {
      real[row * size + j] -= x * real[k * size + j] - y * imaginary[k * size + j];
      imaginary[row * size + j] -= x * imaginary[k * size + j] + y * real[k * size + j];
    }
  }
}

/** The integrand of losses with a given number of links, one frequency at a time. */
export class Integrand {
  /** The results of `evaluate`: the disturbances' part and the shift, each with its error. */
  disturbed = 0;
  disturbedError = 0;
  shift = 0;
  shiftError = 0;
  /** det (I − a). It vanishes at the poles of the system without these links. */
  readonly determinant = new Float64Array(2);
  /** How far R may be off, as a share of it. */
  loopError = 0;

  private readonly R: Square;
  private readonly reach: Square;
  private readonly drive: Square;
  private readonly overlap: Square;
  private readonly half: Square;
  private readonly whole: Square;
  private readonly exchanges: Int32Array;
  /** The errors of a, b, c and e, in Frobenius's norm. */
  private readonly errors = new Float64Array(SIGNALS);
  private loss: Loss = { changes: [], repairRate: 0 };

  constructor(private readonly size: number) {
    [this.R, this.reach, this.drive, this.overlap, this.half, this.whole] = Array.from(
      { length: 6 },
      () => new Square(size),
    );
    this.exchanges = new Int32Array(size);
  }

  /** `errors` has one number for each signal of each pair of the loss's links. */
  prepare(loss: Loss, errors: Float64Array): void {
    const { size } = this;
    this.loss = loss;
    this.errors.fill(0);
    for (let pair = 0; pair < size * size; pair++) {
      const rowWeight = Math.abs(loss.changes[Math.floor(pair / size)].weight);
      const columnWeight = Math.abs(loss.changes[pair % size].weight);
      this.errors[LOOP] += errors[SIGNALS * pair + LOOP] * columnWeight;
      this.errors[REACH] += errors[SIGNALS * pair + REACH] * rowWeight * columnWeight;
      this.errors[DRIVE] += errors[SIGNALS * pair + DRIVE];
      this.errors[OVERLAP] += errors[SIGNALS * pair + OVERLAP] * rowWeight;
    }
  }

  /** Signal k has its real part at `values[first + k · step]`, and its imaginary part `gap` further on. */
  evaluate(values: Float64Array, first: number, step: number, gap: number): void {
    const { size, R, reach, drive, overlap, half, whole, errors, loss } = this;
    let overlapTrace = 0;
    for (let k = 0; k < size; k++) {
      for (let l = 0; l < size; l++) {
        const at = k * size + l;
        const own = first + SIGNALS * step * at;
        const mirror = first + SIGNALS * step * (l * size + k);
        const rowWeight = loss.changes[k].weight;
        const columnWeight = loss.changes[l].weight;
        const both = rowWeight * columnWeight;
        R.real[at] = Number(k === l) - columnWeight * values[own + LOOP * step];
        R.imaginary[at] = -columnWeight * values[own + LOOP * step + gap];
        reach.real[at] = both * (values[own + REACH * step] + values[mirror + REACH * step]);
        reach.imaginary[at] =
          both * (values[own + REACH * step + gap] - values[mirror + REACH * step + gap]);
        drive.real[at] = values[own + DRIVE * step] + values[mirror + DRIVE * step];
        drive.imaginary[at] =
          values[own + DRIVE * step + gap] - values[mirror + DRIVE * step + gap];
        overlap.real[at] = rowWeight * values[own + OVERLAP * step];
        overlap.imaginary[at] = rowWeight * values[own + OVERLAP * step + gap];
        if (k === l && loss.repairRate > 0) overlapTrace += overlap.real[at];
      }
    }
    R.invert(this.determinant, this.exchanges);
    const gain = R.norm();
    this.loopError = gain * errors[LOOP];
    this.findShift(gain);

    for (let k = 0; k < size; k++) reach.real[k * size + k] += loss.changes[k].outputWeight;
    half.setProduct(reach, R);
    whole.setProduct(half, drive);
    this.disturbed = 2 * (R.dot(overlap) + overlapTrace) + R.dot(whole);
    const [reachSize, driveSize] = [reach.norm(), drive.norm()];
    this.disturbedError =
      2 * (gain + size) * errors[OVERLAP] +
      2 * gain ** 2 * (errors[REACH] * driveSize + errors[DRIVE] * reachSize) +
      2 * gain * this.loopError * (overlap.norm() + whole.norm());
  }

  private findShift(gain: number): void {
    const { size, R, reach, half, whole } = this;
    const { changes } = this.loss;
    const points = changes[0].levels.length;
    this.shift = 0;
    this.shiftError = 0;
    for (let point = 0; point < points; point++) {
      // z is the first column of `half`, and a z = z − levels.
      whole.real.fill(0);
      whole.imaginary.fill(0);
      for (let k = 0; k < size; k++) whole.real[k * size] = changes[k].levels[point];
      half.setProduct(R, whole);
      whole.setProduct(reach, half);
      const seen = half.dot(whole);
      let unseen = 0;
      for (let k = 0; k < size; k++) {
        const moved = half.real[k * size] - changes[k].levels[point];
        unseen += changes[k].outputWeight * (moved ** 2 + half.imaginary[k * size] ** 2);
      }
      const error =
        2 * this.errors[REACH] * half.dot(half) +
        2 * gain * this.errors[LOOP] * (Math.abs(seen) + Math.abs(unseen));
      this.shift += (seen + unseen) / points;
      this.shiftError += error / points;
    }
  }
}
