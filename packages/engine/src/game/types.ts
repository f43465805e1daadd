// What the game's three questions take and give. Every answer and result is plain data.
import type { Channel, Model, OptionsOf } from "@bilin/model";
import type { Details, Interruption, UnstableDrift } from "@bilin/optimizers";
import type {
  Attacked,
  Defended,
  Destabilized,
  Hedged,
  Unhedged,
  Unshakable,
} from "@bilin/optimizers/internal";
import type {
  BeyondHelp,
  ModelAnswer,
  PurchaseAnswer,
  SettingsAnswer,
  Standing,
} from "../answers/common.js";
import type { NetworkInput } from "../input.js";
import type { ModelOptions, WrittenSettings } from "../options/index.js";
import type { ReadingOptions } from "../options/reading.js";
import type { Solved } from "../question.js";
import type { attackerTable, attackTable, GameOptions } from "./options.js";
import type { AttackVerdict, DefenceVerdict, HedgeVerdict } from "./verdicts.js";

/** What `attackNetwork` takes: `budget` or `reach`, and the model's settings. */
export interface AttackOptions extends ModelOptions, GameOptions, OptionsOf<typeof attackTable> {}

/** What `protectNetwork` takes against an attacker who shakes only some edges. */
export interface DefenceOptions extends ModelOptions, GameOptions, OptionsOf<typeof attackerTable> {
  readonly attacker: number;
}

/** One scenario of a hedge: the settings in which it differs from the question's own. */
export interface HedgeScenario extends WrittenSettings, ReadingOptions {
  /** Default: "scenario 1", and so on. */
  readonly name?: string;
  /** Another network. Its edges are matched with those of the others by their ends. */
  readonly network?: NetworkInput;
  /** Given for every scenario or for none. With it, the hedge makes the mean damage least. */
  readonly probability?: number;
}

/** What `hedgeNetwork` takes. */
export interface HedgeOptions extends ModelOptions, GameOptions {
  /** How many purchases to make, or their total cost where there are prices. */
  readonly budget?: number;
  /** A list, or a table's path or contents. Default: the assumptions that `protect` tests. */
  readonly scenarios?: readonly HedgeScenario[] | string | Uint8Array;
}

/** What every answer of the game says of its search. */
interface Searched {
  readonly method: string;
  readonly budget: number;
  /** True only when proven. */
  readonly optimal: boolean;
  readonly interrupted: Interruption | null;
  /** The method's own findings. */
  readonly details: Details;
  /** Covers the error of every `h2Squared`, as a share of it. */
  readonly relativeError: number;
}

/** One attacked edge, or group that shakes as one, and what it does once those before it are attacked. */
export interface AttackedEdge extends PurchaseAnswer {
  /** The rise in `h2Squared`. Null if it is infinite, or the step was not solved on its own. */
  readonly harm: number | null;
  readonly h2Squared: number | null;
}

/** An attack, and what is proven of all others. */
export interface StrongestAttack extends ModelAnswer, Searched {
  /** Whether the system stays stable under the attack. */
  readonly stable: boolean;
  readonly attacked: readonly AttackedEdge[];
  /** With no attack, and under this one. */
  readonly before: Standing;
  readonly after: Standing;
  /** No attack within the budget gives a greater `h2Squared`. Null unless all are proven stable. */
  readonly upperBound: number | null;
  /** (after − before) / (upperBound − before). */
  readonly certifiedShare: number;
  readonly verdict: AttackVerdict;
  /** With `reach`. No attack on fewer than `atLeast` edges is unstable; it is null if none at all is. */
  readonly reach?: {
    readonly target: "unstable";
    readonly reached: boolean;
    readonly atLeast: number | null;
  };
}

/** It has no `attacked` if the system is unstable even without noise. */
export type AttackAnswer = StrongestAttack | (BeyondHelp & { readonly attacked?: undefined });

/** Where the system stands under the strongest attack that was found on one defence. */
export interface StandingUnderAttack extends Standing {
  /** No attack on that defence gives a greater `h2Squared`. Null unless all are proven stable. */
  readonly upperBound: number | null;
  readonly attacked: readonly AttackedEdge[];
}

/** A purchase, with the edges that it covers if it is a node or a group. */
export interface GamePick extends PurchaseAnswer {
  readonly cost: number;
  readonly edges?: readonly { readonly source: string; readonly target: string }[];
}

