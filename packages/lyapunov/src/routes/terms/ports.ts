import type { Pair } from "@bilin/linalg/internal";
import type { Ports } from "../../contract/response.js";
import { pairKey } from "../../reduction/channels.js";
import { Triplets } from "../sparse/unknowns.js";

/** Ports that are listed one by one. */
export class ListedPorts implements Ports {
  readonly pairs: Pair[] = [];
  readonly size: number;
  readonly first: Int32Array;
  readonly second: Int32Array;
  readonly identity: Float64Array;
  readonly entryPerCoordinate: Float64Array;
  private readonly portOf = new Map<number, number>();

  /** The diagonal, followed by the `others`, which may repeat. */
  constructor(
    readonly states: number,
    others: Triplets,
  ) {
    for (let state = 0; state < states; state++) this.add(state, state);
    others.rows.forEach((row, e) => this.add(row, others.columns[e]));
    this.size = this.pairs.length;
    this.first = Int32Array.from(this.pairs, (pair) => pair[0]);
    this.second = Int32Array.from(this.pairs, (pair) => pair[1]);
    this.identity = Float64Array.from(this.pairs, ([a, b]) => Number(a === b));
    this.entryPerCoordinate = this.identity.map((one) => one || Math.SQRT1_2);
  }

  /** −1 if there is none. */
  portAt(a: number, b: number): number {
    return this.portOf.get(pairKey(a, b)) ?? -1;
  }

  private add(a: number, b: number): void {
    if (this.portAt(a, b) >= 0) return;
    this.portOf.set(pairKey(a, b), this.pairs.length);
    this.pairs.push([a, b]);
  }
}
