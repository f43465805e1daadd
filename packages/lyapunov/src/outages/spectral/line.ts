// The causal parts of the signals on the line Re s = μ/2, over which the effect of a loss is integrated.
import { addProduct, Block, type Workspace } from "@bilin/linalg";
import { addCauchyWeights } from "./cauchy.js";
import type { Cluster, Clusters } from "./clusters.js";
import {
  frequencyAt,
  gaussRule,
  ORDER,
  panelsBetween,
  RATIO,
  SPAN,
  stretchAt,
  type Panel,
} from "./panel.js";
import type { Samples } from "./sample.js";
import { DRIVE, OVERLAP, REACH, SIGNALS } from "./signals.js";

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

/** The panels of the samples, merged where the line is smoother than the axis, and graded towards a pole at 0. */
function linePanels({ samples, hasPoleAtZero }: Axis, repairRate: number): readonly Panel[] {
  const known = samples.slice(1).map(({ low }) => low);
  while (hasPoleAtZero && known[0] > repairRate) known.unshift(known[0] / RATIO);
  while (known.at(-1)! < repairRate) known.push(known.at(-1)! * 2);
  const cuts: number[] = [];
  known.forEach((cut, k) => {
    const mergedWidth = (known[k + 1] ?? Infinity) - (cuts.at(-1) ?? 0);
    if (mergedWidth > SAFE_WIDTH * repairRate) cuts.push(cut);
  });
  return panelsBetween(cuts);
}

/** Copies some signals into rows of a given length. The overlap is conjugated, to make its causal part Q G P0. */
function gather(
  samples: readonly Samples[],
  signals: readonly number[],
  rows: Float64Array,
  length: number,
): void {
  signals.forEach((signal, row) => {
    const sign = signal % SIGNALS === OVERLAP ? -1 : 1;
    const from = SPAN * signal;
    let at = row * length;
    for (const { values } of samples) {
      for (let j = 0; j < ORDER; j++) {
        rows[at + j] = values[from + j];
        rows[at + ORDER + j] = sign * values[from + ORDER + j];
      }
      at += SPAN;
    }
  });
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
  gather(samples, signals, values, length);
  signals.forEach((signal, row) => {
    samples.forEach(({ rounding }, k) => (errors[row * samples.length + k] = rounding[signal]));
    if (row % SIGNALS !== REACH && row % SIGNALS !== DRIVE) return;
    for (let at = row * length; at < (row + 1) * length; at++) values[at] /= 2;
  });
  return { panels: samples, values, errors };
}

/** What one cluster of the axis adds to one panel of the line. */
interface Source {
  readonly cluster: number;
  readonly weights: Block;
  /** What a point error and a mean error of 1 there add here, on average. */
  readonly pointSpread: number;
  readonly meanSpread: number;
}

function sourceOf(workspace: Workspace, cluster: Cluster, target: Panel, distance: number): Source {
  const rule = gaussRule();
  const weights = Block.zeros(workspace, SPAN, SPAN);
  let [pointSpread, meanSpread, width] = [0, 0, 0];
  rule.nodes.forEach((x, node) => {
    const [toReal, toImaginary] = [weights.row(node), weights.row(ORDER + node)];
    const s = { real: distance, imaginary: frequencyAt(target, x) };
    const ellipse = addCauchyWeights(cluster, s, toReal, toImaginary);
    let size = 0;
    for (let j = 0; j < SPAN; j++) size += Math.abs(toReal[j]) + Math.abs(toImaginary[j]);
    const share = rule.weights[node] * stretchAt(target, x);
    pointSpread += share * ellipse ** (2 - ORDER);
    meanSpread += share * size;
    width += share;
  });
  return {
    cluster: cluster.index,
    weights,
    pointSpread: pointSpread / width,
    meanSpread: meanSpread / width,
  };
}

/** The signals on the axis. */
export interface Axis {
  readonly workspace: Workspace;
  readonly samples: readonly Samples[];
  readonly clusters: Clusters;
  /** Whether losses are expected to have a pole at 0, as an operating point or a split under consensus gives. */
  readonly hasPoleAtZero: boolean;
}

/** Cauchy's integral from the axis to one line. It has the lifetime of `Workspace.allocate`. */
export class Line {
  private readonly panels: readonly Panel[];
  private readonly sources: readonly (readonly Source[])[];

  constructor(
    private readonly axis: Axis,
    repairRate: number,
  ) {
    const distance = repairRate / 2;
    this.panels = linePanels(axis, repairRate);
    this.sources = this.panels.map((panel) =>
      axis.clusters
        .seenFrom(panel, distance)
        .map((cluster) => sourceOf(axis.workspace, cluster, panel, distance)),
    );
  }

  valuesOf(pairs: readonly number[]): LineValues {
    const { workspace, samples, clusters } = this.axis;
    const { panels } = this;
    const signals = signalsOf(pairs);
    const given = Block.zeros(workspace, signals.length, SPAN * clusters.all.length);
    const found = Block.zeros(workspace, signals.length, SPAN * panels.length);
    gather(samples, signals, given.data, given.columns);
    clusters.fill(given);
    const columnsOf = (whole: Block, place: number): Block =>
      whole.part(0, SPAN * place, whole.rows, SPAN);
    this.sources.forEach((sources, panel) => {
      for (const { cluster, weights } of sources) {
        addProduct(columnsOf(found, panel), columnsOf(given, cluster), weights.transposed);
      }
    });
    return { panels, values: found.data, errors: this.errorsOf(signals) };
  }

  private errorsOf(signals: readonly number[]): Float64Array {
    const { samples, clusters } = this.axis;
    const { length } = this.panels;
    const errors = new Float64Array(signals.length * length);
    const [ofPoints, ofMeans] = [0, 1].map(() => new Float64Array(clusters.all.length));
    signals.forEach((signal, row) => {
      for (let k = 0; k < samples.length; k++) {
        ofPoints[k] = samples[k].pointErrors[signal];
        ofMeans[k] = samples[k].meanErrors[signal];
      }
      clusters.fillMeans(ofMeans);
      for (let panel = 0; panel < length; panel++) {
        for (const { cluster, pointSpread, meanSpread } of this.sources[panel]) {
          errors[row * length + panel] +=
            pointSpread * ofPoints[cluster] + meanSpread * ofMeans[cluster];
        }
      }
    });
    return errors;
  }
}
