// Samples the signals on the imaginary axis, and splits panels until polynomials describe them all.
import { operatorNorm, type Shift } from "@bilin/linalg";
import type { SelectedSpectra } from "@bilin/linalg/internal";
import { mapSteps } from "../../support/steps.js";
import type { BilinearSystem } from "../../system/system.js";
import { ellipseSize } from "./cauchy.js";
import {
  frequencyAt,
  gaussRule,
  interpolationError,
  meanError,
  ORDER,
  splitPanel,
  widthOf,
  type Panel,
} from "./panel.js";
import { SIGNALS } from "./signals.js";

/** The error that is accepted in a signal, as a share of its size. */
const TOLERANCE = 1e-7;
/** The same next to the frequency 0, where a link whose loss cuts the network magnifies every error. */
const TOLERANCE_AT_ZERO = 1e-12;
/** A signal below this share of the largest of its kind is held to no more than one of that size. */
const NEGLIGIBLE = 1e-9;
/** The rounding error of a sample, as a share of the sizes of its terms. */
const ROUNDING = 8 * Number.EPSILON;
/** Where the errors of a signal are this near to its rounding error, smaller panels would not help. */
const ROUNDING_MARGIN = 30;
/** Panels are not split below this share of their own frequencies, or of the drift's fastest rate. */
const NARROWEST = 1e-6;
const LOWEST = 1e-14;
/** The most pieces that a panel is split into at once. */
const MOST_PIECES = 5;

/** The numbers that a panel holds for each signal. */
export const NUMBERS_PER_SIGNAL = 2 * ORDER + 4;

/** Signals on one panel. Every array is by signal. */
export interface Samples extends Panel {
  /** The real parts at the nodes, and then the imaginary parts. */
  readonly values: Float64Array;
  /** How far the polynomial may be off at a point, beyond `meanErrors`. */
  readonly pointErrors: Float64Array;
  /** How far it may be off in an integral against a smooth function, for a weight of 1. */
  readonly meanErrors: Float64Array;
  readonly peaks: Float64Array;
  readonly rounding: Float64Array;
}

/** A shift for each node. In discrete time s = iω / (1 − iω/2), which is exp(iφ) − 1 for φ = 2 arctan(ω/2). */
function shiftsOn(panel: Panel, { time }: BilinearSystem): Shift[] {
  return Array.from(gaussRule().nodes, (x) => {
    const omega = frequencyAt(panel, x);
    if (!time) return { real: 0, imaginary: omega };
    const divisor = 1 + omega ** 2 / 4;
    return { real: -(omega ** 2) / 2 / divisor, imaginary: omega / divisor };
  });
}

function assess(panel: Panel, values: Float64Array, sizes: Float64Array): Samples {
  const [pointErrors, meanErrors, peaks] = [0, 1, 2].map(() => new Float64Array(sizes.length));
  const rounding = sizes.map((size) => ROUNDING * size);
  for (let signal = 0; signal < sizes.length; signal++) {
    const start = 2 * ORDER * signal;
    meanErrors[signal] = rounding[signal];
    for (let first = start; first < start + 2 * ORDER; first += ORDER) {
      const error = interpolationError(values, first);
      pointErrors[signal] += error;
      meanErrors[signal] += meanError(values, first, error);
    }
    let peak = 0;
    for (let at = start; at < start + 2 * ORDER; at++) peak = Math.max(peak, Math.abs(values[at]));
    peaks[signal] = peak;
  }
  return { low: panel.low, high: panel.high, values, pointErrors, meanErrors, peaks, rounding };
}

/** For each signal, its greatest size and about its integral. */
interface Scales {
  readonly peaks: Float64Array;
  readonly integrals: Float64Array;
}

