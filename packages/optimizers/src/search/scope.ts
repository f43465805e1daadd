import type { Objective } from "@bilin/lyapunov";
import type { Context } from "../contract.js";

/** The part of an optimizer's context that the searches need. The host has one too. */
export type Scope = Pick<
  Context,
  | "objective"
  | "candidates"
  | "costs"
  | "reuse"
  | "pause"
  | "expired"
  | "overdue"
  | "progress"
  | "signal"
>;

/** A set of protected channels, with its ρ less the floor: infinite when it is unstable. */
export interface Candidate {
  readonly channels: readonly number[];
  readonly excess: number;
}

export function solveCandidate(objective: Objective, channels: readonly number[]): Candidate {
  return { channels, excess: objective.start(channels, { steps: 0 }).excess };
}

/** A fresh solve costs about as much as this many steps. */
export const STEPS_PER_SOLVE = 8;

/** The side d of the matrices behind an objective: a step costs up to d², all gains d³ once. */
export function dimension(objective: Objective): number {
  const { channels, size: states } = objective.system;
  return channels.length + Math.min(states, 2 * channels.length);
}

/** On the Schur route, all gains cost about 100 times channels × states³. This is about a second. */
const MOST_SCHUR_SIZE = 2e7;

/** Whether each exact gain costs a solve of its own, and that solve is slow. */
export function hasDearGains(objective: Objective): boolean {
  const { method, size, system } = objective;
  if (method === "schur") return size * system.size ** 3 > MOST_SCHUR_SIZE;
  return objective.window !== undefined;
}

/** Whether the exact gains and harms of all channels cost too little to avoid. */
export function isSmall(objective: Objective): boolean {
  if (hasDearGains(objective)) return false;
  return objective.method === "schur" || dimension(objective) <= 600;
}

/** Counts multiply-adds against a limit. Unlike a clock, it stops a search at the same point each time. */
export class Allowance {
  private origin: number;

  constructor(
    private readonly objective: Objective,
    private readonly work: number,
  ) {
    this.origin = objective.work();
  }

  /** Counts work done outside the objective. */
  charge(work: number): void {
    this.origin -= work;
  }

  spent(): number {
    return this.objective.work() - this.origin;
  }

  left(): number {
    return this.work - this.spent();
  }
}
