import type { Objective } from "@bilin/lyapunov";
import { asSetFunction, type SetFunction } from "@bilin/lyapunov/internal";
import { wholeWindow } from "./host/form.js";

/** What a table or a figure beside an answer may spend on exact gains: a second or two. */
const MOST_WORK = 4e9;
/** A window over this many channels takes about as much. */
const MOST_WIDTH = 800;

/** Whether every channel's exact gain comes quickly. If not, a table or figure should take their ceilings. */
export function hasQuickGains(given: Objective | SetFunction): boolean {
  const objective = asSetFunction(given);
  if (objective.window) return (objective.channelCount ?? objective.size) <= MOST_WIDTH;
  return objective.workOf("allGains") <= MOST_WORK;
}

/** The exact gain of every channel that a stable selection leaves exposed. */
export function gainsAfter(
  given: Objective | SetFunction,
  channels: readonly number[],
): Float64Array {
  const objective = asSetFunction(given);
  const whole = wholeWindow(objective, MOST_WIDTH);
  try {
    return (whole ?? objective).start(channels).gains();
  } finally {
    whole?.dispose?.();
  }
}