/** A defence against an attacker who sees it, and then shakes `attacker` edges. */
export interface BestDefence extends ModelAnswer, Searched {
  /** False if no defence within the budget was found that keeps the system stable under every attack. */
  readonly stable: boolean;
  readonly attacker: number;
  readonly cost: number;
  /** Each with the damage under the strongest attack found, once it and those before it are bought. */
  readonly protected: readonly (GamePick & { readonly h2Squared: number | null })[];
  /** The attack on this defence. */
  readonly attacked: readonly AttackedEdge[];
  readonly before: StandingUnderAttack;
  readonly after: StandingUnderAttack;
  /** The damage without any attack. */
  readonly noiseFree: number;
  /** Every defence within the budget leaves an attack with at least this `h2Squared`. Null: an unstable one. */
  readonly lowerBound: number | null;
  /** (before − after.upperBound) / (before − lowerBound): 1 where nothing can be gained, null if unstable before. */
  readonly certifiedShare: number | null;
  /** The choice of `protect` without `attacker`, put to the same attacker. Null if it found no stable one. */
  readonly plain: (StandingUnderAttack & { readonly protected: readonly GamePick[] }) | null;
  /** Where `stable` is false: a budget at which a defence was found on which no unstable attack is known. */
  readonly needed?: { readonly budget: number };
  readonly verdict: DefenceVerdict;
}

/** It has no `protected` if the system is unstable even without noise. */
export type DefenceAnswer = BestDefence | (BeyondHelp & { readonly protected?: undefined });

/** How a hedge does in one scenario. Damages are in H2², and null where the system is unstable. */
export interface ScenarioAnswer {
  readonly name: string;
  /** Scaled so that they add up to 1. */
  readonly probability?: number;
  readonly model: SettingsAnswer;
  readonly before: number | null;
  readonly after: number | null;
  /** The damage under the best choice that was found for this scenario alone. */
  readonly best: number;
  /**
   * The hedge is proven to reach this share of the best reduction for this scenario alone. Where it is
   * unstable before, this is the least possible damage over the hedge's.
   */
  readonly share: number;
}

/** One choice for several scenarios. `network` and `model` are those of the first scenario. */
export interface Hedge extends ModelAnswer, Searched {
  /** Whether the choice leaves every scenario stable. */
  readonly stable: boolean;
  readonly cost: number;
  /** Each with the scenarios whose own best choice has it too. */
  readonly protected: readonly (GamePick & { readonly chosenIn: readonly string[] })[];
  readonly scenarios: readonly ScenarioAnswer[];
  /** The least of the scenarios' shares, and what no choice within the budget can pass. */
  readonly worstShare: number;
  readonly worstShareBound: number;
  /** With probabilities: the mean damage before and after, and what no choice can get below. */
  readonly meanBefore?: number | null;
  readonly meanH2Squared?: number;
  readonly lowerBound?: number;
  readonly certifiedShare?: number | null;
  readonly verdict: HedgeVerdict;
}

/** No choice within the budget was found that makes `scenario` stable, or all of them at once. */
export interface NoHedge extends ModelAnswer {
  readonly stable: false;
  readonly scenario: string | null;
  /** A budget that does. Null if none does. */
  readonly needed: { readonly budget: number } | null;
  readonly protected?: undefined;
}

/** It has no `protected` if a scenario cannot be made stable. */
export type HedgeAnswer = Hedge | NoHedge;

/** What a report needs to know of the model behind an attack. */
export interface Targeted {
  /** The load with every edge exposed, where the noise was assumed. */
  readonly load?: number;
  /** What each attacked target is, by its number. */
  readonly targets: Readonly<Record<number, Channel>>;
}

export type AttackResult = ((Attacked | Destabilized) & Targeted) | Unshakable | UnstableDrift;
export type DefenceResult =
  (Defended & Targeted & { readonly plain?: readonly number[] }) | UnstableDrift;

/** A scenario as a report names it. */
export interface NamedScenario {
  readonly name: string;
  readonly probability?: number;
  /** For an assumption that `protect` tests: the setting and its other value, such as "measure: flow". */
  readonly change?: string;
}

/** A purchase of a hedge. `channel` is its index in the first scenario's model, if that has it. */
export interface HedgePick {
  readonly label: string;
  readonly cost: number;
  readonly channel?: number;
}

export type HedgeResult = (Hedged | Unhedged) & {
  /** All that were given. An outcome's `scenario` is an index in them. */
  readonly named: readonly NamedScenario[];
  /** One for each of `protected`. */
  readonly picks: readonly HedgePick[];
  /** How many purchases were on offer, and whether they have prices. */
  readonly offered: number;
  readonly hasCosts: boolean;
};

/** `attack`, with the model and the result that the answer was made from. */
export type SolvedAttack = Solved<AttackAnswer, AttackResult>;
/** `protect` against an attacker, with the model and the result that the answer was made from. */
export type SolvedDefence = Solved<DefenceAnswer, DefenceResult>;

/** `hedge`, with the result that the answer was made from. */
export interface SolvedHedge {
  readonly answer: HedgeAnswer;
  /** That of the first scenario. Its objective may have been disposed of. */
  readonly model: Model;
  readonly result: HedgeResult;
}
