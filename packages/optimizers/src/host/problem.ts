import { InputError } from "@bilin/lyapunov";
import type { SetFunction } from "@bilin/lyapunov/internal";
import type { UnstableDrift } from "../results.js";
import { allChannels, totalCost } from "../search/budget.js";
import type { SearchProblem } from "../search/scope.js";
import type { Settings } from "../settings.js";

function shown(value: unknown): string {
  return typeof value === "string" ? `the text "${value}"` : String(value);
}

/** Throws `InputError` unless `value` is a finite number of 0 or more. */
export function checkAmount(code: string, what: string, value: number): void {
  if (Number.isFinite(value) && value >= 0) return;
  throw new InputError(code, `${what} is ${shown(value)}. Give a finite number of 0 or more.`);
}

/** Checks the settings and copies those that describe the problem. */
export function createProblem(objective: SetFunction, settings: Settings): SearchProblem {
  const { size } = objective;
  const { seed = 1, timeLimit = 0 } = settings;
  const costs = Array.from(settings.costs ?? objective.costs ?? new Array<number>(size).fill(1));
  const endpoints = settings.endpoints ?? objective.endpoints;
  const otherEdges = settings.otherEdges ?? objective.otherEdges ?? [];
  for (const [name, list] of Object.entries({ costs, endpoints })) {
    if (!list || list.length === size) continue;
    const message = `There are ${list.length} ${name} for ${size} channels. Give one for each.`;
    throw new InputError("bad-shape", message);
  }
  costs.forEach((cost, channel) => checkAmount("bad-cost", `The cost of channel ${channel}`, cost));
  if (totalCost(costs) > 1e300) {
    throw new InputError("bad-cost", "The costs add up to over 1e300. Give them in a larger unit.");
  }
  if (timeLimit !== Infinity) checkAmount("bad-time-limit", "The time limit", timeLimit);
  const { window = 1 } = settings;
  if (!Number.isInteger(window) || window < 1) {
    throw new InputError(
      "bad-window",
      `The window is ${shown(window)}. Give a whole number of channels.`,
    );
  }
  if (!Number.isSafeInteger(seed)) {
    throw new InputError("bad-seed", `The seed is ${shown(seed)}. Give a whole number.`);
  }
  const { describe, describeNode } = settings;
  const facts = { costs, endpoints, otherEdges, describe, describeNode };
  return { objective, candidates: allChannels(objective), ...facts };
}

/** The problem with lists of its own, so that an optimizer may sort them. */
export function copyOf(problem: SearchProblem): SearchProblem {
  const { candidates, costs, endpoints, otherEdges } = problem;
  return {
    ...problem,
    candidates: [...candidates],
    costs: [...costs],
    endpoints: endpoints?.slice(),
    otherEdges: [...otherEdges],
    window: problem.window?.slice(),
  };
}

/** The answer for an objective whose floor is infinite. */
export function beyondHelp(objective: SetFunction): UnstableDrift {
  if ((objective.noiseFree ?? Infinity) === Infinity) return { kind: "unstable-drift" };
  return { kind: "unstable-drift", remainingLoad: objective.load(allChannels(objective)) };
}
