// A target is what an attacker counts as one: an edge, or a group of edges that shakes as one. Its
// strength multiplies its variance, and is 0 once it is out of reach. The harm of an attack is how far
// ρ rises above its noise-free value.

/** Some targets, and the harm that they do together: infinite if they make the system unstable. */
export interface Attack {
  readonly targets: readonly number[];
  readonly harm: number;
}

/** The attacks that take all of `fixed`, and otherwise only targets of `free`. */
export interface Branch {
  readonly fixed: readonly number[];
  readonly free: readonly number[];
}

/** An attack of a branch does at most `base` and the `parts` of the free targets that it takes. */
export interface Ceiling {
  /** Infinite where no bound was found. The parts then only say which targets matter most. */
  readonly base: number;
  /** In the order of `free`. */
  readonly parts: Float64Array;
}

/** The targets among which attacks are searched. `strengths` has an entry for every target. */
export interface Arena {
  readonly members: readonly number[];
  /**
   * The most that targets outside can add to an attack, for each of those that could add most, falling.
   * Undefined if there are some, and nothing is known of them.
   */
  readonly outside: readonly number[] | undefined;
  /** The multiply-adds spent so far. */
  readonly work: number;
  /** Those that the harm of a single target takes. */
  readonly workOfSolve: number;
  harm(targets: readonly number[], strengths: Float64Array): number;
  /** Strong attacks on `size` targets, found quickly, one by one. The first grow from the `favoured`. */
  guesses(size: number, strengths: Float64Array, favoured?: readonly number[]): Iterable<Attack>;
  /** A bound on the attacks of a branch that take `left` free targets. Any below `enough` will do. */
  ceiling(branch: Branch, left: number, strengths: Float64Array, enough: number): Ceiling;
}

export const NO_ATTACK: Attack = { targets: [], harm: 0 };
