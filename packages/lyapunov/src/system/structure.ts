import {
  equalSparse,
  stronglyConnected,
  type Entry,
  type SparseMatrix,
  type SparsePlusRankOne,
} from "@bilin/linalg";
import type { BilinearSystem } from "./system.js";

/** The states that each state drives. One more node, the last, stands for the rank-one term. */
function influences(drift: SparsePlusRankOne, further: readonly Entry[]): number[][] {
  const size = drift.sparse.rows;
  const successors = Array.from({ length: size + 1 }, (): number[] => []);
  for (const entries of [drift.sparse.entries, further]) {
    for (let e = 0; e < entries.length; e++) successors[entries[e][1]].push(entries[e][0]);
  }
  drift.rankOne?.right.forEach((value, state) => value !== 0 && successors[state].push(size));
  drift.rankOne?.left.forEach((value, state) => value !== 0 && successors[size].push(state));
  return successors;
}

/** The groups of states that reach one another through the drift and any further entries, each in order. */
export function feedbackGroups(
  drift: SparsePlusRankOne,
  further: readonly Entry[] = [],
): number[][] {
  return stronglyConnected(influences(drift, further))
    .map((group) => group.filter((state) => state < drift.sparse.rows).sort((a, b) => a - b))
    .filter((group) => group.length > 0);
}

/** Each state's group, and its place within that group. */
export function placesIn(
  groups: readonly (readonly number[])[],
  size: number,
): { groupOf: Int32Array; place: Int32Array } {
  const [groupOf, place] = [new Int32Array(size), new Int32Array(size)];
  groups.forEach((states, group) => {
    states.forEach((state, at) => {
      groupOf[state] = group;
      place[state] = at;
    });
  });
  return { groupOf, place };
}

/** The states that the input reaches through the drift and the channels. */
export function reachedStates({ drift, channels, input }: BilinearSystem): Set<number> {
  const successors = influences(
    drift,
    channels.flatMap(({ entries }) => entries),
  );
  const reached = new Set(input.entries.map((entry) => entry[0]));
  for (const state of reached) for (const next of successors[state]) reached.add(next);
  return reached;
}

/** The diagonal blocks of the drift's block triangular form, which share out its eigenvalues. */
export function diagonalBlocks(
  drift: SparsePlusRankOne,
  groups = feedbackGroups(drift),
): SparsePlusRankOne[] {
  const { sparse, rankOne } = drift;
  if (groups.length === 1) return [drift];
  const { groupOf, place } = placesIn(groups, sparse.rows);
  const entries = groups.map((): Entry[] => []);
  for (const [i, j, value] of sparse.entries) {
    if (groupOf[i] === groupOf[j]) entries[groupOf[i]].push([place[i], place[j], value]);
  }
  return groups.map((states, group) => ({
    sparse: { rows: states.length, columns: states.length, entries: entries[group] },
    rankOne: rankOne && {
      left: states.map((state) => rankOne.left[state]),
      right: states.map((state) => rankOne.right[state]),
    },
  }));
}

/** Whether M u is zero but for rounding. */
export function annihilates({ entries }: SparseMatrix, u: readonly number[]): boolean {
  const rows = new Map<number, { sum: number; size: number; count: number }>();
  for (const [i, j, value] of entries) {
    const { sum = 0, size = 0, count = 0 } = rows.get(i) ?? {};
    rows.set(i, { sum: sum + value * u[j], size: size + Math.abs(value * u[j]), count: count + 1 });
  }
  return [...rows.values()].every(
    (row) => Math.abs(row.sum) <= row.count * Number.EPSILON * row.size,
  );
}

export function equalDrifts(a: SparsePlusRankOne, b: SparsePlusRankOne): boolean {
  const terms = ({ rankOne }: SparsePlusRankOne): string => JSON.stringify(rankOne ?? null);
  return a === b || (equalSparse(a.sparse, b.sparse) && terms(a) === terms(b));
}

/** Whether the input disturbs some states, and the output observes none of them. */
export function isDistant({ size, input, output }: BilinearSystem): boolean {
  const isDisturbed = new Uint8Array(size);
  for (const entry of input.entries) isDisturbed[entry[0]] = 1;
  return input.entries.length > 0 && !output.entries.some((entry) => isDisturbed[entry[1]]);
}

/** The lower and the higher of the states in which a channel has entries. Undefined if it has more than two. */
export function endsOf({ entries }: SparseMatrix): [number, number] | undefined {
  let low = entries[0]?.[0] ?? 0;
  let high = low;
  for (const entry of entries) {
    low = Math.min(low, entry[0], entry[1]);
    high = Math.max(high, entry[0], entry[1]);
  }
  const isEnd = (state: number): boolean => state === low || state === high;
  return entries.every((entry) => isEnd(entry[0]) && isEnd(entry[1])) ? [low, high] : undefined;
}
