// The gain of every channel at once, at the cost of about a hundred solves and not of one for each.
import { Block, largestEntry, scattered, Workspace } from "@bilin/linalg";
import type { NearGains } from "../../contract/objective.js";
import type { Ports } from "../../contract/response.js";
import { effect } from "../../reduction/toggle.js";
import type { Noise } from "../noise.js";
import type { LoopParts, LoopSolver } from "../solver.js";
import { Coordinates, type CoreChannel } from "./coordinates.js";
import { descend, join, sizeOf, type Part, type Problem } from "./fronts.js";

/** A region is reduced to its skeleton once it has this many coordinates, and this many times its largest part's. */
const LEAST_REGION = 128;
const GROWTH = 1.8;
/** A region with more coordinates shows that the network has no narrow places, and a dense route is better. */
const MOST_REGION = 3000;
/** The relative error that covers each gain. */
const GAIN_ACCURACY = 1e-6;
/** The error of a skeleton, in proportion to (1 − load)². Gains then hold to about a tenth of `GAIN_ACCURACY`. */
const TOLERANCE = 4e-6;
const SAMPLES = 160;
/** A solve is accurate relative to its largest variance, so a gain needs variances of at least this share of it. */
const LEAST_VARIANCE = 1e-3;
/** So many channels, those with the strongest feedback, have their gains checked by a solve. */
const CHECKED = 6;
/** Channels whose gradients agree to this share, and whose gains agree too, are taken to be alike. */
const ALIKE = 1e-8;

/** Random vectors and their products with K̂, in columns. Yields the share done. */
function* sample(
  workspace: Workspace,
  coordinates: Coordinates,
  symmetric: boolean,
): Generator<number, Pick<Part, "tests" | "samples">> {
  const { size } = coordinates;
  const count = symmetric ? SAMPLES : 2 * SAMPLES;
  const tests = Block.from(workspace, count, size, scattered(count * size));
  const samples = Block.zeros(workspace, count, size);
  for (let i = 0; i < count; i++) {
    yield i / count;
    samples.row(i).set(coordinates.apply(tests.row(i), i >= SAMPLES));
  }
  return { tests: tests.transposed, samples: samples.transposed };
}

/** The channels as parts, listed under the first column of the factor that each touches. */
function partsByColumn(
  { response, noise }: LoopParts,
  { position, parent }: NonNullable<Ports["eliminationTree"]>,
  channels: readonly CoreChannel[],
  { tests, samples }: Pick<Part, "tests" | "samples">,
): Part[][] {
  const { first } = response.ports;
  const cores = Block.zeros(tests.workspace, tests.rows, 3);
  const lists = Array.from({ length: parent.length }, (): Part[] => []);
  for (const origin of channels) {
    const { ports, block, channel } = origin;
    const rowsOf = (whole: Block, width = whole.columns): Block =>
      whole.part(ports[0], 0, ports.length, width);
    const core = rowsOf(cores, ports.length);
    block.forEach((entry, at) => core.set(Math.floor(at / ports.length), at % ports.length, entry));
    const part = { coordinates: [...ports], noise: core, origin };
    const column = position[first[noise.triples[3 * channel]]];
    lists[column].push({ ...part, tests: rowsOf(tests), samples: rowsOf(samples) });
  }
  return lists;
}

/**
 * Joins the parts up the elimination tree, whose subtrees meet the rest of the network at few nodes.
 * Undefined if a region gets too large. Yields the share done.
 */
function* joinAll(
  problem: Problem,
  lists: Part[][],
  parent: Int32Array,
): Generator<number, Part | undefined> {
  const roots: Part[] = [];
  for (const [column, listed] of lists.entries()) {
    let parts: Part[] = [];
    for (const part of listed) {
      parts.push(part);
      const size = sizeOf(parts);
      if (size > MOST_REGION) return undefined;
      if (size < LEAST_REGION || parts.some((each) => size < GROWTH * each.coordinates.length))
        continue;
      yield column / lists.length;
      const region = join(problem, parts, false);
      if (!region) return undefined;
      parts = [region];
    }
    (lists[parent[column]] ?? roots).push(...parts);
  }
  return sizeOf(roots) > MOST_REGION ? undefined : join(problem, roots, true);
}

