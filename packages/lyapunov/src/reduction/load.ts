import {
  Block,
  dot,
  finish,
  largestEntry,
  type Eigenpair,
  type Entry,
  type Operator,
} from "@bilin/linalg";
import { converged, type Pair } from "@bilin/linalg/internal";
import type { Load } from "../contract/route.js";
import { inEvenUnits, loadSlopes } from "../stability/load-conditioning.js";
import { scopedSteps, towards } from "../support/steps.js";
import { feedbackGroups, placesIn } from "../system/structure.js";
import { throughChannel } from "./channels.js";
import { MOST_DIRECT } from "./coupling.js";
import { Loop, noiseEntries } from "./loop.js";
import { perronOnPorts } from "./perron.js";
import type { Reduction } from "./reduction.js";

/** Up to this condition number, the eigenvector from Arnoldi's method is taken as it is. */
const SOUND_VECTOR = 1e8;

/** The ports among a group of states that feed back on one another, and the entries of D there. */
interface Part {
  readonly ports: number[];
  readonly noise: Entry[];
}

/**
 * K D is block triangular by these parts, and only they can hold its spectral radius. Splitting first
 * makes a load of zero exact, where an iteration would return a root of the rounding error.
 */
function feedbackParts(reduction: Reduction, weights: Float64Array): Part[] {
  const { layout, coupling } = reduction;
  if (!layout || layout.isIrreducible) {
    const noise = noiseEntries(reduction, weights);
    return noise.length > 0 ? [{ ports: [...coupling.identity.keys()], noise }] : [];
  }
  const { system } = layout;
  const exposed = system.channels.flatMap(({ entries }, k) => (weights[k] > 0 ? entries : []));
  const groups = feedbackGroups(system.drift, exposed);
  const { groupOf } = placesIn(groups, system.size);
  const partOf = layout.ports.map(([a, b]) => (groupOf[a] === groupOf[b] ? groupOf[a] : -1));
  const parts = groups.map((): Part => ({ ports: [], noise: [] }));
  partOf.forEach((part, port) => part >= 0 && parts[part].ports.push(port));
  for (const entry of noiseEntries(reduction, weights)) {
    const part = partOf[entry[0]];
    if (part >= 0 && part === partOf[entry[1]]) parts[part].noise.push(entry);
  }
  return parts.filter((part) => part.noise.length > 0);
}

/** K D, or Kᵀ Dᵀ, within one part. The part's ports lie at `places` in the vectors that it takes. */
interface PartOperator {
  readonly loop: Loop;
  readonly apply: Operator;
  readonly places: readonly number[];
  /** The identity matrix. */
  readonly start: Float64Array;
}

/** A small part gets its own copy of K. A large one uses the whole and ignores the other ports. */
function partOperator(
  reduction: Reduction,
  { ports, noise }: Part,
  adjoint: boolean,
): PartOperator {
  const { workspace, matrix, identity } = reduction.coupling;
  const isCopied = 3 * ports.length < matrix.rows;
  const size = isCopied ? ports.length : matrix.rows;
  const places = isCopied ? ports.map((_, i) => i) : ports;
  const K = isCopied ? Block.zeros(workspace, size, size) : matrix;
  if (isCopied) ports.forEach((p, i) => ports.forEach((q, j) => K.set(i, j, matrix.get(p, q))));
  const placeOf = new Int32Array(matrix.rows);
  const [mask, start] = [new Float64Array(size), new Float64Array(size)];
  places.forEach((place, i) => {
    placeOf[ports[i]] = place;
    mask[place] = 1;
    start[place] = identity[ports[i]];
  });
  const entries = noise.map((entry): Entry => [placeOf[entry[0]], placeOf[entry[1]], entry[2]]);
  const loop = new Loop(reduction, entries, K);
  const apply: Operator = (x, y) => {
    loop.add(new Block(workspace, y, 1, size), 1, new Block(workspace, x, 1, size), adjoint);
    if (ports.length < size) mask.forEach((kept, i) => (y[i] *= kept));
  };
  return { loop, apply, places, start };
}

