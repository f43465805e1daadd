import { ConvergenceError, type ObjectiveState } from "@bilin/lyapunov";
import { greedyPath } from "../search/greedy-path.js";
import { solveCandidate, type Scope } from "../search/scope.js";
import { STEPS_PER_SOLVE } from "../search/work.js";

/** A long run of selections is solved afresh this many times. */
const CHECKPOINTS = 4;
/** Steps that have drifted further than this from a fresh solve, relative to ρ, cannot be trusted. */
const DRIFT = 1e-8;

/** The excess of selection after selection, for a sweep. Neighbours are reached by steps. */
export class Tracker {
  private state?: ObjectiveState;
  private count = 0;

  /** For `total` selections, which are too many to solve one by one. */
  constructor(
    private readonly scope: Scope,
    private readonly total: number,
  ) {}

  excessOf(channels: readonly number[]): number {
    const { objective } = this.scope;
    const excess = this.stepTo(channels);
    this.count++;
    if (this.count % Math.ceil(this.total / CHECKPOINTS) !== 0) return excess;
    const fresh = solveCandidate(objective, channels).excess;
    if (fresh === excess || Math.abs(fresh - excess) <= DRIFT * (objective.floor + fresh)) {
      return fresh;
    }
    throw new ConvergenceError(
      `After ${this.count} budgets, updating gives an excess of ${excess} and solving ${fresh}. ` +
        `Sweep fewer budgets, so that each is solved afresh.`,
    );
  }

  private stepTo(channels: readonly number[]): number {
    const { objective, candidates } = this.scope;
    const path = greedyPath(this.scope);
    if (path.beginsWith(channels)) return path.excessAfter(this.scope, channels);

    const { state } = this;
    const wanted = new Set(channels);
    const added = channels.filter((channel) => !state?.isProtected(channel));
    const dropped = candidates.filter((k) => state?.isProtected(k) && !wanted.has(k));
    if (!state?.stable || added.length + dropped.length > STEPS_PER_SOLVE) {
      this.state = objective.start(channels, { steps: state ? this.total - this.count : 0 });
      return this.state.excess;
    }
    for (const channel of added) state.protect(channel);
    for (const channel of dropped) state.expose(channel);
    return state.excess;
  }
}
