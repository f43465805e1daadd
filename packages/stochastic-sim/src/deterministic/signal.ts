import { largestEntry } from "@bilin/linalg";
import { InputError } from "@bilin/lyapunov";
import { readVector } from "../checks.js";
import type { Signal } from "../types.js";

/** The weights of a sixth difference, which is tiny over a step unless the signal jumps in it. */
const DIFFERENCE = [1, -6, 15, -20, 15, -6, 1];
const SMOOTH = 1e-7;

/** A signal is read this share of the time to one side, so that a jump at that time is unambiguous. */
const ASIDE = 8 * Number.EPSILON;

/** A caller's signal, whose every value is checked. */
export class CheckedSignal {
  private largest = 0;

  constructor(
    private readonly name: string,
    private readonly signal: Signal,
    private readonly size: number,
  ) {
    if (typeof signal !== "function") {
      const remedy = "Give one such as (t) => Math.exp(-t).";
      throw new InputError("bad-option", `The ${name} is not a function of time. ${remedy}`);
    }
  }

  /** The value just before `time`. */
  before(time: number): Float64Array {
    return this.at(time * (1 - ASIDE));
  }

  isSmooth(time: number, step: number): boolean {
    const difference = new Float64Array(this.size);
    DIFFERENCE.forEach((weight, i) => {
      const values =
        i > 0 ? this.before(time + (step * i) / 6) : this.at(time * (1 + ASIDE) + Number.MIN_VALUE);
      this.largest = Math.max(this.largest, largestEntry(values));
      for (let j = 0; j < this.size; j++) difference[j] += weight * values[j];
    });
    return largestEntry(difference) <= SMOOTH * this.largest;
  }

  at(time: number): Float64Array {
    const value = this.signal(time);
    const values = typeof value === "number" ? new Float64Array(this.size).fill(value) : value;
    const place = (): string =>
      `The ${this.name} at time ${time < 1e-300 ? 0 : Number(time.toPrecision(9))}`;
    return readVector(place, values, this.size);
  }
}
