import type { Timeline } from "@bilin/engine/internal";
import { writeCsv } from "@bilin/graph";

/** One row for each time of each timeline, in pieces, since there may be many. */
export function* timelineCsv(timelines: readonly Timeline[]): Generator<string> {
  const [first] = timelines;
  const titles = first.columns.map(([title]) => title);
  yield writeCsv([...(first.side.name ? ["system"] : []), "time", ...titles], []);
  for (const { side, times, columns } of timelines) {
    const [[, { length }]] = columns;
    const rows = Array.from(times.subarray(0, length), (time, at) => [
      ...(side.name ? [side.name] : []),
      time,
      ...columns.map(([, values]) => values[at]),
    ]);
    // Without the empty line that stands for the header.
    yield writeCsv([], rows).slice(1);
  }
}

export interface Drawing {
  readonly title: string;
  readonly xAxis: string;
  readonly yAxis: string;
  readonly curves: readonly Timeline[];
}

export async function drawTimelines({ title, xAxis, yAxis, curves }: Drawing): Promise<string> {
  const { lineFigure } = await import("@bilin/report");
  const series = curves.flatMap(({ side, times, columns }) =>
    columns.map(([name, values]) => ({
      name: side.name ? `${name}, ${side.name}` : name,
      points: Array.from(times, (time, at) => [time, values[at]] as const),
    })),
  );
  const sizes = series
    .flatMap(({ points }) => points.map(([, size]) => size))
    .filter((size) => size > 0)
    .sort((a, b) => a - b);
  const log = sizes[sizes.length - 1] > 1000 * sizes[sizes.length >> 1];
  return lineFigure(series, { title, xAxis, yAxis, log });
}

/** The indices of at most 11 evenly spaced times, the first and the last among them. */
export function shownTimes({ length }: Float64Array): number[] {
  return [...new Set(Array.from({ length: 11 }, (_, i) => Math.round((i * (length - 1)) / 10)))];
}
