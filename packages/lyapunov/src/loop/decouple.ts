import type { SparseMatrix } from "@bilin/linalg";
import { untiedDrift } from "../stability/load-conditioning.js";
import { feedbackGroups } from "../system/structure.js";
import type { BilinearSystem, RankOne } from "../system/system.js";

/** The rank-one term within the one group, if any, through which it feeds back. */
function rankOneWithin(
  { left, right }: RankOne,
  groups: readonly number[][],
  groupOf: Int32Array,
): RankOne | undefined {
  const group = groups.findIndex((states) =>
    [left, right].every((side) => states.some((i) => side[i] !== 0)),
  );
  const within = (side: readonly number[]): number[] =>
    side.map((value, i) => (groupOf[i] === group ? value : 0));
  return group < 0 ? undefined : { left: within(left), right: within(right) };
}

/**
 * The system without the links between its groups of states that feed back on one another, and without
 * input or output. It has the same load for every set of channels. But where one group drives another, an
 * iteration on the whole would meet a defective eigenvalue, and return a root of the rounding error.
 * Undefined if there is only one group.
 */
export function decoupled(system: BilinearSystem): BilinearSystem | undefined {
  const { size, channels, time } = system;
  const drift = untiedDrift(system) ?? system.drift;
  const groups = feedbackGroups(
    drift,
    channels.flatMap(({ entries }) => entries),
  );
  if (groups.length === 1) return undefined;
  const groupOf = new Int32Array(size);
  groups.forEach((states, group) => states.forEach((state) => (groupOf[state] = group)));
  const within = (matrix: SparseMatrix): SparseMatrix => ({
    ...matrix,
    entries: matrix.entries.filter((entry) => groupOf[entry[0]] === groupOf[entry[1]]),
  });
  return {
    size,
    time,
    drift: {
      sparse: within(drift.sparse),
      rankOne: drift.rankOne && rankOneWithin(drift.rankOne, groups, groupOf),
    },
    channels: channels.map(within),
    input: { rows: size, columns: 0, entries: [] },
    output: { rows: 0, columns: size, entries: [] },
  };
}
