import type { Channel } from "../channel.js";

/** One of the links that an edge stands for: the edge itself, or one of its `parallel` rows. */
export interface Circuit {
  /** An index into the network's `edges`. */
  readonly edge: number;
  /** An index into that edge's `parallel`, or 0. */
  readonly row: number;
}

/** What lies apart from the main part of the network while some links are down. */
export interface Island {
  readonly nodes: number;
  /** What the lost links carried to it or from it, at a single operating point. For a grid it is in MW. */
  readonly power?: number;
  /** The load of a grid's buses in it, in MW. */
  readonly load?: number;
}

/** Links that go down together and are repaired together, independently of all others. */
export interface Failure {
  readonly circuits: readonly Circuit[];
  /** Failures a second, before any protection. */
  readonly rate: number;
  /** The mean time down, in seconds. */
  readonly repairTime: number;
  /** The share of these failures that protection prevents. */
  readonly efficacy: number;
  /** Whether the setting `protect` covers it. */
  readonly isProtected: boolean;
  /** The model's `channels` that protect it. */
  readonly purchases: readonly number[];
  /**
   * What one failure adds to the time integral of the squared output, recovery included. It may be
   * negative, and is infinite if the network runs away meanwhile. Undefined if it is listed apart: under
   * swing, where it splits the grid for more than a second.
   */
  readonly damage?: number;
  /** Given where it is listed apart. */
  readonly island?: Island;
}

/** Two failures that cut the network only together. */
export interface CuttingPair {
  /** Indices into `failures`. */
  readonly first: number;
  readonly second: number;
  /** What their overlaps add to ρ before any protection, beyond what each adds alone. Above 0. */
  readonly excess: number;
}

/** The failures of a model, and what they do. Plain data. */
export interface Outages {
  readonly failures: readonly Failure[];
  readonly pairs: readonly CuttingPair[];
  /** How many cutting pairs are not scored because they split a swing model for more than a second. */
  readonly pairsApart: number;
  /** How many more were too many to score, and what a sample says that they would add to ρ. */
  readonly pairsLeftOut: { readonly count: number; readonly excess: number };
  /** About what ρ would gain from nodes that lose three or more links at once, and so drift apart. */
  readonly isolations: number;
  /** Where what the model neglects may matter, a few sentences each. They are among the model's notes too. */
  readonly warnings: readonly string[];
  /** What could be protected, but is not among the model's `channels`, since no damage would be prevented. */
  readonly harmless: readonly HarmlessChannel[];
}

/** A purchase that would prevent no damage, with the scores that a ranking gives. None is above 0. */
export interface HarmlessChannel extends Channel {
  readonly scores: { readonly gain: number; readonly harm: number; readonly gradient: number };
}