function scalesOf(all: readonly Samples[]): Scales {
  const [peaks, integrals] = [0, 1].map(() => new Float64Array(all[0].peaks.length));
  for (const samples of all) {
    const width = widthOf(samples);
    samples.peaks.forEach((peak, signal) => {
      peaks[signal] = Math.max(peaks[signal], peak);
      integrals[signal] += (peak * width) / 2;
    });
  }
  for (const scales of [peaks, integrals]) {
    const largest = new Float64Array(SIGNALS);
    scales.forEach((scale, k) => (largest[k % SIGNALS] = Math.max(largest[k % SIGNALS], scale)));
    scales.forEach((scale, k) => (scales[k] = Math.max(scale, NEGLIGIBLE * largest[k % SIGNALS])));
  }
  return { peaks, integrals };
}

/**
 * The largest error of any signal on a panel, as a share of that signal's scale. `distance` is how far from
 * the axis their causal parts are wanted, where ripples fade.
 */
function errorOn(samples: Samples, { peaks, integrals }: Scales, distance: number): number {
  const { low, pointErrors, meanErrors, rounding } = samples;
  const width = widthOf(samples);
  const fading = ellipseSize({ real: 0, imaginary: (2 * distance) / width }) ** (2 - ORDER);
  const strictness = low === 0 ? TOLERANCE / TOLERANCE_AT_ZERO : 1;
  return pointErrors.reduce((largest, pointError, signal) => {
    if (!(pointError > ROUNDING_MARGIN * rounding[signal])) return largest;
    const error = strictness * fading * pointError + meanErrors[signal] - rounding[signal];
    return Math.max(largest, error / Math.min(peaks[signal], integrals[signal] / width));
  }, 0);
}

/** The digits that a panel holds grow about as its width shrinks. */
function piecesFor(error: number): number {
  const needed = (1.1 * Math.log(TOLERANCE)) / Math.log(Math.min(error, 0.5));
  return Math.min(MOST_PIECES, Math.ceil(needed));
}

/** The panels to begin with: every pole lies below the start of the last. */
export function firstPanels(system: BilinearSystem): Panel[] {
  const fastest = (system.time ? 4 : 1) * operatorNorm(system.drift);
  return [...splitPanel({ low: 0, high: fastest }), { low: fastest, high: Infinity }];
}

export interface Sampling {
  readonly system: BilinearSystem;
  readonly spectra: SelectedSpectra;
  /** Half the least repair rate. */
  readonly distance: number;
  readonly mostPanels: number;
}

/** Either all the samples, or the panels that were reached when `mostPanels` did not suffice. */
export type Sampled =
  | { readonly kind: "sampled"; readonly panels: readonly Samples[] }
  | { readonly kind: "too-many"; readonly panels: readonly Panel[] };

/** Starts from some panels that fill the axis. Yields the share done, of the panels known so far. */
export function* sampleSignals(
  { system, spectra, distance, mostPanels }: Sampling,
  start: readonly Panel[],
): Generator<number, Sampled> {
  const lowest = LOWEST * operatorNorm(system.drift);
  const byFrequency = (a: Panel, b: Panel): number => a.low - b.low;
  const kept: Samples[] = [];
  for (let open = start; open.length > 0;) {
    const total = kept.length + open.length;
    if (total > mostPanels) {
      const panels = [...kept, ...open].map(({ low, high }) => ({ low, high }));
      return { kind: "too-many", panels: panels.sort(byFrequency) };
    }
    const added: Samples[] = [];
    for (const panel of open) {
      const reading = spectra.read(shiftsOn(panel, system));
      const done = kept.length + added.length;
      const { values, sizes } = yield* mapSteps(reading, (share) => (done + share) / (total + 2));
      added.push(assess(panel, values, sizes));
    }
    const scales = scalesOf([...kept, ...added]);
    open = [];
    for (const samples of added) {
      const error = errorOn(samples, scales, distance);
      const isNarrow = widthOf(samples) <= Math.max(lowest, NARROWEST * samples.low);
      if (error <= TOLERANCE || isNarrow) kept.push(samples);
      else open = open.concat(splitPanel(samples, piecesFor(error)));
    }
  }
  return { kind: "sampled", panels: kept.sort(byFrequency) };
}
