import type { Context, Details, OptionSpecs, OptionValues, ProofLimits } from "../contract.js";

/** Which edges to attack, what to protect against an attacker, or what to protect for several scenarios. */
export type GameQuestion = "attack" | "defence" | "hedge";

/** What the host's own search has found and proven. */
export interface GameProof {
  /** The best selection seen: the one given, unless the search met a better one. */
  readonly selection: readonly number[];
  /** No selection within the budget has a higher score. */
  readonly bound: number;
  readonly optimal: boolean;
}

type FromContext = "random" | "signal" | "progress" | "pause" | "expired";

/** All that a game strategy is given. It is the same for every question. */
export interface GameContext<Options = OptionValues<OptionSpecs>> extends Pick<
  Context,
  FromContext
> {
  readonly question: GameQuestion;
  /** What may be selected: the edges in an attack, and otherwise the purchases. */
  readonly candidates: readonly number[];
  /** What each costs, by its number. In an attack each costs 1. */
  readonly costs: readonly number[];
  readonly budget: number;
  readonly options: Options;
  /**
   * What the strategy makes as high as it can. For an attack, the rise in ρ, which is infinite where the
   * system is unstable. For a defence, minus that of the strongest attack that a quick search finds.
   * For a hedge, the least share, or a little less than 0 if a scenario is unstable.
   */
  readonly score: (selection: readonly number[]) => number;
  /** A good selection, found quickly. */
  readonly greedy: () => Promise<readonly number[]>;
  /** Searches from `selection`, and bounds every score. A second call carries on where the first stopped. */
  readonly prove: (selection: readonly number[], limits?: ProofLimits) => Promise<GameProof>;
}

/** What a game strategy returns. */
export interface GameAnswer {
  readonly selection: readonly number[];
  /** Passed on to the user as they are. */
  readonly details?: Details;
}

/** A search for `attack`, `hedge` and `protect` against an attacker. The host scores and bounds its answer. */
export interface GameStrategy<Specs extends OptionSpecs = OptionSpecs> {
  /** Lower-case letters, digits and hyphens. */
  readonly name: string;
  /** One line for the list of methods. */
  readonly summary: string;
  readonly apiVersion: 1;
  readonly options?: Specs;
  play(context: GameContext<OptionValues<Specs>>): GameAnswer | Promise<GameAnswer>;
}
