import { Matrix } from "ml-matrix";
import type { Measurement, StateMoments } from "../types.js";
import type { Halves, SideReport } from "./batch.js";
import { HEAVY_LOAD } from "./pools.js";

export function meanSquareOf({ early, late }: Halves): number {
  return (early + late) / 2;
}

/** The 97.5% point of Student's t, by its expansion in 1 / ν. Within 1% from ν = 3. */
function studentQuantile(nu: number): number {
  return 1.959964 + 2.372272 / nu + 2.822499 / nu ** 2 + 2.555851 / nu ** 3;
}

/** The mean of independent samples and its error, by Welford's recurrence. */
export class RunningMean {
  count = 0;
  mean = 0;
  /** The root of the sum of squared deviations, which unlike the sum stays in range. */
  private spread = 0;

  /** `skewness` is how far the samples may lean to the right. */
  constructor(private readonly skewness = 0) {}

  add(sample: number): void {
    const deviation = sample - this.mean;
    this.count++;
    this.mean += deviation / this.count;
    this.spread = Math.hypot(this.spread, deviation * Math.sqrt(1 - 1 / this.count));
  }

  get standardError(): number {
    const error = this.spread / Math.sqrt((this.count - 1) * this.count);
    return Number.isNaN(error) ? Infinity : error;
  }

  /**
   * How far the 95% interval reaches above the mean. Where samples lean to the right, a low mean
   * comes with a low spread. The first term of the Edgeworth expansion, γ (2z² + 1) / 6√n standard
   * errors at z = 1.96, makes up for that.
   */
  get margin(): number {
    const allowance = (1.45 * this.skewness) / Math.sqrt(this.count);
    return (studentQuantile(this.count - 1) + allowance) * this.standardError;
  }

  measurement(): Measurement {
    const { mean, margin, standardError } = this;
    const low = mean - studentQuantile(this.count - 1) * standardError;
    return { estimate: mean, standardError, interval: [low, mean + margin] };
  }
}

/** The largest peaks that are kept to judge the tail. */
const TAIL = 64;

/**
 * All that is kept of one system's paths; its size does not grow with their number. Samples along a
 * path are correlated, so each path or pool counts once, through its own mean.
 */
export class Tally {
  /** The paths that were not mixed. The peaks and the tail are theirs. */
  paths = 0;
  overflowed = 0;
  readonly square: RunningMean;
  /** The second half of each path less its first, which differs from 0 until the paths settle. */
  readonly trend = new RunningMean();
  readonly peak = new RunningMean();
  /** The paths with the largest peaks of ‖y‖², largest first. */
  readonly highest: { readonly peak: number; readonly path: number }[] = [];
  private totals?: Float64Array;

  constructor(skewness: number) {
    this.square = new RunningMean(skewness);
  }

  add({ paths, samples, totals }: SideReport): void {
    this.totals = this.totals?.map((total, i) => total + totals[i]) ?? totals;
    for (const path of paths) {
      const isFinite = Number.isFinite(meanSquareOf(path));
      this.rank(isFinite ? path.peak : Infinity, this.paths);
      this.paths++;
      if (isFinite) this.peak.add(Math.sqrt(path.peak));
      else this.overflowed++;
    }
    for (const sample of samples) {
      if (Number.isFinite(meanSquareOf(sample))) {
        this.square.add(meanSquareOf(sample));
        this.trend.add(sample.late - sample.early);
      } else {
        // A pool can overflow although the unmixed paths beside it do not.
        this.overflowed ||= 1;
      }
    }
  }

  private rank(peak: number, path: number): void {
    const place = this.highest.findLastIndex((other) => other.peak >= peak) + 1;
    if (place > TAIL) return;
    this.highest.splice(place, 0, { peak, path });
    this.highest.splice(TAIL + 1);
  }

  /** Hill's estimate, from the peaks: the largest value on a path has the tail of a single one. */
  tailIndex(): number {
    if (this.overflowed > 0) return 0;
    const used = Math.min(TAIL, Math.floor(this.paths / 4));
    const threshold = this.highest[used].peak;
    if (threshold === 0) return Infinity;
    const logs = this.highest.slice(0, used).map(({ peak }) => Math.log(peak / threshold));
    return used / logs.reduce((sum, log) => sum + log);
  }

  /** Below a load of ⅓ the fourth moment is finite. Above it, a rough index near 2 is cause enough. */
  hasHeavyTails(load: number): boolean {
    return this.tailIndex() < (load < HEAVY_LOAD ? 1.5 : 3);
  }

  /** The states' moments, given how many states were added up. Undefined after an overflow. */
  states(size: number, count: number, hasProducts: boolean): StateMoments | undefined {
    const averages = this.totals?.map((total) => total / count);
    if (!averages?.every(Number.isFinite)) return undefined;
    const mean = averages.slice(0, size);
    if (!hasProducts) return { mean, variance: mean.map((m, i) => averages[size + i] - m * m) };
    const covariance = new Matrix(size, size);
    for (let i = 0, at = size; i < size; i++) {
      for (let j = i; j < size; j++, at++) {
        const value = averages[at] - mean[i] * mean[j];
        covariance.set(i, j, value).set(j, i, value);
      }
    }
    return { mean, variance: Float64Array.from(covariance.diag()), covariance };
  }
}
