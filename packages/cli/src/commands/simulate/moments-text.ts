import type { Side, SolvedMoments, Timeline } from "@bilin/engine/internal";
import { formatNumber } from "@bilin/report/internal/words";
import { paragraph } from "../../text/format.js";
import { table } from "../../text/table.js";
import { timeTitle } from "./scenario-text.js";
import { shownTimes, type Drawing } from "./series.js";

function limitSentence(
  side: Side,
  { predicted, overflowAt }: SolvedMoments["result"][number],
): string {
  const subjects = { before: "Before protection, it", after: "After protection, it" };
  const subject = side.name ? subjects[side.name] : "It";
  if (predicted < Infinity) return `${subject} tends to the H2² of ${formatNumber(predicted, 6)}.`;
  const overflow =
    overflowAt === undefined ? "" : `, and overflows at time ${formatNumber(overflowAt)}`;
  return `${subject} has no limit, since the system is unstable${overflow}.`;
}

export function momentsText(solved: SolvedMoments): string[] {
  const { result, sides } = solved;
  const { times } = result[result.length - 1];
  return [
    table(shownTimes(times), [
      { title: timeTitle(solved), cell: (at) => formatNumber(times[at]) },
      ...result.map(({ meanSquare }, side) => ({
        title: `Mean of ‖y‖² ${sides[side].name ?? ""}`.trim(),
        cell: (at: number) =>
          at < meanSquare.length ? formatNumber(meanSquare[at], 6) : "overflow",
      })),
    ]),
    paragraph(
      "This is the exact mean square of the output, from rest at time 0.",
      ...result.map((trajectory, at) => limitSentence(sides[at], trajectory)),
    ),
  ];
}

export function momentsDrawing(solved: SolvedMoments): Drawing {
  const curves = solved.result.map(({ times, meanSquare, predicted }, at): Timeline => ({
    side: solved.sides[at],
    times,
    columns: [
      ["mean square", meanSquare],
      ...(predicted < Infinity ? [["H2²", times.map(() => predicted)] as const] : []),
    ],
  }));
  const yAxis = "Mean of ‖y‖²";
  return { title: "The mean square over time", xAxis: timeTitle(solved), yAxis, curves };
}
