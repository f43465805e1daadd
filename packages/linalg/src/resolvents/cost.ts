// What resolvents cost, which is known before any is allocated.
import { usableMemory } from "../memory.js";
import { CELL } from "./schedule.js";

/**
 * What is kept of each shift. `double` keeps the factors and G on their pattern. `factors` takes half that
 * memory, and a quarter longer for each product, which must find G again. `single` keeps both in single
 * precision, and gives only rough products, at half the cost.
 */
export type Storage = "factors" | "double" | "single";

/** The size of a factor. */
export interface FactorSize {
  /** Of one triangle, with the diagonal. */
  readonly entries: number;
  readonly updates: number;
  readonly symmetric: boolean;
}

/** Beyond this many bytes, `double` storage is not worth its memory. */
const MOST_WITH_INVERSE = 1.5 * 2 ** 30;
/** The multiply-adds that a dense kernel makes in the time that a product takes for an update, and for an entry. */
const UPDATE_WORK = 24;
const ENTRY_WORK = 64;

/** How many shifts share the SIMD lanes. They are called a *group*. */
export function lanesOf(storage: Storage): number {
  return storage === "single" ? 4 : 2;
}

/** The bytes of this many shifts. */
export function resolventBytes(size: FactorSize, shifts: number, storage: Storage): number {
  const triangles = (size.symmetric ? 1 : 2) * (storage === "factors" ? 1 : 2);
  return Math.ceil(shifts / lanesOf(storage)) * triangles * CELL * size.entries;
}

/** The time of one product with this many shifts, in the multiply-adds of a dense kernel. */
export function productWork(size: FactorSize, shifts: number, storage: Storage): number {
  const groupWork = UPDATE_WORK * size.updates + ENTRY_WORK * size.entries;
  return Math.ceil(shifts / lanesOf(storage)) * groupWork * (storage === "factors" ? 1.25 : 1);
}

/** The storage in double precision that suits this many shifts. */
export function fullStorage(size: FactorSize, shifts: number): Storage {
  const most = Math.min(MOST_WITH_INVERSE, usableMemory() / 2);
  return resolventBytes(size, shifts, "double") <= most ? "double" : "factors";
}
