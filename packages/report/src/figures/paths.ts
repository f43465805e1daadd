import type { SamplePaths } from "@bilin/stochastic-sim";
import { formatNumber } from "../format.js";
import { palette } from "../palette.js";
import { frame, legendPanel, panelWidth, textPanel, type FigureOptions } from "../svg/frame.js";
import { linePanels, type Chart, type Curve } from "./line-panel.js";
import type { Point } from "./lines.js";

/** The sample paths of one system. */
export interface PathSet {
  readonly name: string;
  readonly paths: SamplePaths;
  /** The predicted H2², whose square root is drawn as a line. Infinite means unstable. */
  readonly predicted?: number;
}

const mostPaths = 5;

function pathCurves({ paths: { times, paths }, predicted = Infinity }: PathSet): Curve[] {
  const curves = paths.slice(0, mostPaths).map(({ path, norm }, index): Curve => ({
    label: `path ${path}`,
    color: palette.series[index],
    line: { width: 1 },
    opacity: 0.85,
    points: Array.from(norm, (size, sample): Point => [times[sample], size]),
  }));
  if (predicted === Infinity) return curves;
  const points = [times[0], times[times.length - 1]].map((time): Point => [
    time,
    Math.sqrt(predicted),
  ]);
  const label = "predicted root mean square, the H2 norm";
  return [...curves, { label, color: palette.ink, line: { width: 1.5, dash: "6,4" }, points }];
}

function remarks({ paths: { paths }, predicted }: PathSet): string {
  const overflows = paths.flatMap(({ overflowAt }) => overflowAt ?? []);
  return (
    (predicted === Infinity ? ": unstable in mean square" : "") +
    (overflows.length > 0
      ? `; a path overflowed at time ${formatNumber(Math.min(...overflows))}`
      : "")
  );
}

/** The axis that shows these curves: logarithmic where the peaks would flatten the rest. */
function sizeAxis(curves: readonly Curve[]): { log: boolean; low: number; peak: number } {
  const sizes = curves
    .flatMap(({ points }) => points.map(([, size]) => size))
    .filter((size) => size > 0 && size < Infinity)
    .sort((a, b) => a - b);
  const peak = sizes.at(-1) ?? 0;
  const log = peak > 100 * sizes[sizes.length >> 3];
  return { log, low: log ? sizes[0] : 0, peak };
}

/**
 * The size of the output along the first few paths of each set. The panels share their axes,
 * unless one set grows so far that it would flatten another.
 */
export function pathsFigure(
  sets: readonly PathSet[],
  { timeAxis = "Time", ...options }: FigureOptions & { readonly timeAxis?: string } = {},
): string {
  const width = panelWidth(options);
  const curves = sets.map(pathCurves);
  const x = curves.flat().flatMap(({ points }) => points.map(([time]) => time));
  const shared = sizeAxis(curves.flat());
  const own = curves.map(sizeAxis);
  const comparable = own.every(({ peak }) => 100 * peak >= shared.peak);
  const charts = sets.map((_, index): Chart => {
    const { log, low, peak } = comparable ? shared : own[index];
    return {
      curves: curves[index],
      xAxis: timeAxis,
      yAxis: "‖y‖, the size of the output",
      log,
      cover: { x, y: [low, peak] },
      width: options.width,
      height: sets.length > 1 ? 230 : undefined,
    };
  });
  const panels = linePanels(charts).flatMap((panel, index) => [
    textPanel(sets[index].name + remarks(sets[index]), width, "heading"),
    panel,
  ]);
  const keys = new Map(curves.flat().map((curve) => [curve.label, curve]));
  return frame([legendPanel([...keys.values()], width), ...panels], {
    title: "Sample paths",
    ...options,
  });
}
