import type { FigureOptions } from "../svg/frame.js";

export type Point = readonly [x: number, y: number];

export interface LineOptions extends FigureOptions {
  readonly xAxis: string;
  readonly yAxis: string;
  /** Whether the y axis is logarithmic. */
  readonly log?: boolean;
}
