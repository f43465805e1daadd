// Whether a selection survives other assumptions.
import { ConvergenceError, InputError, type Evaluation } from "@bilin/lyapunov";
import type { Channel, Model } from "@bilin/model";
import { protect, type Selection } from "@bilin/optimizers";
import type { ProtectOptions } from "../options/index.js";
import type { Question } from "../question.js";
import { byImportance, SURVIVING_SHARE } from "../verdicts/robustness.js";
import { alternativesTo, changedModel, changeText, type Change } from "./alternatives.js";
import type { Defence, Outcome, Robustness } from "./types.js";

/** The methods that are quick enough to run again under each change, and may pick unlike the default. */
const HEURISTICS = [
  "greedy",
  "greedy-expose",
  "linearized",
  "local-search",
  "degree",
  "betweenness",
];

type Judgement = Omit<Robustness, "change" | "kept">;

interface Trial extends Robustness {
  /** The identities of what is chosen under the change. */
  readonly chosen: ReadonlySet<string>;
}

/** Equal for one purchase in two models of an input, in which its index may differ. */
function identity({ label, source, target, node }: Channel): string {
  return JSON.stringify([label, source, target, node]);
}

/** How close to the best a choice is proven to come, and how close to the best that was found. */
function outcomeAt(proven: number, found: number): Outcome {
  if (proven >= SURVIVING_SHARE) return "holds";
  return found < SURVIVING_SHARE ? "beaten" : "unproven";
}

/** Compares `own`, the result of the picks under a change, with the `best` choice found there. */
function judge(own: Evaluation, best: Selection): Judgement {
  const { before, after, lowerBound, floor, optimal } = best;
  if (!own.stable) return { share: null, outcome: "unstable" };
  if (!before.stable) {
    const ratio = Math.max(1, own.value / (optimal ? after.value : lowerBound));
    const outcome = outcomeAt(1 / ratio, after.value / own.value);
    return { share: null, ...(ratio < Infinity && { ratio }), outcome };
  }
  // Excesses over the floor keep the digits that the values lose.
  const reduction = before.excess - own.excess;
  const shareOf = (leastExcess: number): number => {
    const room = before.excess - leastExcess;
    const isAsGood = reduction >= room - before.excessError - own.excessError;
    return isAsGood ? 1 : Math.max(0, reduction / room);
  };
  const share = shareOf(optimal ? after.excess : Math.max(0, lowerBound - floor));
  return { share, outcome: outcomeAt(share, shareOf(after.excess)) };
}

/** Undefined where no protection can make the other model stable, or the search was stopped. */
async function trialOn(
  other: Model,
  picks: ReadonlySet<string>,
  { budget, method }: Selection,
  { threads, signal, progress, option, seed }: ProtectOptions,
): Promise<Omit<Trial, "change"> | undefined> {
  const search = { budget, seed, threads, signal, progress };
  // This is the very search that the user gets by adding the change, so that the picks are the same.
  const options = method === "auto" ? option : undefined;
  const best = await protect(other.objective, { ...search, options });
  if (best.kind === "unstable-drift" || best.interrupted) return undefined;
  const places = [...other.channels.keys()].filter((k) => picks.has(identity(other.channels[k])));
  const own = other.objective.evaluate(places);
  if (best.kind === "unstable") {
    if (own.stable) return { share: null, kept: picks.size, outcome: "unproven", chosen: picks };
    return { share: null, kept: 0, outcome: "over-budget", chosen: new Set() };
  }
  const repeated = HEURISTICS.includes(method)
    ? await protect(other.objective, { ...search, method, options: option })
    : best;
  const repicked = repeated.kind === "selected" ? repeated.protected : [];
  const chosen = new Set(repicked.map((channel) => identity(other.channels[channel])));
  const kept = [...picks].filter((pick) => chosen.has(pick)).length;
  return { ...judge(own, best), kept, chosen };
}

/** Undefined where the change does not fit this network, or leaves nothing to compare. */
async function tryChange(
  question: Question,
  model: Model,
  selection: Selection,
  change: Change,
  options: ProtectOptions,
): Promise<Trial | undefined> {
  const picks = new Set(selection.protected.map((channel) => identity(model.channels[channel])));
  let other: Model | undefined;
  try {
    const changed = await changedModel(question, model, change, options);
    other = changed.model;
    const trial = await trialOn(other, picks, selection, options);
    return trial && { change: changeText(changed.change), ...trial };
  } catch (error) {
    const isMisfit = error instanceof InputError && error.code !== "time-limit";
    if (isMisfit || error instanceof ConvergenceError) return undefined;
    throw error;
  } finally {
    other?.objective.dispose();
  }
}

/** Tries the selection under each alternative. */
export async function testRobustness(
  question: Question,
  model: Model,
  selection: Selection,
  options: ProtectOptions,
): Promise<Pick<Defence, "robustness" | "robust">> {
  const rows: Robustness[] = [];
  const choices: Trial["chosen"][] = [];
  const changes = alternativesTo(model);
  for (const [done, change] of changes.entries()) {
    const stage = `Trying ${changeText(change)}`;
    const progress = (): void => options.progress?.({ stage, done, total: changes.length });
    progress();
    const trial = await tryChange(question, model, selection, change, { ...options, progress });
    options.signal?.throwIfAborted();
    if (!trial) continue;
    const { chosen, ...row } = trial;
    rows.push(row);
    if (row.outcome !== "over-budget") choices.push(chosen);
  }
  const robust = selection.protected.map((channel) =>
    choices.every((chosen) => chosen.has(identity(model.channels[channel]))),
  );
  return {
    robustness: byImportance(rows, selection.protected.length),
    ...(choices.length > 0 && { robust }),
  };
}