/**
 * The Perron pair of K D, or of Kᵀ Dᵀ, within one part, found with state i in units of `scales[i]`.
 * The vector is zero on the other ports. If K and D are symmetric, xᵀ D K D x / xᵀ D x has the square
 * of the error in x, so a rough x will do.
 */
function* perronPair(
  reduction: Reduction,
  part: Part,
  adjoint: boolean,
  scales?: Float64Array,
): Generator<number, Eigenpair> {
  const { workspace, size } = reduction.coupling;
  const { loop, apply, places, start } = partOperator(reduction, part, adjoint);
  const portAt = new Map(places.map((place, i) => [place, part.ports[i]]));
  const pairOf = (place: number): Pair | undefined =>
    reduction.layout?.ports[portAt.get(place) ?? -1];
  const isRough = reduction.symmetric && start.length > MOST_DIRECT;
  const tolerance = isRough ? 1e-8 : 1e-13;
  const steps = perronOnPorts({ workspace, apply, pairOf, adjoint }, start, { tolerance }, scales);
  const pair = converged(yield* towards(tolerance, steps), tolerance);
  let { value, vector: found } = pair;
  // Where the load is far below the entries of K D, even the eigenvector can be rounding error. A product
  // keeps the digits of its small entries, and leaves a true eigenvector as it is.
  const isDoubtful = !reduction.symmetric && !(pair.condition < SOUND_VECTOR);
  if (isRough || isDoubtful) {
    const [x, image, left] = [
      workspace.floats(found),
      workspace.allocate(found.length),
      workspace.allocate(found.length),
    ];
    apply(x, image);
    const largest = largestEntry(image);
    if (isRough) value = dot(workspace, loop.addNoise(left, x), image) / dot(workspace, left, x);
    else if (largest > 0) found = image.map((entry) => entry / largest);
  }
  const vector = new Float64Array(size);
  places.forEach((place, i) => (vector[part.ports[i]] = found[place]));
  return { ...pair, value: Math.max(0, value), vector };
}

/** The Perron pair of K D within one part, and the units of the states in which it was found. */
function* conditionedPair(
  reduction: Reduction,
  part: Part,
): Generator<number, Eigenpair & { scales?: Float64Array }> {
  const { workspace } = reduction.coupling;
  const find = (scales?: Float64Array): Generator<number, Eigenpair> =>
    scopedSteps(workspace, perronPair(reduction, part, false, scales));
  if (reduction.symmetric || !reduction.layout) return yield* find();
  const { system, ports } = reduction.layout;
  return yield* inEvenUnits(function* (scales) {
    const pair = yield* find(scales);
    const diagonal = new Float64Array(system.size).fill(NaN);
    for (const port of part.ports) {
      const [a, b] = ports[port];
      if (a === b) diagonal[a] = pair.vector[port] / (scales?.[a] ?? 1) ** 2;
    }
    return { ...pair, scales, diagonal };
  });
}

/** The spectral radius of K D at one set of weights. Yields the share done. */
export function* findLoad(reduction: Reduction, weights: Float64Array): Generator<number, Load> {
  let load: Load = { value: 0, gradient: () => new Float64Array(weights.length) };
  for (const part of feedbackParts(reduction, weights)) {
    const { value, vector: right, scales } = yield* conditionedPair(reduction, part);
    const gradient = (): Float64Array => {
      const { symmetric, channels, coupling } = reduction;
      const steps = scopedSteps(coupling.workspace, perronPair(reduction, part, true, scales));
      const left = symmetric ? right : finish(steps).vector;
      const shares = Float64Array.from(channels, (channel) => throughChannel(channel, left, right));
      return loadSlopes(value, shares, weights);
    };
    if (value > load.value) load = { value, gradient };
  }
  return load;
}
