/**
 * Under a change, the picks are proven to stay close to the best (`holds`), or a clearly better
 * choice was found (`beaten`), or neither (`unproven`). Or they leave the system `unstable` where
 * another choice does not, or no stable choice was found within the budget (`over-budget`).
 */
export type Outcome = "holds" | "beaten" | "unproven" | "unstable" | "over-budget";

/** How a selection does when `change` is added to the question's options, and all else stays. */
export interface Robustness {
  /** The setting and its other value, such as "noiseProfile: weight". */
  readonly change: string;
  /**
   * The share of the best reduction under that change which this selection is proven to reach.
   * It is null where the change leaves the system unstable before protection.
   */
  readonly share: number | null;
  /** How many of the picks would be chosen under that change too. */
  readonly kept: number;
  /** In place of a null `share`, if the picks make it stable: H2² is at most this many times the least. */
  readonly ratio?: number;
  readonly outcome?: Outcome;
}

/** Why a purchase gains what it does: gain = noise × motion × reach − overlap. */
export interface Reasons {
  /** The variance of the noise that it removes. */
  readonly noise: number;
  /** The mean square of what that noise multiplies, such as the difference across an edge. */
  readonly motion: number;
  /** The damage that a push of unit variance there causes. */
  readonly reach: number;
  /** The part of its gain that the picks before it have taken already. */
  readonly overlap: number;
}

/** What helps a person to defend a selection. A part is missing where it was not worked out. */
export interface Defence {
  readonly robustness?: readonly Robustness[];
  /** For each pick, whether it is chosen under every change in `robustness`. */
  readonly robust?: readonly boolean[];
  /** For each pick. */
  readonly reasons?: readonly Reasons[];
  /** By falling share. `node` is an index. */
  readonly beneficiaries?: readonly { readonly node: number; readonly share: number }[];
  readonly runnerUp?: { readonly channel: number; readonly gain: number };
}
