import type { Evaluation } from "@bilin/lyapunov";
import type { Model } from "@bilin/model";
import { accuracyNotes } from "../accuracy.js";
import { roundUp } from "../verdicts/digits.js";

/** The model of outages has an error of its own, beside which a smaller one of arithmetic does not show. */
const NOTABLE_ERROR = 1e-4;
/** Noise that is derived from failures has a load of about 2 × the share of time down × mttr × weight. */
const SUSPECT_LOAD = 2;

const SLOW_OUTAGES =
  "If this noise level was worked out from links that fail and are repaired, it does not describe them: " +
  "white noise stands only for changes that are much briefer than the network's response. Give the " +
  "failure data themselves, as `mtbf` or `failureRate`, with `mttr`.";

/** Notes on where a model stands: how many digits hold, and whether its noise looks like slow outages. */
export function standingNotes(model: Model, ...evaluations: readonly Evaluation[]): string[] {
  if (model.outages) {
    const { excess, excessError } = evaluations[0];
    const error = excessError / excess;
    if (!(excess > 0 && error > NOTABLE_ERROR)) return [];
    return [
      `The relative error of the damage from outages may reach ${roundUp(error, 1).toExponential()}. Accuracy is lost ` +
        "where repairs take many decades longer than the network needs to respond.",
    ];
  }
  const { noiseFrom, period } = model.settings;
  const isGiven = model.network && period === undefined && ["noise", "file"].includes(noiseFrom);
  const { load } = evaluations[0];
  const isSuspect = isGiven && load >= SUSPECT_LOAD && load < Infinity;
  return [...accuracyNotes(...evaluations), ...(isSuspect ? [SLOW_OUTAGES] : [])];
}
