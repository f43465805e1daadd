import type { Evaluation, Objective } from "@bilin/lyapunov";
import type { Details } from "../../contract.js";
import { checkAmount } from "../../host/problem.js";
import type { Interruption, UnstableDrift } from "../../results.js";
import { bestBy, costOf } from "../../search/budget.js";
import { checkAttackSize, surfaceOf, type AttackSettings } from "../attack/attack.js";
import { reportAttack, type AttackStep } from "../attack/report.js";
import { AttackWindow } from "../attack/window.js";
import { Host } from "../host.js";
import { DefenceSearch, type Tested } from "./search.js";

export interface DefendOptions extends AttackSettings {
  readonly budget: number;
  /** How many targets the attacker takes, once it has seen the defence. */
  readonly attacker: number;
  /** Another selection within the budget, to be put to the same attacker. */
  readonly rival?: readonly number[];
}

/** The strongest attack found on one defence. */
export interface Reply {
  readonly steps: readonly AttackStep[];
  readonly evaluation: Evaluation;
  /** No attack on that defence has a greater ρ. Infinite unless all are proven stable. */
  readonly upperBound: number;
  readonly optimal: boolean;
}

/** One purchase, and ρ under the strongest attack found once it and those before it are made. */
export interface DefenceStep {
  readonly channel: number;
  readonly cost: number;
  /** NaN where that attack was not searched for. */
  readonly value: number;
}

/** A defence. If `after` is unstable, none was found that keeps the system stable under every attack. */
export interface Defended {
  readonly kind: "defended";
  readonly method: string;
  readonly budget: number;
  readonly attacker: number;
  readonly cost: number;
  readonly protected: readonly number[];
  readonly steps: readonly DefenceStep[];
  readonly before: Reply;
  readonly after: Reply;
  readonly rival?: Reply;
  /** If `after` is unstable: the cost of a defence on which no unstable attack was found, if there is one. */
  readonly needed?: number;
  /** Every defence within the budget leaves an attack with at least this ρ. It may be infinite. */
  readonly lowerBound: number;
  /**
   * (before − `after.upperBound`) / (before − lowerBound): 1 where nothing can be gained, and null if an
   * attack on the undefended system makes it unstable.
   */
  readonly certifiedShare: number | null;
  /** True only when proven. */
  readonly optimal: boolean;
  readonly details: Details;
  readonly interrupted?: Interruption;
}

/** Up to this many purchases are put in order, which takes a reply for each pair of them. */
const MOST_ORDERED = 24;

/** Each next purchase is the one that leaves the weakest reply. Gives the harm of each reply. */
async function inOrder(
  host: Host,
  search: DefenceSearch,
  purchases: readonly number[],
): Promise<{ channel: number; harm: number }[]> {
  const steps: { channel: number; harm: number }[] = [];
  let pending = purchases.toSorted((a, b) => a - b);
  while (pending.length > 0 && purchases.length <= MOST_ORDERED && !host.clock.overdue()) {
    const done = steps.map(({ channel }) => channel);
    const scores = new Map(pending.map((next) => [next, search.score([...done, next])]));
    const channel = bestBy(pending, (next) => scores.get(next)!);
    steps.push({ channel, harm: -scores.get(channel)! });
    pending = pending.filter((other) => other !== channel);
    await host.clock.pause();
  }
  const rest = purchases.filter((purchase) => pending.includes(purchase));
  return [...steps, ...rest.map((channel) => ({ channel, harm: NaN }))];
}

/**
 * Chooses the purchases that leave the least ρ under the strongest attack on `attacker` targets, and bounds
 * that from both sides. On a time limit or an abort it gives the best so far.
 *
 * Failure: `unstable-drift` if the system is unstable without noise. Throws `InputError` on bad settings
 * or a faulty strategy.
 */
export async function defend(
  objective: Objective,
  { budget, attacker, rival, parts, ...settings }: DefendOptions,
): Promise<Defended | UnstableDrift> {
  checkAmount("bad-budget", "The budget", budget);
  checkAttackSize(attacker);
  const host = new Host(settings);
  const surface = await surfaceOf(objective, host, parts);
  if (!surface) return { kind: "unstable-drift" };
  const size = Math.min(attacker, surface.targets.count);
  const window = new AttackWindow(surface, size);
  const costs = Array.from(objective.costs ?? new Array<number>(objective.size).fill(1));
  const covers = objective.covers ?? costs.map((_, channel) => [channel]);
  const search = new DefenceSearch(host, window, { covers, costs, budget, size });
  if (rival) search.test(rival);

  const { selection, details } = await host.play(search);
  host.clock.startReport();
  const [undefended, chosen] = [await search.confirm([]), await search.confirm(selection)];
  const other = rival && (await search.confirm(rival));
  const steadied = chosen.attack.harm === Infinity ? await search.stabilize(selection) : undefined;
  const order = await inOrder(host, search, selection);
  const { floor } = surface.interactions.byChannel;
  const replyTo = ({ purchases, attack, bound }: Tested): Reply & { harmBound: number } => {
    const { cover } = search;
    cover.set(purchases);
    const reply = reportAttack(window, attack, bound, cover.strengths, cover.isExposed);
    return {
      ...reply,
      upperBound: reply.optimal ? reply.evaluation.value : floor + reply.harmBound,
    };
  };
  // An attack on the defence does at least as much without it.
  search.test([]);
  const before = replyTo(undefended);
  const after = replyTo({ ...chosen, bound: Math.min(chosen.bound, undefended.bound) });

  const [worst, left] = [before.evaluation, after.evaluation];
  const optimal = left.stable && after.optimal && search.isOptimal(chosen);
  const error = left.stable ? Math.abs(left.excess - chosen.attack.harm) + left.excessError : 0;
  const least = optimal
    ? left.excess
    : Math.max(0, Math.min(search.lowerBound, left.excess) - error);
  const share = optimal
    ? 1
    : Math.max(0, (worst.excess - after.harmBound) / (worst.excess - least));
  const interrupted = host.clock.interruption;
  return {
    kind: "defended",
    method: host.strategy.name,
    ...{ budget, attacker, before, after, optimal, details },
    cost: costOf(costs, selection),
    protected: order.map(({ channel }) => channel),
    steps: order.map(({ channel, harm }, at) => ({
      channel,
      cost: costs[channel],
      value: at === order.length - 1 ? left.value : floor + harm,
    })),
    ...(other && { rival: replyTo(other) }),
    ...(steadied && { needed: costOf(costs, steadied) }),
    lowerBound: optimal ? left.value : floor + least,
    certifiedShare: worst.stable ? share || 0 : null,
    ...(interrupted && !optimal && { interrupted }),
  };
}
