import { InputError, type Evaluation, type Objective } from "@bilin/lyapunov";
import { interactionsOf } from "@bilin/lyapunov/internal";
import type { Details } from "../../contract.js";
import type { Interruption, UnstableDrift } from "../../results.js";
import { Host, type GameSettings } from "../host.js";
import { reportAttack, solveAttack, type AttackStep, type ReportedAttack } from "./report.js";
import { AttackSearch } from "./search.js";
import { Targets, type AttackSurface, type NoisePart } from "./targets.js";
import { AttackWindow } from "./window.js";

export interface AttackSettings extends GameSettings {
  /** For each channel of the objective's system, its target. Default: each is a target of its own. */
  readonly parts?: readonly NoisePart[];
}

/** An attack, and what is proven of all others within its budget. */
export interface Attacked {
  readonly kind: "attacked";
  readonly method: string;
  readonly budget: number;
  readonly steps: readonly AttackStep[];
  /** With no attack, and under this one. */
  readonly before: Evaluation;
  readonly after: Evaluation;
  /** No attack within the budget has a greater ρ. Infinite unless all are proven stable. */
  readonly upperBound: number;
  /** (after − before) / (upperBound − before): 1 where the attack is optimal. */
  readonly certifiedShare: number;
  /** True only when proven. */
  readonly optimal: boolean;
  readonly details: Details;
  readonly interrupted?: Interruption;
}

/** Throws `InputError` unless an attacker's budget is a whole number. */
export function checkAttackSize(size: number): void {
  if (Number.isInteger(size) && size >= 0) return;
  const fault = `The attacker's budget is ${size}, and it counts edges.`;
  throw new InputError("bad-budget", `${fault} Give a whole number of 0 or more.`);
}

/** Undefined if the drift is unstable. */
export async function surfaceOf(
  objective: Objective,
  { settings: { progress } }: Host,
  parts: readonly NoisePart[] | undefined,
): Promise<AttackSurface | undefined> {
  const interactions = interactionsOf(objective);
  const { byChannel } = interactions;
  if (byChannel.floor === Infinity) return undefined;
  const own = parts ?? byChannel.system.channels.map((_, target) => ({ target, variance: 1 }));
  await byChannel.prepare?.([], { progress });
  progress?.({ stage: "Coupling the edges", done: 0, total: 1 });
  return { interactions, targets: new Targets(own) };
}

export function attackedOf(
  host: Host,
  window: AttackWindow,
  { steps, evaluation, harmBound, optimal }: ReportedAttack,
  facts: Pick<Attacked, "budget" | "details">,
): Attacked {
  const before = solveAttack(window, []);
  const interrupted = host.clock.interruption;
  return {
    kind: "attacked",
    method: host.strategy.name,
    ...facts,
    ...{ steps, before, after: evaluation, optimal },
    upperBound: optimal ? evaluation.value : before.value + harmBound,
    certifiedShare: optimal ? 1 : evaluation.excess / harmBound,
    ...(interrupted && !optimal && { interrupted }),
  };
}

/**
 * Finds the `budget` targets that make ρ greatest when they alone are exposed, and bounds what any others
 * could do. Purchases and their costs play no part. On a time limit or an abort it gives the best so far.
 *
 * Failure: `unstable-drift` if the system is unstable without noise. Throws `InputError` on bad settings
 * or a faulty strategy.
 */
export async function attack(
  objective: Objective,
  { budget, parts, ...settings }: AttackSettings & { readonly budget: number },
): Promise<Attacked | UnstableDrift> {
  checkAttackSize(budget);
  const host = new Host(settings);
  const surface = await surfaceOf(objective, host, parts);
  if (!surface) return { kind: "unstable-drift" };
  const size = Math.min(budget, surface.targets.count);
  const window = new AttackWindow(surface, size);
  const strengths = window.targets.full;
  const search = new AttackSearch(host, window, size, strengths);
  const { selection, details } = await host.play(search);
  const chosen = { targets: selection, harm: search.score(selection) };
  const reported = reportAttack(window, chosen, search.bound, strengths);
  return attackedOf(host, window, reported, { budget, details });
}
