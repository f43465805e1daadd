import type { SolvedMoments, SolvedResponse, Timeline } from "@bilin/engine/internal";
import { plural, timeTitle } from "@bilin/report/internal/words";

/** A figure whose largest value is this many times its median gets a logarithmic axis. */
const WIDEST_LINEAR = 1000;

async function drawCurves(
  curves: readonly Timeline[],
  words: { title: string; xAxis: string; yAxis: string },
): Promise<string> {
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
  const log = sizes[sizes.length - 1] > WIDEST_LINEAR * sizes[sizes.length >> 1];
  return lineFigure(series, { ...words, log });
}

export function drawMoments({ model, sides, result }: SolvedMoments): Promise<string> {
  const curves = result.map(({ times, meanSquare, predicted }, at): Timeline => ({
    side: sides[at],
    times,
    columns: [
      ["mean square", meanSquare],
      ...(predicted < Infinity ? [["H2²", times.map(() => predicted)] as const] : []),
    ],
  }));
  return drawCurves(curves, {
    title: "The mean square over time",
    xAxis: timeTitle(model),
    yAxis: "Mean of ‖y‖²",
  });
}

export function drawResponse({ model, sides, result }: SolvedResponse): Promise<string> {
  const curves = result.map(({ times, norm, peak, bound, volterra }, at): Timeline => ({
    side: sides[at],
    times,
    columns: [
      ["response", norm],
      [`Volterra, ${plural(volterra.length, "term")}`, volterra[volterra.length - 1].norm],
      // A bound far above the response would flatten it.
      ...(bound <= 10 * peak ? [["Redmann's bound", times.map(() => bound)] as const] : []),
    ],
  }));
  const yAxis = "‖y‖, the size of the output";
  return drawCurves(curves, {
    title: "The response to the attack",
    xAxis: timeTitle(model),
    yAxis,
  });
}
