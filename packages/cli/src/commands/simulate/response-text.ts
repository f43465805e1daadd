import type { Side, SolvedResponse, Timeline } from "@bilin/engine/internal";
import { formatNumber, plural } from "@bilin/report/internal/words";
import { paragraph } from "../../text/format.js";
import { table } from "../../text/table.js";
import { timeTitle } from "./scenario-text.js";
import { shownTimes, type Drawing } from "./series.js";

function sideText(
  side: Side,
  {
    stable,
    times,
    norm,
    peak,
    bound,
    signalNorms,
    volterra,
    overflowAt,
  }: SolvedResponse["result"][number],
  timeColumn: string,
): (string | undefined)[] {
  const errors = volterra.map(({ error }) => formatNumber(error, 3));
  const series = volterra[volterra.length - 1];
  const sizes = `L2 norms of ${formatNumber(signalNorms.attack)} for η and ${formatNumber(signalNorms.disturbance)} for v`;
  return [
    side.name && `${side.name === "before" ? "Before" : "After"} protection:`,
    table(shownTimes(times), [
      { title: timeColumn, cell: (at) => formatNumber(times[at]) },
      { title: "‖y‖", cell: (at) => formatNumber(norm[at], 5) },
      {
        title: `Volterra, ${plural(volterra.length, "term")}`,
        cell: (at) => formatNumber(series.norm[at], 5),
      },
    ]),
    paragraph(
      overflowAt === undefined
        ? `The size ‖y‖ of the output peaks at ${formatNumber(peak)}.`
        : `The response or its series overflows at time ${formatNumber(overflowAt)}.`,
      stable
        ? `Redmann's bound is ${formatNumber(bound)}, from ${sizes}.`
        : "Redmann's bound does not apply, since the system is unstable in mean square.",
      `Term by term, the largest error of the Volterra series is ${errors.join(", ")}.`,
    ),
  ];
}

export function responseText(solved: SolvedResponse): (string | undefined)[] {
  return solved.result.flatMap((result, at) =>
    sideText(solved.sides[at], result, timeTitle(solved)),
  );
}

export function responseDrawing(solved: SolvedResponse): Drawing {
  const curves = solved.result.map(({ times, norm, peak, bound, volterra }, at): Timeline => ({
    side: solved.sides[at],
    times,
    columns: [
      ["response", norm],
      [`Volterra, ${plural(volterra.length, "term")}`, volterra[volterra.length - 1].norm],
      // A bound far above the response would flatten it.
      ...(bound <= 10 * peak ? [["Redmann's bound", times.map(() => bound)] as const] : []),
    ],
  }));
  const yAxis = "‖y‖, the size of the output";
  return { title: "The response to the attack", xAxis: timeTitle(solved), yAxis, curves };
}
