import { momentTrajectory, type MomentTrajectory } from "@bilin/stochastic-sim";
import type { Output } from "../../io/output.js";
import type { Job } from "../../job.js";
import { figure, paragraph } from "../../text/format.js";
import { table } from "../../text/table.js";
import type { SimulateFlags } from "./flags.js";
import {
  scenarioJson,
  scenarioText,
  sidesOf,
  timeTitle,
  type Scenario,
  type Side,
} from "./scenario.js";
import { shownTimes, writeTimelines, type Timeline } from "./series.js";

interface Result extends MomentTrajectory {
  readonly side: Side;
}

function limitSentence({ side, predicted, overflowAt }: Result): string {
  const subjects = { before: "Before protection, it", after: "After protection, it" };
  const subject = side.name ? subjects[side.name] : "It";
  if (predicted < Infinity) return `${subject} tends to the H2² of ${figure(predicted, 6)}.`;
  const overflow = overflowAt === undefined ? "" : `, and overflows at time ${figure(overflowAt)}`;
  return `${subject} has no limit, since the system is unstable${overflow}.`;
}

export async function runMoments(
  job: Job,
  flags: SimulateFlags,
  scenario: Scenario,
  outputs: readonly Output[],
): Promise<void> {
  const { model, calculus } = scenario;
  const { duration, points, threads } = flags;
  const options = {
    calculus,
    duration,
    points,
    threads,
    objective: model.objective,
    progress: job.progress,
  };
  const results: Result[] = [];
  for (const side of sidesOf(scenario)) {
    results.push({
      side,
      ...(await momentTrajectory(model.system, { ...options, protected: side.protected })),
    });
  }
  const { times } = results[results.length - 1];
  job.print({
    json: () =>
      scenarioJson(
        scenario,
        results.map(({ predicted, times, meanSquare, overflowAt = null }) => ({
          ...{ stable: predicted < Infinity, predicted, overflowAt },
          ...{ times: [...times], meanSquare: [...meanSquare] },
        })),
      ),
    text: () => [
      ...scenarioText(scenario),
      table(shownTimes(times), [
        { title: timeTitle(scenario), cell: (at) => figure(times[at]) },
        ...results.map(({ side, meanSquare }) => ({
          title: `Mean of ‖y‖² ${side.name ?? ""}`.trim(),
          cell: (at: number) => (at < meanSquare.length ? figure(meanSquare[at], 6) : "overflow"),
        })),
      ]),
      paragraph(
        "This is the exact mean square of the output, from rest at time 0.",
        ...results.map(limitSentence),
      ),
    ],
  });

  const data = results.map(({ side, times, meanSquare, moments }): Timeline => ({
    side,
    times,
    columns: [
      ["meanSquare", meanSquare],
      ...model.states.map(
        (name, i) => [`variance ${name}`, moments.map((P) => P.get(i, i))] as const,
      ),
    ],
  }));
  const curves = results.map(({ side, times, meanSquare, predicted }): Timeline => ({
    side,
    times,
    columns: [
      ["mean square", meanSquare],
      ...(predicted < Infinity ? [["H2²", times.map(() => predicted)] as const] : []),
    ],
  }));
  await writeTimelines(job, outputs, data, {
    title: "The mean square over time",
    xAxis: timeTitle(scenario),
    yAxis: "Mean of ‖y‖²",
    curves,
  });
}
