// Whether a selection survives other assumptions.
import { ConvergenceError, InputError } from "@bilin/lyapunov";
import {
  buildModel,
  type BuildOptions,
  type Channel,
  type Model,
  type ModelSettings,
} from "@bilin/model";
import { protect, type Selection } from "@bilin/optimizers";
import type { ModelOptions } from "../options/index.js";
import type { Question } from "../question.js";
import { alternativesTo, inputFor, type Change } from "./alternatives.js";
import type { Defence, Robustness } from "./types.js";

/** The search under each change gets this share of the default method's usual work. */
const EFFORT = 0.1;

interface Trial extends Robustness {
  /** The identities of what is chosen under the change. */
  readonly chosen: ReadonlySet<string>;
}

/**
 * The settings under a change. Another profile gives a noise scale another meaning, so where the
 * noise was given as a scale, it is the load that stays the same. The setting `load` cannot do that,
 * since it counts the edges that are protected already.
 */
async function changedSettings(
  { input, settings: given }: Question,
  change: Change,
  model: Model,
  solving: BuildOptions,
): Promise<ModelSettings> {
  const settings = { ...given, ...change };
  if (!("noiseProfile" in change) || given.noise === undefined) return settings;
  const load = model.load();
  if (!(load > 0 && load < 1)) return settings;
  const unit = await buildModel(input, { ...settings, noise: 1 }, solving);
  try {
    const unitLoad = unit.load();
    return unitLoad > 0 ? { ...settings, noise: Math.sqrt(load / unitLoad) } : settings;
  } finally {
    unit.objective.dispose();
  }
}

/**
 * The adjacency drift is unstable unless the decay outweighs the weights, so where the assumed decay
 * does not, this gives one that does.
 */
function dominantDecay({ network }: Model): number {
  const inflow = new Float64Array(network?.nodes.length ?? 0);
  for (const { source, target, directed, weight } of network?.edges ?? []) {
    inflow[target] += Math.abs(weight);
    if (!directed) inflow[source] += Math.abs(weight);
  }
  return Math.ceil(inflow.reduce((a, b) => Math.max(a, b), 0)) + 1;
}

/** Equal for one purchase in two models of an input, in which its index may differ. */
function identity({ label, source, target, node }: Channel): string {
  return JSON.stringify([label, source, target, node]);
}

function inWords(change: Change): string {
  return Object.entries(change)
    .map(([name, value]) => `${name}: ${String(value)}`)
    .join(", ");
}

async function judge(
  other: Model,
  picks: ReadonlySet<string>,
  budget: number,
  { threads, signal, progress }: ModelOptions,
): Promise<Omit<Trial, "change"> | undefined> {
  const search = { budget, options: { effort: EFFORT }, threads, signal, progress };
  const best = await protect(other.objective, search);
  if (best.kind !== "selected" || best.interrupted) return undefined;
  const own = [...other.channels.keys()].filter((k) => picks.has(identity(other.channels[k])));
  const { before, lowerBound, floor } = best;
  const after = other.objective.evaluate(own);
  const chosen = new Set(best.protected.map((channel) => identity(other.channels[channel])));
  const kept = [...picks].filter((pick) => chosen.has(pick)).length;
  if (!before.stable) return { share: null, kept, chosen };
  // Excesses over the floor keep the digits that the values lose.
  const least = best.optimal ? best.after.excess : Math.max(0, lowerBound - floor);
  const [reduction, room] = [before.excess - after.excess, before.excess - least];
  const isAsGood = reduction >= room - before.excessError - after.excessError;
  return { share: isAsGood ? 1 : Math.max(0, reduction / room), kept, chosen };
}

/** Undefined where the change does not fit this network, or leaves nothing to compare. */
async function tryChange(
  question: Question,
  model: Model,
  selection: Selection,
  change: Change,
  options: ModelOptions,
): Promise<Trial | undefined> {
  const { threads, signal, progress } = options;
  const solving = { threads, signal, progress, reuse: model.objective };
  const picks = new Set(selection.protected.map((channel) => identity(model.channels[channel])));
  let other: Model | undefined;
  try {
    const settings = await changedSettings(question, change, model, solving);
    other = await buildModel(inputFor(change, question.input, model), settings, solving);
    if (
      other.noiseFree === Infinity &&
      change.drift === "adjacency" &&
      settings.decay === undefined
    ) {
      const steadier = { ...change, decay: dominantDecay(model) };
      return await tryChange(question, model, selection, steadier, options);
    }
    const trial = await judge(other, picks, selection.budget, options);
    return trial && { ...trial, change: inWords(change) };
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
  options: ModelOptions,
): Promise<Pick<Defence, "robustness" | "robust">> {
  const trials: Trial[] = [];
  const changes = alternativesTo(model);
  for (const [done, change] of changes.entries()) {
    const stage = `Trying ${inWords(change)}`;
    const progress = (): void => options.progress?.({ stage, done, total: changes.length });
    progress();
    const trial = await tryChange(question, model, selection, change, { ...options, progress });
    options.signal?.throwIfAborted();
    if (trial) trials.push(trial);
  }
  const worstFirst = trials.toSorted((a, b) => (a.share ?? 0) - (b.share ?? 0) || a.kept - b.kept);
  const robust = selection.protected.map((channel) =>
    trials.every(({ chosen }) => chosen.has(identity(model.channels[channel]))),
  );
  return {
    robustness: worstFirst.map(({ change, share, kept }) => ({ change, share, kept })),
    ...(trials.length > 0 && { robust }),
  };
}
