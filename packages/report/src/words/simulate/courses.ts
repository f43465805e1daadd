// Results over time that need no sampling: the mean square, and the response to given signals.
import type { Side, SolvedMoments, SolvedResponse } from "@bilin/engine/internal";
import { formatNumber, plural } from "../../format.js";
import { sentences, type Account } from "../account.js";
import { tableOf, type Column } from "../blocks.js";
import { capitalized } from "../nouns.js";
import { formatAtMost } from "../numbers.js";
import { scenarioSentences, sizeCell, timeTitle } from "./measured.js";

/** A column with at most 11 evenly spaced of `count` values. Those past an overflow are missing. */
function courseColumn(title: string, values: Float64Array, count: number, side?: Side): Column {
  const shown = new Set(Array.from({ length: 11 }, (_, i) => Math.round((i * (count - 1)) / 10)));
  const cells = [...shown].map((at) => sizeCell(values[at] ?? Infinity, 6));
  return { header: sentences(title, side?.name), cells };
}

function onSide({ name }: Side, sentence: string): string {
  return capitalized(name ? `${name} protection, ${sentence}` : sentence);
}

export function momentsAccount({ model, chosen, sides, result }: SolvedMoments): Account {
  const { times } = result[result.length - 1];
  const limits = result.map(({ predicted, overflowAt }, at) => {
    const overflow =
      overflowAt === undefined ? "" : `, and overflows at time ${formatNumber(overflowAt)}`;
    const limit =
      predicted < Infinity
        ? `it tends to the H2² of ${formatNumber(predicted, 6)}.`
        : `it has no limit, since the system is unstable${overflow}.`;
    return onSide(sides[at], limit);
  });
  return {
    headline: "The exact mean square of the output, from rest at time 0",
    table: tableOf([
      courseColumn(timeTitle(model), times, times.length),
      ...result.map(({ meanSquare }, at) =>
        courseColumn("Mean of ‖y‖²", meanSquare, times.length, sides[at]),
      ),
    ]),
    findings: [scenarioSentences(model, chosen), sentences(...limits)].filter(Boolean),
  };
}

function responseSentences(side: Side, response: SolvedResponse["result"][number]): string {
  const { stable, peak, bound, signalNorms, volterra, overflowAt } = response;
  const errors = volterra.map(({ error }) => formatNumber(error, 3));
  const sizes = `L2 norms of ${formatNumber(signalNorms.attack)} for η and ${formatNumber(signalNorms.disturbance)} for v`;
  const outcome =
    overflowAt === undefined
      ? `the size ‖y‖ of the output peaks at ${formatNumber(peak)}.`
      : `the response or its series overflows at time ${formatNumber(overflowAt)}.`;
  return sentences(
    onSide(side, outcome),
    stable
      ? `Redmann's bound is ${formatAtMost(bound)}, from ${sizes}.`
      : "Redmann's bound does not apply, since the system is unstable in mean square.",
    `Term by term, the largest error of the Volterra series is ${errors.join(", ")}.`,
  );
}

export function responseAccount({ model, chosen, sides, result }: SolvedResponse): Account {
  const { times } = result[result.length - 1];
  const columns = result.flatMap(({ norm, volterra }, at) => [
    courseColumn("‖y‖", norm, times.length, sides[at]),
    courseColumn(
      `Volterra, ${plural(volterra.length, "term")}`,
      volterra[volterra.length - 1].norm,
      times.length,
      sides[at],
    ),
  ]);
  return {
    headline: "The response to the attack",
    table: tableOf([courseColumn(timeTitle(model), times, times.length), ...columns]),
    findings: [
      scenarioSentences(model, chosen),
      ...result.map((response, at) => responseSentences(sides[at], response)),
    ].filter(Boolean),
  };
}
