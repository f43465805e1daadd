import type { Interactions } from "@bilin/lyapunov/internal";
import { rankBy } from "../../search/budget.js";
import type { Arena, Attack, Branch, Ceiling } from "./arena.js";
import type { Targets } from "./targets.js";

/** A guess is grown in at most this many steps, and then improved at most this often. */
const ROUNDS = { growing: 6, improving: 4 };
/** The last target of an attack is chosen by solving for each of at most this many. */
const MOST_TRIED = 64;

/**
 * For each of the `free` targets, the most that it adds to any attack that takes all of `fixed` and
 * otherwise only free ones. Undefined if they are unstable all together.
 *
 * The harm is a sum over the paths that noise takes through the channels. Each path that passes a free
 * target is charged half to the first such and half to the last, and counted with every one exposed.
 */
export function additions(
  interactions: Interactions,
  targets: Targets,
  { fixed, free }: Branch,
  strengths: Float64Array,
): Float64Array | undefined {
  const { leads } = targets;
  const few = targets.exposures(fixed, strengths);
  const all = targets.exposures([...fixed, ...free], strengths);
  const asLast = interactions.pathSums(few, all);
  const asFirst = asLast && interactions.pathSums(all, few);
  if (!asFirst) return undefined;
  return Float64Array.from(
    free,
    (t) => (strengths[t] * (asLast[leads[t]] + asFirst[leads[t]])) / 2,
  );
}

/** Solves the whole system for every attack. It serves where there are no pair terms, or too many. */
export class SolvingArena implements Arena {
  readonly members: readonly number[];
  readonly outside = [];
  readonly workOfSolve: number;
  work = 0;

  constructor(
    private readonly interactions: Interactions,
    private readonly targets: Targets,
  ) {
    this.workOfSolve = 2 * interactions.byChannel.workOf("value");
    this.members = [...targets.full.keys()];
  }

  harm(attacked: readonly number[], strengths: Float64Array): number {
    return this.solve(attacked, strengths).harm;
  }

  /** One attack: grown by the gradient, and then replaced by the steepest targets while that helps. */
  *guesses(size: number, strengths: Float64Array): Generator<Attack> {
    const exposed = this.members.filter((target) => strengths[target] > 0);
    let attack = this.solve([], strengths);
    while (attack.harm < Infinity && attack.targets.length < Math.min(size, exposed.length)) {
      const { targets, slopeOf } = attack;
      const order = new Set([...targets, ...rankBy(exposed, slopeOf)]);
      const count = Math.min(size, targets.length + Math.ceil(size / ROUNDS.growing));
      attack = this.solve([...order].slice(0, count), strengths);
    }
    yield { targets: attack.targets, harm: attack.harm };
    for (let round = 0; round < ROUNDS.improving && attack.harm < Infinity; round++) {
      const steepest = rankBy(exposed, attack.slopeOf).slice(0, size);
      const next = this.solve(steepest, strengths);
      if (next.harm <= attack.harm) return;
      attack = next;
      yield { targets: attack.targets, harm: attack.harm };
    }
  }

  ceiling(branch: Branch, left: number, strengths: Float64Array): Ceiling {
    const { fixed, free } = branch;
    const { harm: base, slopeOf } = this.solve(fixed, strengths);
    if (base < Infinity && left === 1 && free.length <= MOST_TRIED) {
      const harms = Float64Array.from(free, (target) => this.harm([...fixed, target], strengths));
      if (harms.includes(Infinity)) return { base: Infinity, parts: harms };
      return { base, parts: harms.map((harm) => Math.max(0, harm - base)) };
    }
    this.work += this.workOfSolve;
    const parts = additions(this.interactions, this.targets, branch, strengths);
    return parts ? { base, parts } : { base: Infinity, parts: Float64Array.from(free, slopeOf) };
  }

  private solve(
    attacked: readonly number[],
    strengths: Float64Array,
  ): Attack & { readonly slopeOf: (target: number) => number } {
    const { byChannel } = this.interactions;
    this.work += this.workOfSolve;
    const solved = byChannel.relaxed(this.targets.exposures(attacked, strengths));
    if (!solved.stable) return { targets: attacked, harm: Infinity, slopeOf: () => 0 };
    const slopeOf = (t: number): number => strengths[t] * solved.gradient[this.targets.leads[t]];
    return { targets: attacked, harm: solved.excess, slopeOf };
  }
}
