import type { ScaleOptions } from "@observablehq/plot";
import { formatExponential } from "../exponential.js";
import { digitsApart, formatNumber } from "../format.js";
import { fontSize } from "../svg/frame.js";
import { textWidth } from "../svg/text.js";

export interface Axis {
  readonly options: ScaleOptions & { readonly domain: readonly [number, number] };
  /** For Plot's axis mark. Its `tickFormat` would blank some labels of a log scale. */
  readonly labels: { readonly ticks: number[]; readonly text: (tick: number) => string };
  /** The width of the longest tick label. */
  readonly labelWidth: number;
}

interface AxisSettings {
  readonly log?: boolean;
  /** A square-root scale, for values from 0 up. */
  readonly root?: boolean;
  /** Whether ticks fall on whole numbers only. */
  readonly whole?: boolean;
  /** Whether the axis ends at the values rather than at round numbers beyond them. */
  readonly tight?: boolean;
  readonly tickCount: number;
}

function linearTicks(low: number, high: number, { tickCount, whole }: AxisSettings): number[] {
  const rough = Math.max((high - low) / tickCount, whole ? 1 : 0);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= 0.8 * rough) ?? 10);
  const first = Math.floor(low / step + 1e-6);
  const count = Math.ceil(high / step - 1e-6) - first + 1;
  return Array.from({ length: count }, (_, index) => (first + index) * step);
}

function logTicks(low: number, high: number, { tickCount }: AxisSettings): number[] {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const stride =
    [1, 2, 5, 10, 20, 50].find((decades) => decades * (tickCount + 3) >= last - first) ?? 100;
  const factors = Math.log10(high / low) < tickCount / 2.5 ? [1, 2, 5] : [1];
  const ticks: number[] = [];
  for (
    let exponent = stride * Math.floor(first / stride);
    exponent < last + stride;
    exponent += stride
  ) {
    ticks.push(...factors.map((factor) => Number(`${factor}e${exponent}`)));
  }
  return ticks
    .filter((_, index) => !(ticks[index + 1] <= low) && !(ticks[index - 1] >= high))
    .map((tick) => Math.max(1e-300, Math.min(tick, 1e300)));
}

/** Those of 1, 2, 5, 10, … that lie far enough apart on a square-root scale, and 0. */
function rootTicks(_low: number, high: number, { tickCount, whole }: AxisSettings): number[] {
  const leastGap = (0.55 * Math.sqrt(high)) / tickCount;
  const ticks = [0];
  for (const tick of logTicks(high / 1000, high, { tickCount: 100 })) {
    const gap = Math.sqrt(tick) - Math.sqrt(ticks[ticks.length - 1]);
    if (gap >= leastGap && (!whole || tick >= 1)) ticks.push(tick);
  }
  return ticks;
}

const ticksByScale = { linear: linearTicks, log: logTicks, sqrt: rootTicks };

function scaleOf({ log, root }: AxisSettings): keyof typeof ticksByScale {
  if (log) return "log";
  return root ? "sqrt" : "linear";
}

/** Whether an axis can show the value. */
export function isDrawable(value: number, log = false): boolean {
  return Math.abs(value) < 1e300 && (!log || value > 1e-300);
}

/**
 * An axis that covers `values`. The ticks are chosen here, since the margins depend on their
 * labels, and those may need ten digits: at light noise H2² varies in its seventh.
 */
export function axisFor(values: readonly number[], settings: AxisSettings): Axis {
  const drawable = values.filter((value) => isDrawable(value, settings.log));
  let low = drawable.reduce((a, b) => Math.min(a, b), drawable[0] ?? 1);
  let high = drawable.reduce((a, b) => Math.max(a, b), low);
  // Twelve digits of a label could not tell ticks this close apart.
  if (high - low <= 1e-9 * Math.abs(high)) {
    [low, high] = high === 0 ? [0, 1] : [low - Math.abs(low) / 2, high + Math.abs(high) / 2];
  }
  const round = ticksByScale[scaleOf(settings)](low, high, settings);
  const domain = settings.tight
    ? ([low, high] as const)
    : ([round[0], round.at(-1) ?? high] as const);
  const slack = 1e-9 * (high - low);
  const ticks = settings.tight ? round.filter((t) => t >= low - slack && t <= high + slack) : round;
  const digits = digitsApart(ticks);
  const exponential = ticks.some((tick) => formatNumber(tick, digits).includes("e"));
  const text = (tick: number): string =>
    exponential && tick !== 0 ? formatExponential(tick, digits) : formatNumber(tick, digits);
  return {
    options: { type: scaleOf(settings), domain, ticks, label: null },
    labels: { ticks, text },
    labelWidth: Math.ceil(Math.max(0, ...ticks.map((tick) => textWidth(text(tick), fontSize)))),
  };
}
