import * as Plot from "@observablehq/plot";
import { palette } from "../palette.js";
import { frame, legendPanel, panelWidth, type FigureOptions } from "../svg/frame.js";
import type { Point } from "./line-options.js";
import { linePanels, type Curve } from "./line-panel.js";
import { budgetAxis } from "./sweep.js";

interface ReturnsOptions extends FigureOptions {
  /** What the budget counts. */
  readonly budgetLabel: string;
  /** A budget to mark with a vertical line. */
  readonly marker?: number;
}

function inPercent(points: readonly Point[]): Point[] {
  return points.map(([budget, share]) => [budget, 100 * share]);
}

/** The share of the avoidable damage that each budget removes, and the `limit` that none can pass. */
export function returnsFigure(
  found: readonly Point[],
  limit: readonly Point[],
  options: ReturnsOptions,
): string {
  const budgets = found.map(([budget]) => budget);
  const markers =
    options.marker === undefined ? [] : [Math.min(options.marker, ...budgets.slice(-1))];
  const curves: Curve[] = [
    {
      label: "best choice found",
      points: inPercent(found),
      color: palette.protected,
      line: { width: 2.4 },
      ...(found.length <= 30 && { shape: "circle", hollow: true, radius: 3 }),
    },
  ];
  if (limit.length > 0) {
    const line = { width: 1.2, dash: "1.5,2.5" };
    curves.push({ label: "proven limit", points: inPercent(limit), color: palette.ink, line });
  }
  const chart = {
    ...budgetAxis(budgets, options.budgetLabel),
    width: options.width,
    height: 280,
    curves,
    yAxis: "Damage removed (%)",
    underlay: {
      marks: [Plot.ruleX(markers, { stroke: palette.ink, strokeOpacity: 0.5 })],
      headroom: 0,
    },
  };
  const legend = legendPanel(curves.length > 1 ? curves : [], panelWidth(options));
  return frame([legend, ...linePanels([chart])], options);
}
