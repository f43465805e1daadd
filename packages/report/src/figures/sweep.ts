import type { Sweep } from "@bilin/optimizers";
import * as Plot from "@observablehq/plot";
import { palette } from "../palette.js";
import {
  frame,
  legendPanel,
  panelWidth,
  textPanel,
  type FigureOptions,
  type Key,
} from "../svg/frame.js";
import { fitText } from "../svg/text.js";
import { curveStyle, linePanels, topMargin, type Chart, type Curve } from "./line-panel.js";
import type { Point } from "./lines.js";

export interface SweepFigureOptions extends FigureOptions {
  /** H2², its excess over the noise-free floor on a log scale, or both (the default). */
  readonly view?: "value" | "excess" | "both";
  /** What the budget counts. Default: `edges`. */
  readonly budgetUnit?: "edges" | "channels" | "cost";
  /** The same in words of your own, such as "lines". It replaces `budgetUnit`. */
  readonly budgetLabel?: string;
  /** A budget to mark with a vertical line. */
  readonly marker?: number;
}

const provenUnstable: Key = { label: "proven unstable", color: palette.unstable, opacity: 0.12 };

/** The methods and the bound, with `shown` applied to every value of H2². */
function sweepCurves(sweep: Sweep, spacing: number, shown: (value: number) => number): Curve[] {
  const drawn = sweep.curves.filter(({ points }) => points.some(({ spread }) => spread));
  const fixed = sweep.curves.filter((curve) => !drawn.includes(curve));
  const methods = [...drawn, ...fixed].map((curve): Curve => {
    const points = curve.points.map(({ budget, value }): Point => [budget, shown(value)]);
    const index = fixed.indexOf(curve);
    if (index >= 0)
      return { label: curve.method, points, ...curveStyle(index, fixed.length, spacing) };
    const order = drawn.indexOf(curve);
    return {
      label: `${curve.method} (mean and range)`,
      color:
        order === 0 ? "#858c96" : palette.series[(fixed.length + order) % palette.series.length],
      line: { width: 1.5 },
      points,
      band: curve.points.map(({ value, spread }) => [
        shown(spread?.min ?? value),
        shown(spread?.max ?? value),
      ]),
    };
  });
  const bound = sweep.budgets.map((budget, index): Point => [
    budget,
    shown(sweep.lowerBounds[index]),
  ]);
  return [
    ...methods,
    {
      label: "proven lower bound",
      color: palette.ink,
      line: { width: 1.2, dash: "1.5,2.5" },
      points: bound,
    },
  ];
}

/** The first and last budget of each unbroken run of infinite values. */
function unstableRuns(points: readonly Point[]): Point[] {
  const runs: [number, number][] = [];
  points.forEach(([budget, value], index) => {
    if (value !== Infinity) return;
    if (points[index - 1]?.[1] === Infinity) runs[runs.length - 1][1] = budget;
    else runs.push([budget, budget]);
  });
  return runs;
}

/** A row above the plot for each curve that is unstable somewhere, with a bar over those budgets. */
function unstableMarks(
  curves: readonly Curve[],
  width: number,
): { marks: Plot.Markish[]; headroom: number } {
  const rowHeight = 22;
  const bound = curves[curves.length - 1];
  const rows = curves.filter((curve) => curve !== bound && unstableRuns(curve.points).length > 0);
  const marks = rows.flatMap(({ label, color, points, band }, row): Plot.Markish[] => {
    const runs = unstableRuns(points);
    const dy = (row - rows.length) * rowHeight + 8;
    const text = band
      ? `${label.replace(/ \(.*?\)$/, "")}: some draws unstable`
      : `${label}: unstable`;
    return [
      Plot.ruleY(runs, {
        x1: ([from]: Point) => from,
        x2: ([, to]: Point) => to,
        y: { value: () => 0, scale: null },
        dy: topMargin + row * rowHeight + 12,
        stroke: color,
        strokeWidth: 4,
        strokeLinecap: "round",
      }),
      Plot.text([fitText(text, width - 100, 11)], {
        frameAnchor: "top-left",
        dx: 8,
        dy: dy - 14,
        fontSize: 11,
      }),
    ];
  });
  const { color, opacity } = provenUnstable;
  const inset = -Math.min(8, width / bound.points.length / 2);
  const shade = Plot.rect(unstableRuns(bound.points), {
    x1: ([from]: Point) => from,
    x2: ([, to]: Point) => to,
    insetLeft: inset,
    insetRight: inset,
    fill: color,
    fillOpacity: opacity,
  });
  return { marks: [shade, ...marks], headroom: rows.length > 0 ? rows.length * rowHeight + 4 : 0 };
}

