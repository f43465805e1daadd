import * as Plot from "@observablehq/plot";
import { palette } from "../palette.js";
import { bandOpacity, fontSize, panelWidth, type Key, type Panel } from "../svg/frame.js";
import { plotPanel } from "../svg/plot.js";
import { fitText } from "../svg/text.js";
import { axisFor, isDrawable, type Axis } from "./axis.js";
import type { LineOptions, Point } from "./line-options.js";

/** A curve with its look, which its legend entry shares. */
export interface Curve extends Key {
  readonly points: readonly Point[];
  /** The radius of its shapes. */
  readonly radius?: number;
}

/** Curves on one pair of axes. */
export interface Chart extends LineOptions {
  readonly curves: readonly Curve[];
  readonly height?: number;
  /** Whether the x axis has a square-root scale, which gives small values more room. */
  readonly rootX?: boolean;
  /** More values for the axes to cover. */
  readonly cover?: { readonly x?: readonly number[]; readonly y?: readonly number[] };
  /** Marks to draw under the curves, and the room that they need above the plot. */
  readonly underlay?: { readonly marks: readonly Plot.Markish[]; readonly headroom: number };
}

const shapes = ["circle", "square", "diamond", "triangle"] as const;
const dashes = [undefined, "7,4", "2,3", "9,3,2,3"];

/** The room above a plot for the label of its y axis. */
export const topMargin = 34;

/**
 * The look of curve `index` of `count`, whose points are `spacing` pixels apart. Each is thinner
 * than the one before it, and its shapes are smaller, so that curves which coincide stay visible.
 */
export function curveStyle(
  index: number,
  count: number,
  spacing: number,
): Omit<Curve, "label" | "points"> {
  const behind = Math.min(count - 1 - index, 4);
  const marked = spacing >= 14;
  const radius = 2.4 + Math.min(4.8 / Math.min(Math.max(count - 1, 2), 4), spacing / 30) * behind;
  return {
    color: palette.series[index % palette.series.length],
    line: { width: 1.4 + (marked ? 0.2 : 0.4) * behind, dash: dashes[index % dashes.length] },
    ...(marked && { shape: shapes[index % shapes.length], hollow: true, radius }),
  };
}

function curveMarks(curve: Curve, log: boolean | undefined, lowest: number): Plot.Markish[] {
  const { color, line, shape, band, opacity } = curve;
  const points = curve.points.map(([x, y]): Point => [x, isDrawable(y, log) ? y : NaN]);
  const isAlone = (index: number): boolean =>
    [index - 1, index + 1].every((other) => !Number.isFinite(points[other]?.[1]));
  const dotted = points.filter(([, y], index) => !Number.isNaN(y) && (shape || isAlone(index)));
  return [
    band &&
      Plot.areaY(band, {
        x: (_, index) => points[index][0],
        y1: ([low]: Point) => Math.max(low, lowest),
        y2: ([, high]: Point) => (isDrawable(high, log) ? high : NaN),
        fill: color,
        fillOpacity: bandOpacity,
      }),
    line &&
      Plot.line(points, {
        stroke: color,
        strokeWidth: line.width,
        strokeDasharray: line.dash,
        strokeOpacity: opacity,
        strokeLinecap: "butt",
      }),
    Plot.dot(dotted, { symbol: shape, r: curve.radius ?? 2, stroke: color, fill: "#fff" }),
  ];
}

function heightOf(chart: Chart): number {
  return chart.height ?? Math.max(240, Math.round(0.44 * panelWidth(chart)));
}

function yAxisOf(chart: Chart): Axis {
  const { curves, cover, log } = chart;
  const values = curves.flatMap(({ points, band = [] }) => [
    ...points.map(([, y]) => y),
    ...band.flat(),
  ]);
  return axisFor([...values, ...(cover?.y ?? [])], { log, tickCount: heightOf(chart) / 55 });
}

function linePanel(chart: Chart, y: Axis, marginLeft: number): Panel {
  const { curves, log, cover, underlay = { marks: [], headroom: 0 } } = chart;
  const [width, height] = [panelWidth(chart), heightOf(chart)];
  const xs = [...curves.flatMap(({ points }) => points.map(([x]) => x)), ...(cover?.x ?? [])];
  const x = axisFor(xs, {
    root: chart.rootX,
    tight: true,
    whole: xs.every(Number.isInteger),
    tickCount: width / 70,
  });
  const marginTop = topMargin + underlay.headroom;
  const yLabel = fitText(chart.yAxis + (log ? ", log scale" : ""), width, fontSize);
  return plotPanel({
    width,
    height: height + underlay.headroom,
    marginLeft,
    marginTop,
    marginRight: Math.max(4, x.labelWidth / 2 - 8),
    marginBottom: 50,
    x: { ...x.options, inset: 10 },
    y: { ...y.options, insetBottom: 8 },
    marks: [
      Plot.gridY(y.labels.ticks),
      Plot.axisY(y.labels),
      Plot.axisX({
        ...x.labels,
        label: chart.xAxis,
        labelAnchor: "center",
        labelArrow: false,
        labelOffset: 37,
      }),
      Plot.text([yLabel], { frameAnchor: "top-left", dx: -marginLeft, dy: 10 - marginTop }),
      ...underlay.marks,
      ...curves.flatMap((curve) => curveMarks(curve, log, y.options.domain[0])),
    ],
  });
}

/** A panel for each chart. They share a left margin, so that stacked x axes line up. */
export function linePanels(charts: readonly Chart[]): Panel[] {
  const axes = charts.map(yAxisOf);
  const marginLeft = 14 + Math.max(...axes.map(({ labelWidth }) => labelWidth));
  return charts.map((chart, index) => linePanel(chart, axes[index], marginLeft));
}
