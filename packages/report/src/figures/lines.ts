import { frame, legendPanel, panelWidth } from "../svg/frame.js";
import type { LineOptions, Point } from "./line-options.js";
import { curveStyle, linePanels } from "./line-panel.js";

export type { LineOptions, Point };

/** A curve. It breaks at a value that its axis cannot show. */
export interface Series {
  readonly name: string;
  readonly points: readonly Point[];
}

/** Curves over a shared x axis, with a legend. */
export function lineFigure(series: readonly Series[], options: LineOptions): string {
  const spacing = panelWidth(options) / Math.max(...series.map(({ points }) => points.length));
  const curves = series.map(({ name, points }, index) => ({
    label: name,
    points,
    ...curveStyle(index, series.length, spacing),
  }));
  return frame(
    [legendPanel(curves, panelWidth(options)), ...linePanels([{ ...options, curves }])],
    options,
  );
}
