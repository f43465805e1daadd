// A system without the links between its groups of states that feed back on one another. It has the same
// load for every set of channels.
import {
  largestEntry,
  transposeSparse,
  type Entry,
  type SparseMatrix,
  type SparsePlusRankOne,
} from "@bilin/linalg";
import type { Load } from "../contract/route.js";
import { untiedDrift } from "../stability/load-conditioning.js";
import { atUnitScale, equalVectors } from "../support/vectors.js";
import { diagonalBlocks, feedbackGroups, placesIn } from "../system/structure.js";
import type { BilinearSystem, RankOne } from "../system/system.js";
import { boundFrom, type LoadValue, type PartialLoads } from "./loads.js";

/** A group of up to this many states has its load found by itself, with dense matrices. */
const SMALL_GROUP = 24;

/** One small group as a system of its own, and which channel of the whole each of its channels is part of. */
export interface SmallGroup {
  readonly system: BilinearSystem;
  readonly channels: readonly number[];
}

export interface Groups {
  /** Those that have a channel within them. */
  readonly small: readonly SmallGroup[];
  /** The other groups side by side, with all the states and channels of the whole. Undefined if they have no noise. */
  readonly large?: BilinearSystem;
  readonly groupOf: Int32Array;
}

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

function withoutEnds(
  { time }: BilinearSystem,
  drift: SparsePlusRankOne,
  channels: readonly SparseMatrix[],
): BilinearSystem {
  const size = drift.sparse.rows;
  const input = { rows: size, columns: 0, entries: [] };
  return { size, time, drift, channels, input, output: transposeSparse(input) };
}

/** Undefined if there is only one group. */
export function takeApart(system: BilinearSystem): Groups | undefined {
  const drift = untiedDrift(system) ?? system.drift;
  const groups = feedbackGroups(
    drift,
    system.channels.flatMap(({ entries }) => entries),
  );
  if (groups.length === 1) return undefined;
  const { groupOf, place } = placesIn(groups, system.size);
  const isInside = ([i, j]: Entry): boolean => groupOf[i] === groupOf[j];
  const isLarge = ([i]: Entry): boolean => groups[groupOf[i]].length > SMALL_GROUP;

  const noiseOf = groups.map(() => new Map<number, Entry[]>());
  system.channels.forEach(({ entries }, k) => {
    for (const [i, j, value] of entries.filter((entry) => isInside(entry) && !isLarge(entry))) {
      const own = noiseOf[groupOf[i]];
      own.set(k, [...(own.get(k) ?? []), [place[i], place[j], value]]);
    }
  });
  const small = diagonalBlocks(drift, groups).flatMap((block, group): SmallGroup[] => {
    const channels = [...noiseOf[group].values()].map((entries) => ({ ...block.sparse, entries }));
    if (channels.length === 0) return [];
    return [{ system: withoutEnds(system, block, channels), channels: [...noiseOf[group].keys()] }];
  });

  const channels = system.channels.map((channel) => ({
    ...channel,
    entries: channel.entries.filter((entry) => isInside(entry) && isLarge(entry)),
  }));
  if (channels.every(({ entries }) => entries.length === 0)) return { small, groupOf };
  const sparse = { ...drift.sparse, entries: drift.sparse.entries.filter(isInside) };
  const rankOne = drift.rankOne && rankOneWithin(drift.rankOne, groups, groupOf);
  return { small, large: withoutEnds(system, { sparse, rankOne }, channels), groupOf };
}

/** The load of a system with a few states. */
export type SmallLoad = (system: BilinearSystem, weights: Float64Array) => Load;

/** A group's load at its own channels' weights. */
interface Known extends Load {
  readonly weights: Float64Array;
}

/** The largest load among small groups. A group is solved again only if it might be the heaviest. */
export class SmallGroupLoads implements PartialLoads {
  /** For each group, the load with every weight at 1, and then the latest at other weights. */
  private readonly known: Known[][];

  constructor(
    private readonly groups: readonly SmallGroup[],
    private readonly solve: SmallLoad,
  ) {
    this.known = groups.map(() => []);
  }

  *find(weights: Float64Array): Generator<number, LoadValue> {
    return { value: (yield* this.heaviest(weights))?.value ?? 0 };
  }

  *gradient(weights: Float64Array): Generator<number, Float64Array> {
    const gradient = new Float64Array(weights.length);
    const found = yield* this.heaviest(weights);
    found?.gradient().forEach((slope, i) => (gradient[found.channels[i]] = slope));
    return gradient;
  }

  bound(weights: Float64Array): number {
    return this.groups.reduce((most, _, group) => Math.max(most, this.boundOf(group, weights)), 0);
  }

  private weightsOf(group: number, weights: Float64Array): Float64Array {
    return Float64Array.from(this.groups[group].channels, (k) => weights[k]);
  }

  private boundOf(group: number, weights: Float64Array): number {
    const own = this.weightsOf(group, weights);
    return Math.min(
      ...this.known[group].map((known) => boundFrom(known.weights, known.value, own)),
    );
  }

  /** Solves the groups in the order of their bounds, until the next bound is below the largest load. */
  private *heaviest(
    weights: Float64Array,
  ): Generator<number, (Load & Pick<SmallGroup, "channels">) | undefined> {
    const bounds = this.groups.map((_, group) => this.boundOf(group, weights));
    const order = [...bounds.keys()].sort((a, b) => bounds[b] - bounds[a] || a - b);
    let best: (Load & Pick<SmallGroup, "channels">) | undefined;
    for (const [done, group] of order.entries()) {
      if (bounds[group] <= (best?.value ?? 0)) break;
      if (done % 32 === 0) yield done / order.length;
      const load = this.loadOf(group, this.weightsOf(group, weights));
      if (load.value > (best?.value ?? 0))
        best = { ...load, channels: this.groups[group].channels };
    }
    return best;
  }

  private loadOf(group: number, given: Float64Array): Load {
    const weights = atUnitScale(given);
    const known = this.known[group];
    let found = known.find((load) => equalVectors(load.weights, weights));
    if (!found) {
      found = { ...this.solve(this.groups[group].system, weights), weights };
      known[Math.min(1, known.length)] = found;
    }
    return { value: largestEntry(given) * found.value, gradient: found.gradient };
  }
}
