// What an attacker counts as one: an edge, or a group of edges that shakes as one.
import { InputError } from "@bilin/lyapunov";
import type { Channel, Model, ModelSettings } from "@bilin/model";
import type { AttackStep, NoisePart } from "@bilin/optimizers/internal";
import { finite, purchaseAnswer } from "../answers/common.js";
import type { AttackedEdge, Targeted } from "./types.js";

/** The settings that replace the white noise by outages. */
export const OUTAGE_SETTINGS = ["mtbf", "failureRate", "mttr"];

/** Throws `InputError` under outages, which leave an attacker no noise to shake. */
export function checkNoOutages(settings: ModelSettings): void {
  const given = OUTAGE_SETTINGS.find((name) => name in settings);
  if (given === undefined) return;
  throw new InputError(
    "bad-setting",
    `An attacker shakes edges with noise, and \`${given}\` replaces the noise by outages. ` +
      "Leave out the outages, or see `knockOut` of rank for the loss of single edges.",
  );
}

/** A model's targets, and the one that each channel of its system belongs to. */
export function targetsOf(model: Model): { targets: readonly Channel[]; parts?: NoisePart[] } {
  if (!model.noises) return { targets: model.channels };
  const targets = [...new Set(model.noises)].sort((a, b) => a.index - b.index);
  const numbers = new Map(targets.map((target, number) => [target, number]));
  const variances = model.noiseVariances();
  const parts = model.noises.map((noise, k) => ({
    target: numbers.get(noise)!,
    variance: variances[k],
  }));
  return { targets, parts };
}

/** The targets that these steps attack. */
export function targeted(
  model: Model,
  all: readonly Channel[],
  steps: readonly AttackStep[],
): Targeted {
  return {
    targets: Object.fromEntries(steps.map(({ target }) => [target, all[target]])),
    ...(model.settings.noiseFrom === "assumed" && { load: model.load() }),
  };
}

export function attackedEdges(
  model: Model,
  { targets }: Targeted,
  steps: readonly AttackStep[],
): AttackedEdge[] {
  const by = model.settings.sharedNoise ? model.settings.by : undefined;
  const byEdge = { ...model, settings: { ...model.settings, by } };
  return steps.map(({ target, harm, value }) => ({
    ...purchaseAnswer(byEdge, targets[target]),
    harm: finite(harm),
    h2Squared: finite(value),
  }));
}
