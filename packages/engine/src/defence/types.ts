/** How a selection does when one assumption is changed. */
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
