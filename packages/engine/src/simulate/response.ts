import { attackResponse } from "@bilin/stochastic-sim";
import type { SimulateOptions } from "../options/index.js";
import type { Question } from "../question.js";
import { outputNames } from "./names.js";
import { compared, plain } from "./scenario.js";
import { bindSignals, type SignalTable } from "./signals.js";
import type { Scenario, SolvedResponse, Timeline } from "./types.js";

/** Follows the output under the signals of a table, from rest. */
export async function solveResponse(
  question: Question,
  scenario: Scenario,
  signals: SignalTable,
  options: SimulateOptions,
): Promise<SolvedResponse> {
  const { model, sides } = scenario;
  const { system, objective } = model;
  const breaks = [...signals.times];
  const {
    duration = breaks[breaks.length - 1],
    points,
    terms,
    threads,
    signal,
    progress,
  } = options;
  const following = {
    ...bindSignals(signals, model),
    ...{ breaks, duration, points, terms, threads, objective, signal, progress },
  };
  const result: SolvedResponse["result"][number][] = [];
  for (const side of sides) {
    const response = await attackResponse(system, { ...following, protected: side.protected });
    result.push({ ...response, stable: objective.value(side.bought) < Infinity });
  }
  const keys = result.map(({ stable, peak, bound, signalNorms, times, norm, ...rest }) => ({
    stable,
    overflowAt: rest.overflowAt ?? null,
    ...plain({ peak, bound, signalNorms, times, norm }),
    volterra: plain(rest.volterra.map((sum, at) => ({ terms: at + 1, ...sum }))),
  }));
  const timelines = (): Timeline[] => {
    const names = outputNames(model);
    return result.map(({ times, norm, bound, volterra, outputs }, at) => ({
      side: sides[at],
      times,
      columns: [
        ["norm", norm],
        ["bound", times.map(() => bound)],
        ...volterra.map((sum, term) => [`volterra ${term + 1}`, sum.norm] as const),
        ...outputs.map((values, i) => [`y ${names[i]}`, values] as const),
      ],
    }));
  };
  const answer = compared(scenario, question.notes(), keys);
  return { kind: "response", ...scenario, answer, result, timelines };
}