/** Gives channels that differ only by the skeletons' error the same gain, so that they tie. */
function restoreTies(gains: Float64Array, gradient: Float64Array): void {
  const order = [...gains.keys()].sort((a, b) => gradient[b] - gradient[a]);
  order.slice(1).forEach((channel, i) => {
    const agrees = (values: Float64Array, share: number): boolean =>
      Math.abs(values[channel] - values[order[i]]) <= share * values[channel];
    if (agrees(gradient, ALIKE) && agrees(gains, GAIN_ACCURACY / 2))
      gains[channel] = gains[order[i]];
  });
}

/** Whether z or y is large enough at both ends of every exposed channel to have the digits that a gain needs. */
function isResolved({ triples }: Noise, weights: Float64Array, solution: Float64Array): boolean {
  const ends = triples.filter((_, at) => at % 3 < 2 && weights[Math.floor(at / 3)] > 0);
  const variances = Float64Array.from(ends, (port) => solution[port]);
  const least = LEAST_VARIANCE * largestEntry(variances);
  return variances.every((variance) => variance >= least);
}

/** The gains, and how much of a channel's noise returns to it. Yields the share done. */
function* bySkeletons(
  solver: LoopSolver,
  weights: Float64Array,
): Generator<number, { gains: Float64Array; feedback: Float64Array } | undefined> {
  const { response, noise, loads, threads } = solver.parts;
  const tree = response.ports.eliminationTree;
  const coordinates = Coordinates.of(response, noise, weights);
  if (!tree || !coordinates?.size) return undefined;
  const workspace = new Workspace(threads);
  try {
    const { symmetric } = solver;
    const blockOf = (some: readonly number[]): Block => coordinates.block(workspace, some);
    const tolerance = TOLERANCE * (1 - loads.bound(weights)) ** 2;
    const sampled = yield* sample(workspace, coordinates, symmetric);
    const lists = partsByColumn(solver.parts, tree, coordinates.channels, sampled);
    const whole = yield* joinAll({ workspace, blockOf, symmetric, tolerance }, lists, tree.parent);
    if (!whole) return undefined;

    const state = coordinates.project(solver.stateAt(weights));
    const adjoint = coordinates.project(solver.adjointAt(weights), true);
    const [gains, feedback] = [0, 1].map(() => new Float64Array(weights.length));
    const take = (channel: CoreChannel, { rows, rowStep, data }: Block): void => {
      const T = channel.block.map((_, at) => data[Math.floor(at / rows) * rowStep + (at % rows)]);
      gains[channel.channel] = effect(channel, T, -1, { state, adjoint, probe: state });
      feedback[channel.channel] = largestEntry(T);
    };
    yield* descend(whole, Block.zeros(workspace, 0, 0), take);
    return { gains, feedback };
  } finally {
    workspace.dispose();
  }
}

/**
 * The gains at stable weights. Undefined if this method does not suit the network, or if it disagrees with
 * `solvedGain` on a few channels. Yields the share done.
 */
export function* allGains(
  solver: LoopSolver,
  weights: Float64Array,
  solvedGain: (channel: number) => number,
): Generator<number, NearGains | undefined> {
  const { noise } = solver.parts;
  const [y, z] = [solver.adjointAt(weights), solver.stateAt(weights)];
  if (!isResolved(noise, weights, y) || !isResolved(noise, weights, z)) return undefined;
  const found = yield* bySkeletons(solver, weights);
  if (!found) return undefined;
  const { gains, feedback } = found;
  const exposed = [...weights.keys()].filter((channel) => weights[channel] > 0);
  const largest = largestEntry(gains);
  for (const channel of exposed.sort((a, b) => feedback[b] - feedback[a]).slice(0, CHECKED)) {
    yield 1;
    const allowed = (GAIN_ACCURACY / 2) * gains[channel] + solver.tolerance * largest;
    if (!(Math.abs(solvedGain(channel) - gains[channel]) <= allowed)) return undefined;
  }
  restoreTies(gains, noise.throughEach(y, z));
  return { gains, relativeError: GAIN_ACCURACY };
}
