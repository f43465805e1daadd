import type { Evaluation, Objective } from "@bilin/lyapunov";
import type { UnstableDrift } from "../../results.js";
import { Effort, Host } from "../host.js";
import { attackedOf, surfaceOf, type Attacked, type AttackSettings } from "./attack.js";
import { solveAttack, trimmed } from "./report.js";
import { AttackSearch } from "./search.js";
import type { AttackSurface } from "./targets.js";
import { AttackWindow, byShareOfLoad } from "./window.js";

/** The multiply-adds for dropping needless targets, and for the proof at each smaller size. */
const WORK = { trimming: 3e9, eachSize: 1e8 };
/** How often the targets are ranked anew, by the load of the best attack so far. */
const RANKINGS = 6;
/** Only instability is looked for, so every finite harm is ignored. */
const ANY_FINITE = Number.MAX_VALUE;

/** The smallest attack found that makes the system unstable. It is `optimal` if none is smaller. */
export interface Destabilized extends Attacked {
  /** Every attack on fewer targets than this is proven to leave the system stable. */
  readonly atLeast: number;
}

/** The system is stable even with every target attacked. */
export interface Unshakable {
  readonly kind: "unshakable";
  readonly method: string;
  /** With no attack, and with that one. */
  readonly before: Evaluation;
  readonly whole: Evaluation;
}

/** The shortest start of `order` that is unstable, by bisection. All of it must be. */
async function unstableStart(
  host: Host,
  order: readonly number[],
  isUnstable: (targets: readonly number[]) => boolean,
): Promise<number[]> {
  let [stable, unstable] = [0, order.length];
  while (unstable - stable > 1 && !host.clock.overdue()) {
    // Short attacks are cheap to solve, and usually enough.
    const count = Math.min(4 * stable + 4, (stable + unstable) >> 1);
    if (isUnstable(order.slice(0, count))) unstable = count;
    else stable = count;
    await host.clock.pause();
  }
  return order.slice(0, unstable);
}

/** Takes the targets that carry most of the load, and then again those that carry most of theirs. */
async function byLoad(host: Host, surface: AttackSurface): Promise<number[]> {
  const { full } = surface.targets;
  const all = [...full.keys()].filter((target) => full[target] > 0);
  const isUnstable = (some: readonly number[]): boolean => !solveAttack(surface, some).stable;
  let best = all;
  for (let round = 0; round < RANKINGS && !host.clock.overdue(); round++) {
    host.progress("Following the load", round, RANKINGS);
    const order = byShareOfLoad(surface, all, best);
    const shorter = order.slice(0, best.length - Math.min(round, 1));
    if (round > 0 && !isUnstable(shorter)) break;
    best = await unstableStart(host, shorter, isUnstable);
  }
  return best;
}

/** One more than the greatest size below `most` at which a short search proves every attack stable. */
async function provenNeed(host: Host, window: AttackWindow, most: number): Promise<number> {
  let [stable, unproven] = [0, most];
  while (unproven - stable > 1 && window.arena.outside && !host.clock.overdue()) {
    const size = (stable + unproven) >> 1;
    const search = new AttackSearch(host, window, size, window.targets.full, ANY_FINITE);
    const { bound } = await search.prove([], { work: WORK.eachSize });
    if (bound < Infinity) stable = size;
    else unproven = size;
  }
  return stable + 1;
}

/**
 * Finds the fewest targets that make the system unstable when they alone are exposed. The strategy is
 * asked for an attack on one target fewer than the best so far, until it finds none that is unstable.
 *
 * Failure: `unshakable` if no attack does it, and `unstable-drift` if none is needed.
 */
export async function destabilize(
  objective: Objective,
  { parts, ...settings }: AttackSettings,
): Promise<Destabilized | Unshakable | UnstableDrift> {
  const host = new Host(settings);
  const surface = await surfaceOf(objective, host, parts);
  if (!surface) return { kind: "unstable-drift" };
  const { interactions, targets } = surface;
  const whole = interactions.byChannel.evaluate();
  if (whole.stable) {
    return {
      kind: "unshakable",
      method: host.strategy.name,
      before: solveAttack(surface, []),
      whole,
    };
  }

  let best: readonly number[] = await byLoad(host, surface);
  const window = new AttackWindow(surface, best.length, best);
  const effort = new Effort(host.clock, { work: WORK.trimming }, () => window.work);
  const trim = (some: readonly number[]): readonly number[] =>
    trimmed(window, { targets: some, harm: Infinity }, targets.full, () => !effort.isSpent).targets;
  best = trim(best);
  let [details, isLeast] = [{}, best.length <= 1];
  while (!isLeast && !host.clock.expired()) {
    const search = new AttackSearch(host, window, best.length - 1, targets.full, ANY_FINITE);
    const answer = await host.play(search);
    details = answer.details;
    isLeast = search.bound < Infinity;
    if (search.score(answer.selection) < Infinity) break;
    // At a load within rounding of 1, the fresh solve has the last word.
    const smaller = trim(answer.selection);
    if (solveAttack(window, smaller).stable) break;
    best = smaller;
    isLeast = best.length <= 1;
  }

  const atLeast = isLeast ? best.length : await provenNeed(host, window, best.length);
  const steps = best.map((target) => ({ target, harm: NaN, value: NaN }));
  const optimal = atLeast === best.length;
  const reported = { steps, evaluation: solveAttack(window, best), harmBound: Infinity, optimal };
  const attacked = attackedOf(host, window, reported, { budget: best.length, details });
  return { ...attacked, certifiedShare: 1, atLeast };
}
