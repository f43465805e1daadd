/** How far a long call has come. `done` counts up to `total` within one `stage`. */
export interface Progress {
  readonly stage: string;
  readonly done: number;
  readonly total: number;
}

/** What every long call accepts. An aborted call throws the signal's reason. */
export interface RunOptions {
  readonly signal?: AbortSignal;
  readonly progress?: (progress: Progress) => void;
}

/** The routes that can be asked for by name. A route is one way to solve the equations. */
export const routeNames = ["ports", "schur", "sparse", "modal", "terms"] as const;

/**
 * A route. `ports` suits channels that touch few states, `sparse` such channels on very large networks,
 * `terms` many of them on a few thousand states, `modal` lightly damped oscillations, and `schur` dense channels.
 */
export type Method = (typeof routeNames)[number];

export interface SolveOptions extends RunOptions {
  /** The route. Default: the one with the least estimated cost. */
  readonly method?: Method;
  /** The most threads to use. Default: one per core. Results do not depend on it. */
  readonly threads?: number;
}
