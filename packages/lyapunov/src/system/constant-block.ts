import type { Entry } from "@bilin/linalg";
import type { BilinearSystem } from "./system.js";

/** With fewer entries a row than this, a drift is cheap to factor as it is. */
const FULL_ROW = 32;

/** The value that more than half of the entries have, if there is one (Boyer and Moore's vote). */
function likelyMajority(entries: readonly Entry[]): number {
  let [candidate, lead] = [0, 0];
  for (const entry of entries) {
    if (lead === 0) candidate = entry[2];
    lead += entry[2] === candidate ? 1 : -1;
  }
  return candidate;
}

/**
 * The same system, with a constant block of its drift held as a rank-one term. A system file has to write
 * out the −11ᵀ/n of consensus or swing, which fills a drift that is otherwise sparse.
 */
export function withConstantBlockApart(system: BilinearSystem): BilinearSystem {
  const { size, drift } = system;
  const { entries } = drift.sparse;
  if (drift.rankOne || entries.length < FULL_ROW * size) return system;
  const constant = likelyMajority(entries);
  const [left, right] = [new Array<number>(size).fill(0), new Array<number>(size).fill(0)];
  for (const entry of entries) {
    if (entry[2] !== constant) continue;
    left[entry[0]] = constant;
    right[entry[1]] = 1;
  }
  const rest: Entry[] = [];
  let inBlock = 0;
  for (const entry of entries) {
    const term = left[entry[0]] * right[entry[1]];
    if (term !== 0) inBlock++;
    if (entry[2] !== term) rest.push([entry[0], entry[1], entry[2] - term]);
  }
  const isFull = inBlock === left.filter(Boolean).length * right.filter(Boolean).length;
  if (!isFull || 4 * rest.length > entries.length) return system;
  return {
    ...system,
    drift: { sparse: { ...drift.sparse, entries: rest }, rankOne: { left, right } },
  };
}
