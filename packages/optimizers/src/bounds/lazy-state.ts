import type { ObjectiveState } from "@bilin/lyapunov";

/** A state that is worked out only if some bound asks for it. */
export class LazyState {
  private state?: ObjectiveState;

  constructor(
    private readonly origin: LazyState | (() => ObjectiveState),
    private readonly exposed: readonly number[] = [],
  ) {}

  exposing(channels: readonly number[]): LazyState {
    return new LazyState(this, channels);
  }

  /** How many steps `get` would take now. */
  pendingSteps(): number {
    if (this.state) return 0;
    return (
      this.exposed.length + (this.origin instanceof LazyState ? this.origin.pendingSteps() : 0)
    );
  }

  get(): ObjectiveState {
    if (this.state) return this.state;
    const state = this.origin instanceof LazyState ? this.origin.get().fork() : this.origin();
    for (const channel of this.exposed) state.expose(channel);
    this.state = state;
    return state;
  }
}
