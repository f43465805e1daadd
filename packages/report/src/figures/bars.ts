import * as Plot from "@observablehq/plot";
import { formatNumber } from "../format.js";
import { palette } from "../palette.js";
import {
  fontSize,
  frame,
  panelWidth,
  textPanel,
  type FigureOptions,
  type Panel,
} from "../svg/frame.js";
import { plotPanel } from "../svg/plot.js";
import { fitNames, fitText, textWidth } from "../svg/text.js";
import { axisFor, isDrawable } from "./axis.js";

export interface Bar {
  readonly label: string;
  /** An infinite value has no bar, and reads "unstable". */
  readonly value: number;
  /** If any bar is highlighted, the others take a second colour. */
  readonly highlight?: boolean;
  /** Shown at the bar's end. Default: the value. */
  readonly text?: string;
}

export interface BarOptions extends FigureOptions {
  /** What the values are. */
  readonly axis: string;
  /** A value that the axis reaches at least. */
  readonly max?: number;
}

export interface Group {
  readonly label: string;
  /** Infinite values are counted as unstable. */
  readonly values: readonly number[];
}

export interface SpreadOptions extends FigureOptions {
  readonly axis: string;
  readonly log?: boolean;
  /** Makes the axis run from 0 to at least this value, as for shares. */
  readonly max?: number;
}

interface Rows {
  readonly labels: readonly string[];
  /** What the marks write beyond the right end of the axis, at most. */
  readonly notes: readonly string[];
  readonly values: readonly number[];
  readonly rowHeight: number;
  readonly marks: readonly Plot.Markish[];
}

function widest(texts: readonly string[]): number {
  return Math.ceil(texts.reduce((most, text) => Math.max(most, textWidth(text, fontSize)), 0));
}

/** The width that a row's label may take. */
export function labelRoom(options: FigureOptions): number {
  return 0.45 * panelWidth(options);
}

/** Labelled rows over one value axis. Rows go by index, since labels may repeat. */
function rowsPanel(rows: Rows, options: SpreadOptions): Panel {
  const width = panelWidth(options);
  if (rows.labels.length === 0) return textPanel("There is nothing to show.", width);
  const labels = fitNames(rows.labels, labelRoom(options), fontSize);
  const marginLeft = widest(labels) + 10;
  const marginRight = Math.max(widest(rows.notes) + 8, 28);
  const room = width - marginLeft - marginRight;
  const { labelWidth } = axisFor(rows.values, { log: options.log, tickCount: 5 });
  const tickCount = Math.max(1, room / (1.6 * labelWidth + 40));
  const x = axisFor(rows.values, { log: options.log, tickCount });
  const axisLabel = fitText(options.axis + (options.log ? ", log scale" : ""), width, fontSize);
  const overhang = Math.max(0, (textWidth(axisLabel, fontSize) - room) / 2);
  const shift = Math.max(0, overhang - marginLeft) - Math.max(0, overhang - marginRight);
  return plotPanel({
    width,
    height: rows.labels.length * rows.rowHeight + 50,
    marginLeft,
    marginRight,
    marginTop: 6,
    marginBottom: 44,
    x: x.options,
    y: { type: "band", domain: [...labels.keys()], axis: null, padding: 0.25 },
    marks: [
      Plot.gridX(x.labels.ticks),
      Plot.axisX(x.labels),
      Plot.text(labels, {
        y: (_, row) => row,
        frameAnchor: "left",
        textAnchor: "end",
        dx: -8,
      }),
      Plot.text([axisLabel], { frameAnchor: "bottom", dx: shift, dy: 40 }),
      ...rows.marks,
    ],
  });
}

export function barPanel(bars: readonly Bar[], options: BarOptions): Panel {
  const lengths = bars.map(({ value }) => (isDrawable(value) ? value : 0));
  const notes = bars.map(
    ({ value, text }) => text ?? (value === Infinity ? "unstable" : formatNumber(value)),
  );
  const twoKinds = bars.some(({ highlight }) => highlight !== undefined);
  const y = [...bars.keys()];
  const fill = bars.map(({ highlight }) =>
    twoKinds && !highlight ? palette.exposed : palette.protected,
  );
  const marks = [
    Plot.barX(lengths, { y, fill }),
    Plot.text(notes, {
      x: lengths.map((length) => Math.max(length, 0)),
      y,
      textAnchor: "start",
      dx: 5,
    }),
  ];
  const labels = bars.map(({ label }) => label);
  return rowsPanel(
    { labels, notes, values: [0, options.max ?? 0, ...lengths], rowHeight: 22, marks },
    options,
  );
}

/** Horizontal bars, in the order given. */
export function barFigure(bars: readonly Bar[], options: BarOptions): string {
  return frame([barPanel(bars, options)], options);
}

/** A box for each group: its median, its quartiles, whiskers, and the values beyond them as dots. */
export function spreadFigure(groups: readonly Group[], options: SpreadOptions): string {
  const points = groups.flatMap(({ values }, row) =>
    values.filter((value) => isDrawable(value, options.log)).map((value) => ({ row, value })),
  );
  const notes = groups.map(({ values }) => {
    const unstable = values.filter((value) => value === Infinity).length;
    return unstable > 0 ? `  ${unstable} of ${values.length} unstable` : "";
  });
  const marks = [
    Plot.boxX(points, { x: "value", y: "row", fill: "#b9dcf2", stroke: palette.protected, r: 2.5 }),
    Plot.text(notes, {
      y: [...notes.keys()],
      frameAnchor: "right",
      textAnchor: "start",
      dx: 8,
      fill: palette.unstable,
    }),
  ];
  const labels = groups.map(({ label }) => label);
  const ends = options.max === undefined ? [] : [0, options.max];
  const values = [...ends, ...points.map(({ value }) => value)];
  return frame([rowsPanel({ labels, notes, values, rowHeight: 34, marks }, options)], options);
}
