// R(X) solves the Lyapunov equation of the drift alone, and K is R from ports to ports. Whatever can
// multiply by K gets the load, the solves and the windows of loop/, and through them every optimizer.
import type { Workspace } from "@bilin/linalg";
import type { Pair } from "@bilin/linalg/internal";
import { mapSteps } from "../support/steps.js";
import type { BilinearSystem } from "../system/system.js";

/**
 * The entries of the symmetric P that a response keeps: its diagonal, and at least all that a channel
 * touches. A vector on them has coordinates in the orthonormal basis E_aa and (E_ab + E_ba) / √2.
 */
export interface Ports {
  readonly size: number;
  /** Each port's row and column. Those from `states` on belong to unknowns that the response added. */
  readonly first: Int32Array;
  readonly second: Int32Array;
  readonly states: number;
  /** The identity matrix of the states. */
  readonly identity: Float64Array;
  /** The entry of P that a coordinate of 1 stands for. */
  readonly entryPerCoordinate: Float64Array;
  /** Where the ports come from a sparse factor: each unknown's column, and each column's parent. */
  readonly eliminationTree?: { readonly position: Int32Array; readonly parent: Int32Array };
  /** The port of a row and a column, which must have one. */
  portAt(a: number, b: number): number;
}

/** A `rough` product is cheaper and has some five digits. Iterations correct it by `full` ones. */
export type Accuracy = "full" | "rough";

/** The relative errors of a product. */
export interface ResponseErrors {
  /** From the finite sum that stands for R, relative to the largest entries. */
  readonly truncation: number;
  readonly rounding: number;
  /** That of a rough product. Undefined if there is none, and a full one takes its place. */
  readonly rough?: number;
}

/** The ports of B Bᵀ and of Cᵀ C. */
export interface PortEnds {
  readonly input: Float64Array;
  readonly output: Float64Array;
  /** If a part of Cᵀ C lies off the ports, what the adjoint of R makes of that part. */
  readonly denseReadout?: Float64Array;
}

/** One way to apply K without forming it. */
export interface Response {
  readonly ports: Ports;
  /** Whether the drift, and with it K, is symmetric. */
  readonly symmetric: boolean;
  readonly errors: ResponseErrors;
  /** Holds the vectors of iterations. It has one thread. */
  readonly workspace: Workspace;
  /** Multiply-adds so far. */
  readonly work: number;
  /** K I by a full product, if that is at hand. It must not be changed. */
  readonly identityImage?: Float64Array;
  /** The multiply-adds of one product. */
  workOf(accuracy: Accuracy): number;
  /**
   * K x, or Kᵀ x for the `adjoint`. An iteration gives the `result` to write to: new vectors of this size
   * set off the garbage collector, which then takes a core from the products.
   */
  apply(
    x: Float64Array,
    accuracy: Accuracy,
    adjoint?: boolean,
    result?: Float64Array,
  ): Float64Array;
  /** `apply`, yielding the share done wherever a long product may pause. */
  applySteps?(...request: Parameters<Response["apply"]>): Generator<number, Float64Array>;
  /** The dense K on some ports, row by row. */
  block(pairs: readonly Pair[]): Float64Array;
  /** The 3×3 block of K on each triple of ports (a, a), (b, b), (a, b). A triple of −1 gets any numbers. */
  tripleBlocks(triples: Int32Array): Float64Array;
  /** Whether a system with this response's drift needs no other ports. */
  serves(system: BilinearSystem): boolean;
  /** For a system that it serves. */
  endsOf(system: BilinearSystem): PortEnds;
  dispose(): void;
}

/** The relative error of what `apply` gives when it is asked for a rough product. */
export function roughErrorOf({ errors }: Response): number {
  return errors.rough ?? errors.truncation;
}

/** The ports of a symmetric matrix that is given by the entries of one triangle. Those at one place add. */
export function coordinatesOf(
  ports: Ports,
  { rows, columns, values }: Readonly<Record<"rows" | "columns" | "values", readonly number[]>>,
): Float64Array {
  const vector = new Float64Array(ports.size);
  for (let e = 0; e < values.length; e++) {
    const port = ports.portAt(rows[e], columns[e]);
    vector[port] += values[e] / ports.entryPerCoordinate[port];
  }
  return vector;
}

/** A product that yields `progress` wherever it may pause. */
export function* productSteps(
  progress: number,
  response: Response,
  ...request: Parameters<Response["apply"]>
): Generator<number, Float64Array> {
  if (!response.applySteps) return response.apply(...request);
  return yield* mapSteps(response.applySteps(...request), () => progress);
}
