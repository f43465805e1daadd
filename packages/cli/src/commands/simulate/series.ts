import type { Timeline } from "@bilin/engine/internal";
import { writeCsv } from "@bilin/graph";

/** One row for each time of each timeline, in pieces, since there may be many. */
export function* timelineCsv(timelines: readonly Timeline[], axis: string): Generator<string> {
  const [first] = timelines;
  const titles = first.columns.map(([title]) => title);
  yield writeCsv([...(first.side.name ? ["system"] : []), axis, ...titles], []);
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
