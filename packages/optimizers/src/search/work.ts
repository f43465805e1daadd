// Work is counted in multiply-adds. Unlike a clock, that stops a search at the same point on any machine.
import type { SetFunction } from "@bilin/lyapunov/internal";

/** A fresh solve costs about as much as this many steps. */
export const STEPS_PER_SOLVE = 8;

/** The most work for which a search takes every gain of every state. Whole solves do more work a second. */
const MOST_FOR_ALL_GAINS = { byUpdates: 600 ** 3, bySolves: 2e9 };

/** A search's own loops over the channels take about as long, at each step, as this much work a channel. */
const BOOKKEEPING = 200;

/**
 * How a search gets exact gains: those of `all` channels at once; those of the leading channels in
 * `batches`, where gains share work; or `singly`, where each takes a long solve of its own.
 */
export function gainTactic(objective: SetFunction): "all" | "batches" | "singly" {
  const work = objective.workOf("allGains");
  if (objective.workOf("gain") < objective.workOf("value")) {
    return work <= MOST_FOR_ALL_GAINS.byUpdates ? "all" : "batches";
  }
  return work <= MOST_FOR_ALL_GAINS.bySolves ? "all" : "singly";
}

/** The work of choosing the next channel from known gains. */
export function workOfChoice({ size }: SetFunction): number {
  return BOOKKEEPING * size;
}

/** The work of choosing a channel and protecting or exposing it. */
export function workOfMove(objective: SetFunction): number {
  return Math.max(objective.workOf("step"), workOfChoice(objective));
}

/** Counts the work done from now on against a limit. */
export class Allowance {
  private origin: number;

  constructor(
    private readonly objective: SetFunction,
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