/** The axis of the budgets. Its scale is the square root if half of them lie in its first quarter. */
export function budgetAxis(
  budgets: readonly number[],
  counted: string,
): { xAxis: string; rootX: boolean } {
  const rootX =
    budgets.length > 5 && 4 * budgets[budgets.length >> 1] < budgets[budgets.length - 1];
  const unit = counted === "cost" ? "cost" : `${counted} protected`;
  return { xAxis: `Budget (${unit})${rootX ? ", square-root scale" : ""}`, rootX };
}

/** H2² against the budget for each method, with the lower bound and the band of random draws. */
export function sweepFigure(sweep: Sweep, options: SweepFigureOptions = {}): string {
  const { view = "both", budgetUnit = "edges", budgetLabel = budgetUnit, marker } = options;
  const { floor, budgets } = sweep;
  const width = panelWidth(options);
  const { rootX, xAxis } = budgetAxis(budgets, budgetLabel);
  const spacing = width / budgets.length / (rootX ? 2 : 1);
  const values = sweepCurves(sweep, spacing, (value) => value);
  // Closer to the floor than this, the difference is rounding error.
  const excesses = sweepCurves(sweep, spacing, (value) =>
    value - floor > 1e-12 * floor ? value - floor : 0,
  );
  const unstable = unstableMarks(values, width);
  const markers = marker === undefined ? [] : [marker];
  const shared = {
    width: options.width,
    rootX,
    xAxis,
    cover: { x: [...budgets, ...markers] },
  };
  const rule = Plot.ruleX(markers, { stroke: palette.ink, strokeOpacity: 0.5 });
  const floorCurve: Curve = {
    label: "floor, with everything protected",
    color: palette.inert,
    line: { width: 2 },
    points: budgets.map((budget) => [budget, floor]),
  };

  const keys: Key[] = view === "excess" ? [...values] : [...values, floorCurve];
  if (sweep.lowerBounds.includes(Infinity)) keys.push(provenUnstable);
  const charts: Chart[] = [];
  if (view !== "excess") {
    const finite = values.flatMap(({ points }) => points.map(([, y]) => y)).filter(Number.isFinite);
    charts.push({
      ...shared,
      curves: [floorCurve, ...values],
      yAxis: "Damage (H2², the squared H2 norm)",
      log: floor > 0 && finite.some((value) => value > 20 * floor),
      underlay: { ...unstable, marks: [...unstable.marks, rule] },
    });
  }
  const hasExcess = excesses.some(({ points }) => points.some(([, y]) => y > 0 && y < Infinity));
  if (view !== "value" && hasExcess) {
    const above = view === "both" ? { marks: unstable.marks.slice(0, 1), headroom: 0 } : unstable;
    charts.push({
      ...shared,
      curves: excesses,
      yAxis: "Excess of H2² over the floor",
      log: true,
      underlay: { ...above, marks: [...above.marks, rule] },
    });
  }
  const panels = [legendPanel(keys, width), ...linePanels(charts)];
  if (view !== "value" && !hasExcess) {
    panels.push(textPanel("No budget gives a finite H2² above the floor.", width));
  }
  return frame(panels, { title: "What each budget buys", ...options });
}
