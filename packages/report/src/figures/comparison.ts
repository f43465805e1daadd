// A simulation before and after protection. The two systems ran on the same noise, so their paths
// look nearly alike, and the figure shows how they differ.
import * as Plot from "@observablehq/plot";
import type { Comparison, Measurement, SamplePaths } from "@bilin/stochastic-sim";
import { palette } from "../palette.js";
import {
  frame,
  legendPanel,
  panelWidth,
  textPanel,
  type FigureOptions,
  type Key,
  type Panel,
} from "../svg/frame.js";
import { plotPanel } from "../svg/plot.js";
import { axisFor } from "./axis.js";
import type { Point } from "./line-options.js";
import { linePanels, type Curve } from "./line-panel.js";

interface Checked extends Measurement {
  readonly predicted: number;
}

/** Two stable systems, and the same paths through each. */
export interface ComparedPaths extends Required<
  Pick<Comparison, "before" | "after" | "reduction">
> {
  readonly paths: SamplePaths;
  readonly protectedPaths: SamplePaths;
  /** What the times are, such as "Time". */
  readonly timeAxis: string;
}

const mostPaths = 5;

const meanKeys: readonly Key[] = [
  {
    label: "simulated, with its 95% interval",
    color: palette.protected,
    line: { width: 3 },
    shape: "circle",
  },
  { label: "predicted", color: palette.ink, shape: "diamond", hollow: true },
];

/** Simulated means beside the predicted ones, a row each, on an axis that also covers `anchors`. */
function meansPanel(
  rows: readonly (readonly [label: string, mean: Checked])[],
  anchors: readonly number[],
  width: number,
): Panel {
  const means = rows.map(([label, { estimate, predicted, interval }]) => {
    const [low, high] = interval[1] < Infinity ? interval : [estimate, estimate];
    return { label, estimate, predicted, low, high };
  });
  const values = [
    ...anchors,
    ...means.flatMap(({ predicted, low, high }) => [predicted, low, high]),
  ];
  const marginLeft = 56;
  const { labelWidth } = axisFor(values, { tickCount: 5 });
  const x = axisFor(values, { tickCount: Math.max(1, (width - marginLeft) / (labelWidth + 60)) });
  const color = palette.protected;
  return plotPanel({
    width,
    height: 34 * rows.length + 44,
    marginLeft,
    marginRight: x.labelWidth / 2 + 4,
    marginTop: 0,
    marginBottom: 44,
    x: { ...x.options, inset: 6 },
    y: { type: "point", domain: means.map(({ label }) => label), label: null, padding: 0.5 },
    marks: [
      Plot.gridX(x.labels.ticks),
      Plot.axisX(x.labels),
      Plot.axisY({ tickSize: 0 }),
      Plot.ruleY(means, {
        y: "label",
        x1: "low",
        x2: "high",
        stroke: color,
        strokeWidth: 3,
        dy: -5,
      }),
      Plot.dot(means, { y: "label", x: "estimate", fill: color, r: 4.5, dy: -5 }),
      Plot.dot(means, {
        y: "label",
        x: "predicted",
        symbol: "diamond",
        stroke: palette.ink,
        r: 4,
        dy: 7,
      }),
    ],
  });
}

/** The integral of ‖y‖² before less ‖y‖² after, from time 0 to each time, by the trapezoidal rule. */
export function savedOverTime(
  times: Float64Array,
  before: Float64Array,
  after: Float64Array,
): Point[] {
  const gap = (at: number): number => before[at] ** 2 - after[at] ** 2;
  const points: Point[] = [[times[0], 0]];
  for (let at = 1; at < Math.min(before.length, after.length); at++) {
    const saved = ((times[at] - times[at - 1]) * (gap(at - 1) + gap(at))) / 2;
    points.push([times[at], points[at - 1][1] + saved]);
  }
  return points;
}

function savingCurves({
  paths: { times, paths },
  protectedPaths,
  reduction,
}: ComparedPaths): Curve[] {
  const curves = paths.slice(0, mostPaths).map(({ path, norm }, index): Curve => ({
    label: `path ${path}`,
    color: palette.series[index],
    line: { width: 1.5 },
    points: savedOverTime(times, norm, protectedPaths.paths[index].norm),
  }));
  const end = times[times.length - 1];
  const predicted: Curve = {
    label: "predicted long-run rate",
    color: palette.ink,
    line: { width: 1.5, dash: "6,4" },
    points: [
      [0, 0],
      [end, end * reduction.predicted],
    ],
  };
  return [...curves, predicted];
}

/** The two mean squares, their difference, and how that difference builds up along a few paths. */
export function comparisonFigure(compared: ComparedPaths, options: FigureOptions = {}): string {
  const width = panelWidth(options);
  const { before, after, reduction, timeAxis } = compared;
  const levels = [
    ["Before", before],
    ["After", after],
  ] as const;
  const curves = savingCurves(compared);
  const yAxis = "Running total of ‖y‖² before less ‖y‖² after";
  const panels = [
    legendPanel(meanKeys, width),
    textPanel("H2², the mean of ‖y‖², before and after protection", width, "heading"),
    meansPanel(levels, [], width),
    textPanel("The fall in H2², measured on the same noise", width, "heading"),
    meansPanel([["Fall", reduction]], [0], width),
    textPanel("What protection saves along single paths", width, "heading"),
    textPanel("A curve climbs wherever the protected system moves less than the other.", width),
    legendPanel(curves, width),
    ...linePanels([{ curves, xAxis: timeAxis, yAxis, width: options.width, height: 260 }]),
  ];
  return frame(panels, { title: "Before and after protection", ...options });
}
