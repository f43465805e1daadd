// An attack as it is reported: solved afresh, in order, and with its bound widened by the errors.
import type { Evaluation } from "@bilin/lyapunov";
import { bestBy } from "../../search/budget.js";
import type { Attack } from "./arena.js";
import type { AttackSurface } from "./targets.js";
import type { AttackWindow } from "./window.js";

/** The multiply-adds that putting an attack in order may take. */
const WORK_FOR_STEPS = 2e8;
/** Up to this many channels, an attack on a large network is solved on a window, which is exact for it. */
const MOST_IN_WINDOW = 500;
/** A proof counts only while the search and the fresh solve agree to this share of the harm. */
const AGREEMENT = 1e-5;

/** One attacked target, and what it does once those before it are attacked. */
export interface AttackStep {
  readonly target: number;
  /** The rise in ρ, and ρ after this step. Both are NaN where the step was not solved on its own. */
  readonly harm: number;
  readonly value: number;
}

export interface ReportedAttack {
  /** The most harmful first. */
  readonly steps: readonly AttackStep[];
  readonly evaluation: Evaluation;
  /** No attack does more harm than this, whatever the errors of the solves. */
  readonly harmBound: number;
  readonly optimal: boolean;
}

/** Solves the system with these channels exposed, and no others. */
function solveExposed({ interactions }: AttackSurface, exposed: readonly number[]): Evaluation {
  const { byChannel } = interactions;
  const all = [...Array(byChannel.size).keys()];
  if (!byChannel.window || exposed.length === 0 || exposed.length > MOST_IN_WINDOW) {
    const isExposed = new Set(exposed);
    return byChannel.evaluate(all.filter((channel) => !isExposed.has(channel)));
  }
  const small = byChannel.window(exposed, all);
  try {
    return small.evaluate();
  } finally {
    small.dispose();
  }
}

/** `isExposed` says which channels a defence has left. */
export function solveAttack(
  surface: AttackSurface,
  targets: readonly number[],
  isExposed: (channel: number) => boolean = () => true,
): Evaluation {
  const channels = targets.flatMap((target) => surface.targets.channels[target]);
  return solveExposed(surface, channels.filter(isExposed));
}

/** Each next step is the one that does most harm, for as long as that is affordable. */
function stepsOf(window: AttackWindow, attack: Attack, strengths: Float64Array): AttackStep[] {
  const { arena } = window;
  const { floor } = window.interactions.byChannel;
  const end = arena.work + WORK_FOR_STEPS;
  const steps: AttackStep[] = [];
  let [pending, harm] = [attack.targets.toSorted((a, b) => a - b), 0];
  while (pending.length > 0 && harm < Infinity) {
    const done = steps.map(({ target }) => target);
    const harms = new Map<number, number>();
    for (const target of pending) {
      if (arena.work < end) harms.set(target, arena.harm([...done, target], strengths));
    }
    if (harms.size < pending.length) break;
    const target = bestBy(pending, (next) => harms.get(next)!);
    steps.push({ target, harm: harms.get(target)! - harm, value: floor + harms.get(target)! });
    harm = harms.get(target)!;
    pending = pending.filter((other) => other !== target);
  }
  return [...steps, ...pending.map((target) => ({ target, harm: NaN, value: NaN }))];
}

/** An unstable attack without the targets that it does not need, tried from its last to its first. */
export function trimmed(
  { arena }: AttackWindow,
  attack: Attack,
  strengths: Float64Array,
  mayGoOn: () => boolean,
): Attack {
  let { targets } = attack;
  for (const target of attack.targets.toReversed()) {
    if (!mayGoOn()) break;
    const rest = targets.filter((other) => other !== target);
    if (arena.harm(rest, strengths) === Infinity) targets = rest;
  }
  return { targets, harm: Infinity };
}

/** `bound` is what the search proved of every attack against the same defence. */
export function reportAttack(
  window: AttackWindow,
  given: Attack,
  bound: number,
  strengths: Float64Array,
  isExposed?: (channel: number) => boolean,
): ReportedAttack {
  const end = window.work + WORK_FOR_STEPS;
  const attack =
    given.harm < Infinity ? given : trimmed(window, given, strengths, () => window.work < end);
  const evaluation = solveAttack(window, attack.targets, isExposed);
  const steps = stepsOf(window, attack, strengths);
  const { excess, excessError } = evaluation;
  if (!evaluation.stable) return { steps, evaluation, harmBound: Infinity, optimal: true };

  const error = Math.abs(excess - attack.harm) + excessError;
  const rounding = 4 * Number.EPSILON * evaluation.value;
  const optimal = bound <= attack.harm * (1 + 1e-9) && error <= AGREEMENT * excess + rounding;
  return {
    steps,
    evaluation,
    harmBound: optimal ? excess : Math.max(bound, excess) + error,
    optimal,
  };
}
