// The causal parts of the signals on the line Re s = μ/2, over which the effect of a loss is integrated.
import { addProduct, Block, type Workspace } from "@bilin/linalg";
import { addCauchyWeights } from "./cauchy.js";
import { frequencyAt, gaussRule, ORDER, panelsBetween, RATIO, type Panel } from "./panel.js";
import type { Samples } from "./sample.js";
import { DRIVE, OVERLAP, REACH, SIGNALS } from "./signals.js";

/** The numbers of one signal on one panel. */
export const SPAN = 2 * ORDER;
/** No pole is nearer to the line than μ/2, so a panel that is this many μ wide resolves every function. */
const SAFE_WIDTH = 1.5;

/** Functions on the panels of a line. There is a row for each signal of each pair of links. */
export interface LineValues {
  readonly panels: readonly Panel[];
  /** A row has `SPAN` numbers for each panel. */
  readonly values: Float64Array;
  /** A row has one number for each panel: how far the values at its nodes may be off. */
  readonly errors: Float64Array;
}

/** The panels of the samples, merged where the line is smoother than the axis, and graded down to μ. */
export function linePanels(samples: readonly Panel[], repairRate: number): readonly Panel[] {
  if (repairRate === 0) return samples;
  const known = samples.slice(1).map(({ low }) => low);
  while (known[0] > repairRate) known.unshift(known[0] / RATIO);
  while (known.at(-1)! < repairRate) known.push(known.at(-1)! * 2);
  const cuts: number[] = [];
  known.forEach((cut, k) => {
    const mergedWidth = (known[k + 1] ?? Infinity) - (cuts.at(-1) ?? 0);
    if (mergedWidth > SAFE_WIDTH * repairRate) cuts.push(cut);
  });
  return panelsBetween(cuts);
}

/** Copies the samples of some pairs of links into rows. The overlap is conjugated, to make its causal part Q G P0. */
function gather(samples: readonly Samples[], pairs: readonly number[], rows: Float64Array): void {
  let at = 0;
  for (const pair of pairs) {
    for (let signal = 0; signal < SIGNALS; signal++) {
      const sign = signal === OVERLAP ? -1 : 1;
      const from = SPAN * (SIGNALS * pair + signal);
      for (const { values } of samples) {
        for (let j = 0; j < ORDER; j++) {
          rows[at + j] = values[from + j];
          rows[at + ORDER + j] = sign * values[from + ORDER + j];
        }
        at += SPAN;
      }
    }
  }
}

/** For each signal of some pairs, its number among all that were sampled. */
function signalsOf(pairs: readonly number[]): number[] {
  return pairs.flatMap((pair) => [0, 1, 2, 3].map((signal) => SIGNALS * pair + signal));
}

/**
 * For a loss without repair the line is the axis. The integrand uses the causal parts of `reach` and `drive`
 * only by adding their conjugates, so half of the whole signal serves.
 */
export function valuesOnAxis(samples: readonly Samples[], pairs: readonly number[]): LineValues {
  const signals = signalsOf(pairs);
  const length = SPAN * samples.length;
  const values = new Float64Array(signals.length * length);
  const errors = new Float64Array(signals.length * samples.length);
  gather(samples, pairs, values);
  signals.forEach((signal, row) => {
    samples.forEach(({ rounding }, k) => (errors[row * samples.length + k] = rounding[signal]));
    if (row % SIGNALS !== REACH && row % SIGNALS !== DRIVE) return;
    for (let at = row * length; at < (row + 1) * length; at++) values[at] /= 2;
  });
  return { panels: samples, values, errors };
}

/** Cauchy's integral from the axis to one line, as a matrix. It has the lifetime of `Workspace.allocate`. */
export class Line {
  readonly panels: readonly Panel[];
  private readonly weights: Block;
  /** For each panel of the line and each of the axis: what a point error and a mean error there add here. */
  private readonly pointSpread: Float64Array;
  private readonly meanSpread: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly samples: readonly Samples[],
    repairRate: number,
  ) {
    this.panels = linePanels(samples, repairRate);
    this.weights = Block.zeros(workspace, SPAN * this.panels.length, SPAN * samples.length);
    this.pointSpread = new Float64Array(this.panels.length * samples.length);
    this.meanSpread = new Float64Array(this.pointSpread.length);
    this.panels.forEach((panel, p) => {
      gaussRule().nodes.forEach((x, j) => {
        this.addNode(p, j, { real: repairRate / 2, imaginary: frequencyAt(panel, x) });
      });
    });
  }

  valuesOf(pairs: readonly number[]): LineValues {
    const { workspace, samples, panels, weights, pointSpread, meanSpread } = this;
    const signals = signalsOf(pairs);
    const given = Block.zeros(workspace, signals.length, weights.columns);
    const found = Block.zeros(workspace, signals.length, weights.rows);
    gather(samples, pairs, given.data);
    addProduct(found, given, weights.transposed);
    const errors = new Float64Array(signals.length * panels.length);
    samples.forEach(({ pointErrors, meanErrors }, q) => {
      signals.forEach((signal, row) => {
        for (let p = 0, at = q; p < panels.length; p++, at += samples.length) {
          errors[row * panels.length + p] +=
            pointSpread[at] * pointErrors[signal] + meanSpread[at] * meanErrors[signal];
        }
      });
    });
    return { panels, values: found.data, errors };
  }

  private addNode(panel: number, node: number, s: { real: number; imaginary: number }): void {
    const { samples, weights, pointSpread, meanSpread } = this;
    const rows = [node, ORDER + node].map((row) => weights.row(SPAN * panel + row));
    samples.forEach((source, q) => {
      const [toReal, toImaginary] = rows.map((row) => row.subarray(SPAN * q, SPAN * (q + 1)));
      const ellipse = addCauchyWeights(source, s, toReal, toImaginary);
      let size = 0;
      for (let j = 0; j < SPAN; j++) size += Math.abs(toReal[j]) + Math.abs(toImaginary[j]);
      const at = panel * samples.length + q;
      pointSpread[at] = Math.max(pointSpread[at], ellipse ** (2 - ORDER));
      meanSpread[at] = Math.max(meanSpread[at], size / 2);
    });
  }
}
