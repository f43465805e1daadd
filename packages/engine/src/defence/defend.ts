import { ConvergenceError, InputError } from "@bilin/lyapunov";
import type { Model } from "@bilin/model";
import type { Selection } from "@bilin/optimizers";
import type { ProtectOptions } from "../options/index.js";
import type { Question } from "../question.js";
import type { TimeLimit } from "../time-limit.js";
import { explainPicks } from "./reasons.js";
import { testRobustness } from "./robustness.js";
import type { Defence } from "./types.js";

const STOPPED = "The choice was not tested under other assumptions, since the work was stopped.";

/** Up to this many states and edges together, a defence takes a few seconds at most. */
function largestDefendedByDefault({ system, network, outages }: Model): number {
  // Swing has more assumptions to try and a longer set-up, above all for outages. A grid is tried under it.
  if (outages && (system.swing || network?.grid)) return 100;
  return system.swing ? 500 : 800;
}

function isBeyondTheSolver(error: unknown): error is Error {
  return (
    error instanceof ConvergenceError || (error instanceof InputError && error.code === "too-large")
  );
}

/** Tests and explains a selection, if that was asked for or is cheap. */
export async function defend(
  question: Question,
  model: Model,
  selection: Selection,
  options: ProtectOptions,
  clock: TimeLimit,
): Promise<Defence> {
  const isCheap = model.system.size + model.summary.edges <= largestDefendedByDefault(model);
  const isWanted = options.robustness ?? isCheap;
  const { before, after } = selection;
  const hasGained = !before.stable || after.excess < before.excess;
  if (!isWanted || selection.protected.length === 0 || !hasGained) return {};
  if (selection.interrupted) {
    if (options.robustness) question.note(STOPPED);
    return {};
  }
  const run = { ...options, ...clock.guard(options) };
  try {
    const explanation = explainPicks(model, selection);
    return { ...explanation, ...(await testRobustness(question, model, selection, run)) };
  } catch (error) {
    // The selection stands without its defence.
    if (options.signal?.aborted || clock.left() === 0) question.note(STOPPED);
    else if (isBeyondTheSolver(error))
      question.note(`The choice could not be explained. ${error.message}`);
    else throw error;
    return {};
  }
}
