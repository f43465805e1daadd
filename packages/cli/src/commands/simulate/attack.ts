import { attackResponse, type AttackResponse } from "@bilin/stochastic-sim";
import type { Output } from "../../io/output.js";
import type { Job } from "../../job.js";
import { counted, figure, paragraph } from "../../text/format.js";
import { table } from "../../text/table.js";
import type { SimulateFlags } from "./flags.js";
import { outputNames } from "./names.js";
import {
  scenarioJson,
  scenarioText,
  sidesOf,
  timeTitle,
  type Scenario,
  type Side,
} from "./scenario.js";
import { shownTimes, writeTimelines, type Timeline } from "./series.js";
import { bindSignals, type SignalTable } from "./signals.js";

interface Result extends AttackResponse {
  readonly side: Side;
  readonly stable: boolean;
}

function responseJson(result: Result): object {
  const { stable, peak, bound, signalNorms, overflowAt = null, times, norm, volterra } = result;
  return {
    ...{ stable, peak, bound, signalNorms, overflowAt, times: [...times], norm: [...norm] },
    volterra: volterra.map(({ error, norm }, at) => ({ terms: at + 1, error, norm: [...norm] })),
  };
}

function responseText(
  { side, stable, times, norm, peak, bound, signalNorms, volterra, overflowAt }: Result,
  timeColumn: string,
): (string | undefined)[] {
  const errors = volterra.map(({ error }) => figure(error, 3));
  const series = volterra[volterra.length - 1];
  const sizes = `L2 norms of ${figure(signalNorms.attack)} for η and ${figure(signalNorms.disturbance)} for v`;
  return [
    side.name && `${side.name === "before" ? "Before" : "After"} protection:`,
    table(shownTimes(times), [
      { title: timeColumn, cell: (at) => figure(times[at]) },
      { title: "‖y‖", cell: (at) => figure(norm[at], 5) },
      {
        title: `Volterra, ${counted(volterra.length, "term")}`,
        cell: (at) => figure(series.norm[at], 5),
      },
    ]),
    paragraph(
      overflowAt === undefined
        ? `The size ‖y‖ of the output peaks at ${figure(peak)}.`
        : `The response or its series overflows at time ${figure(overflowAt)}.`,
      stable
        ? `Redmann's bound is ${figure(bound)}, from ${sizes}.`
        : "Redmann's bound does not apply, since the system is unstable in mean square.",
      `Term by term, the largest error of the Volterra series is ${errors.join(", ")}.`,
    ),
  ];
}

export async function runAttack(
  job: Job,
  flags: SimulateFlags,
  scenario: Scenario,
  signals: SignalTable,
  outputs: readonly Output[],
): Promise<void> {
  const { system, objective } = scenario.model;
  const breaks = [...signals.times];
  const { duration = breaks[breaks.length - 1], points, terms, threads } = flags;
  const options = {
    ...bindSignals(signals, scenario.model),
    breaks,
    duration,
    points,
    terms,
    threads,
    objective,
    progress: job.progress,
  };
  const results: Result[] = [];
  for (const side of sidesOf(scenario)) {
    const response = await attackResponse(system, { ...options, protected: side.protected });
    results.push({ ...response, side, stable: objective.value(side.bought) < Infinity });
  }
  job.print({
    json: () => scenarioJson(scenario, results.map(responseJson)),
    text: () => [
      ...scenarioText(scenario),
      ...results.flatMap((result) => responseText(result, timeTitle(scenario))),
    ],
  });

  const names = outputNames(scenario.model);
  const data = results.map(({ side, times, norm, bound, volterra, outputs }): Timeline => ({
    side,
    times,
    columns: [
      ["norm", norm],
      ["bound", times.map(() => bound)],
      ...volterra.map(({ norm }, at) => [`volterra ${at + 1}`, norm] as const),
      ...outputs.map((y, i) => [`y ${names[i]}`, y] as const),
    ],
  }));
  const curves = results.map(({ side, times, norm, peak, bound, volterra }): Timeline => ({
    side,
    times,
    columns: [
      ["response", norm],
      [`Volterra, ${counted(volterra.length, "term")}`, volterra[volterra.length - 1].norm],
      // A bound far above the response would flatten it.
      ...(bound <= 10 * peak ? [["Redmann's bound", times.map(() => bound)] as const] : []),
    ],
  }));
  await writeTimelines(job, outputs, data, {
    title: "The response to the attack",
    xAxis: timeTitle(scenario),
    yAxis: "‖y‖, the size of the output",
    curves,
  });
}
