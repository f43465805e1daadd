import { momentTrajectory, type MomentTrajectory } from "@bilin/stochastic-sim";
import type { SimulateOptions } from "../options/index.js";
import type { Question } from "../question.js";
import { compared, plain } from "./scenario.js";
import type { Scenario, SolvedMoments, Timeline } from "./types.js";

/** Follows the exact mean square over time, from rest. */
export async function solveMoments(
  question: Question,
  scenario: Scenario,
  { duration, points, threads, signal, progress }: SimulateOptions,
): Promise<SolvedMoments> {
  const { model, calculus, sides } = scenario;
  const { system, objective, states } = model;
  const options = { calculus, duration, points, threads, objective, signal, progress };
  const result: MomentTrajectory[] = [];
  for (const side of sides) {
    result.push(await momentTrajectory(system, { ...options, protected: side.protected }));
  }
  const keys = result.map(({ predicted, times, meanSquare, overflowAt = null }) => ({
    stable: predicted < Infinity,
    overflowAt,
    ...plain({ predicted, times, meanSquare }),
  }));
  const timelines = (): Timeline[] =>
    result.map(({ times, meanSquare, moments }, at) => ({
      side: sides[at],
      times,
      columns: [
        ["meanSquare", meanSquare],
        ...states.map((name, i) => [`variance ${name}`, moments.map((P) => P.get(i, i))] as const),
      ],
    }));
  const answer = compared(scenario, question.notes(), keys);
  return { kind: "moments", ...scenario, answer, result, timelines };
}
