import {
  checkAssumption1,
  hurwitzTest,
  InputError,
  type Assumption1,
  type Evaluation,
  type HurwitzVerdict,
} from "@bilin/lyapunov";
import { slowestModes, type Mode } from "@bilin/lyapunov/internal";
import type { Model } from "@bilin/model";
import { variancesIfKnown } from "./outages/variances.js";

/** What `analyze` finds out about a model. */
export interface Findings {
  readonly evaluation: Evaluation;
  readonly drift: HurwitzVerdict;
  /** Undefined if the drift is unstable, or the check does not fit the system. */
  readonly assumption1?: Extract<Assumption1, { kind: "checked" }>;
  /** Under swing: the slowest oscillations, by rising frequency. */
  readonly modes?: readonly Mode[];
  /** By state. Undefined when unstable, and under outages on all but small networks. */
  readonly variances?: Float64Array;
  /** The watched states, by falling variance. Empty when unstable. */
  readonly states: readonly { readonly state: number; readonly variance: number }[];
  /** Where the noise makes it unstable: the channels that carry the load, by falling share. */
  readonly carriers: readonly { readonly channel: number; readonly share: number }[];
}

/** A swing drift has no cheap bound on its decay, and the dense one takes minutes on a large grid. */
const LARGEST_CHECKED_SWING = 300;

const MODES_LISTED = 10;

type Note = (note: string) => void;

function tryAssumption1({ system, outages }: Model, note: Note): Findings["assumption1"] {
  if (system.time === "discrete" || outages) return undefined;
  if (system.swing && system.size > LARGEST_CHECKED_SWING) return undefined;
  try {
    const verdict = checkAssumption1(system);
    return verdict.kind === "checked" ? verdict : undefined;
  } catch (error) {
    if (!(error instanceof InputError && error.code === "too-large")) throw error;
    note(`Assumption 1 was not checked. ${error.message}`);
    return undefined;
  }
}

/** Indices by falling value. Values that agree to ten digits keep the order of the file. */
function largestFirst(values: Float64Array): number[] {
  const rounded = values.map((value) => Number(value.toPrecision(10)));
  return [...values.keys()].sort((a, b) => rounded[b] - rounded[a]);
}

export function examine(model: Model, note: Note): Findings {
  const { objective } = model;
  const evaluation = objective.evaluate();
  const drift = hurwitzTest(model.system);
  const none = new Float64Array();
  const variances = evaluation.stable ? variancesIfKnown(model) : undefined;
  const watched = variances ? Float64Array.from(model.watchedStates, (i) => variances[i]) : none;
  const isNoisy = !model.outages && !evaluation.stable && evaluation.load < Infinity;
  const loadGradient = isNoisy ? objective.start().loadGradient() : none;
  return {
    evaluation,
    drift,
    assumption1: drift.hurwitz ? tryAssumption1(model, note) : undefined,
    ...(model.system.swing && { modes: slowestModes(model.system, MODES_LISTED) }),
    variances,
    states: largestFirst(watched).map((position) => ({
      state: model.watchedStates[position],
      variance: watched[position],
    })),
    carriers: largestFirst(loadGradient)
      .map((channel) => ({ channel, share: loadGradient[channel] / evaluation.load }))
      .filter(({ share }) => share > 1e-12),
  };
}
