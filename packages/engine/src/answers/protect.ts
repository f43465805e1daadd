import type { Model } from "@bilin/model";
import type { Details, Interruption, Reached, Selection, Unstabilized } from "@bilin/optimizers";
import type { Defence, Reasons, Robustness } from "../defence/types.js";
import { selectionVerdict, type Verdict } from "../verdicts/selection.js";
import {
  coveredEdges,
  finite,
  nodeAnswer,
  plainDetails,
  purchaseAnswer,
  standingOf,
  type BeyondHelp,
  type BusAnswer,
  type ModelAnswer,
  type PurchaseAnswer,
  type Standing,
} from "./common.js";

/** One purchase, and what it buys once those before it are made. */
export interface PickAnswer extends PurchaseAnswer {
  readonly cost: number;
  /** For a node or a group: the edges that it covers. */
  readonly edges?: readonly { readonly source: string; readonly target: string }[];
  /** The fall in `h2Squared`: 0 while the system stays unstable, null at the step that stabilises it. */
  readonly gain: number | null;
  /** The damage after this step. */
  readonly h2Squared: number | null;
  /**
   * Given where this step was not solved on its own: on a very large network, or after an
   * interruption. `gain` and `h2Squared` are then null. The estimates add up to the exact reduction.
   */
  readonly estimatedGain?: number | null;
  readonly estimatedH2Squared?: number | null;
  /** Whether it is also chosen under every change in `robustness`. */
  readonly robust?: boolean;
  readonly why?: Reasons;
}

/** A selection within the budget that leaves the system stable. */
export interface Protection extends ModelAnswer {
  readonly stable: true;
  readonly method: string;
  readonly budget: number;
  /** What the purchases cost together. */
  readonly cost: number;
  readonly protected: readonly PickAnswer[];
  readonly before: Standing;
  readonly after: Standing;
  /** The damage without any noise. */
  readonly noiseFree: number;
  /** The damage with everything protected, where protection leaves some noise. */
  readonly floor?: number;
  /** Covers the error of every `h2Squared`, as a share of it. */
  readonly relativeError: number;
  /** No selection within the budget has a smaller `h2Squared`. */
  readonly lowerBound: number;
  /** (before − after) / (before − lowerBound): 1 where nothing can be gained, null if unstable before. */
  readonly certifiedShare: number | null;
  /** True only when proven. */
  readonly optimal: boolean;
  readonly verdict: Verdict;
  readonly interrupted: Interruption | null;
  /** The method's own findings. */
  readonly details: Details;
  readonly relaxedValue?: Details[string];
  /** With `reach`: the target, and whether every smaller budget is proven to fall short of it. */
  readonly reach?: { readonly target: number | "stable"; readonly least: boolean };
  /** How this selection does under other assumptions, the one that matters most first. */
  readonly robustness?: readonly Robustness[];
  /** The nodes whose variance falls most, each with its share of the whole fall. */
  readonly beneficiaries?: readonly {
    readonly node: string;
    readonly label?: string;
    readonly bus?: BusAnswer;
    readonly share: number;
  }[];
  /** What would be bought next, and what it would gain. */
  readonly runnerUp?: PurchaseAnswer & {
    readonly label: string;
    readonly cost: number;
    readonly gain: number;
  };
}

/** No selection within the budget was found that makes the system stable. */
export interface Shortfall extends ModelAnswer {
  readonly stable: false;
  readonly cause: "noise";
  readonly method: string;
  readonly budget: number;
  readonly before: Standing;
  /** Whether it is proven that there is none. */
  readonly impossible: boolean;
  /** The cheapest stable selection found, and whether every smaller budget is proven impossible. */
  readonly needed: {
    readonly budget: number;
    readonly protected: readonly PurchaseAnswer[];
    readonly least: boolean;
  };
  readonly interrupted?: Interruption;
  readonly protected?: undefined;
}

/** `stable` tells whether there is a selection. */
export type ProtectAnswer =
  Protection | Shortfall | (BeyondHelp & { readonly needed: null; readonly protected?: undefined });

function defenceAnswer(model: Model, defence: Defence): Partial<Protection> {
  const { robustness, beneficiaries, runnerUp } = defence;
  const next = runnerUp && model.channels[runnerUp.channel];
  return {
    ...(robustness && { robustness }),
    ...(beneficiaries && {
      beneficiaries: beneficiaries.map(({ node, share }) => ({
        ...nodeAnswer(model, node),
        share,
      })),
    }),
    ...(next && {
      runnerUp: {
        ...purchaseAnswer(model, next),
        label: next.label,
        cost: next.cost,
        gain: runnerUp.gain,
      },
    }),
  };
}

export function protectionOf(
  start: ModelAnswer,
  model: Model,
  selection: Selection | Reached,
  defence: Defence,
): Protection {
  const { method, budget, cost, before, after, floor } = selection;
  const details = plainDetails(selection.details);
  // The search may have taken another route, whose floor differs from the model's by rounding.
  const leavesNoise = model.objective.floor !== model.noiseFree;
  const picks = selection.steps.map((step, position): PickAnswer => ({
    ...purchaseAnswer(model, model.channels[step.channel]),
    ...coveredEdges(model, model.channels[step.channel]),
    cost: step.cost,
    gain: finite(step.gain),
    h2Squared: finite(step.value),
    ...(step.estimatedGain !== undefined && {
      estimatedGain: finite(step.estimatedGain),
      estimatedH2Squared: finite(step.estimatedValue ?? NaN),
    }),
    ...(defence.robust && { robust: defence.robust[position] }),
    ...(defence.reasons && { why: defence.reasons[position] }),
  }));
  return {
    ...start,
    stable: true,
    ...{ method, budget, cost },
    protected: picks,
    before: standingOf(model, before),
    after: standingOf(model, after),
    noiseFree: model.noiseFree,
    ...(leavesNoise && { floor }),
    relativeError: Math.max(before.relativeError, after.relativeError),
    lowerBound: selection.lowerBound,
    certifiedShare: selection.certifiedShare,
    optimal: selection.optimal,
    verdict: selectionVerdict(model, selection, defence),
    interrupted: selection.interrupted ?? null,
    details,
    ...(details.relaxedValue !== undefined && { relaxedValue: details.relaxedValue }),
    ...("target" in selection && { reach: { target: selection.target, least: selection.least } }),
    ...defenceAnswer(model, defence),
  };
}

export function shortfallOf(start: ModelAnswer, model: Model, result: Unstabilized): Shortfall {
  const { method, budget, before, impossible, needed, interrupted } = result;
  const purchases = needed.protected.map((channel) =>
    purchaseAnswer(model, model.channels[channel]),
  );
  return {
    ...start,
    stable: false,
    cause: "noise",
    ...{ method, budget, before: standingOf(model, before), impossible },
    needed: { ...needed, protected: purchases },
    ...(interrupted && { interrupted }),
  };
}
