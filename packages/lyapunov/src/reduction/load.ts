import {
  Block,
  dot,
  largestEntry,
  rightmostEigenpair,
  type Eigenpair,
  type Entry,
  type Operator,
} from "@bilin/linalg";
import { inEvenUnits } from "../stability/load-conditioning.js";
import { feedbackGroups } from "../system/structure.js";
import { throughChannel } from "./channels.js";
import { MOST_DIRECT } from "./coupling.js";
import { Loop, noiseEntries } from "./loop.js";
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
  const groupOf = new Int32Array(system.size);
  groups.forEach((states, group) => states.forEach((state) => (groupOf[state] = group)));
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
function perronPair(
  reduction: Reduction,
  part: Part,
  adjoint: boolean,
  scales?: Float64Array,
): Eigenpair {
  const { workspace, size } = reduction.coupling;
  const ports = reduction.layout?.ports ?? [];
  return workspace.scoped(() => {
    const { loop, apply, places, start } = partOperator(reduction, part, adjoint);
    const [units, x, image, left] = [1, 0, 0, 0].map((fill) =>
      workspace.allocate(start.length).fill(fill),
    );
    for (let i = 0; scales && i < places.length; i++) {
      const [a, b] = ports[part.ports[i]];
      units[places[i]] = (scales[a] * scales[b]) ** (adjoint ? -1 : 1);
    }
    const inUnits: Operator = (from, to) => {
      for (let i = 0; i < x.length; i++) x[i] = from[i] * units[i];
      apply(x, to);
      for (let i = 0; i < x.length; i++) to[i] /= units[i];
    };
    const isRough = reduction.symmetric && start.length > MOST_DIRECT;
    const pair = rightmostEigenpair(
      workspace,
      scales ? inUnits : apply,
      start,
      isRough ? 1e-8 : 1e-13,
    );
    let { value } = pair;
    if (isRough) {
      inUnits(pair.vector, image);
      value = dot(workspace, loop.addNoise(left, x), image) / dot(workspace, left, x);
    }
    // Where the load is far below the entries of K D, even the eigenvector can be rounding error. A product
    // keeps the digits of its small entries, and leaves a true eigenvector as it is.
    let found = pair.vector;
    if (!reduction.symmetric && !(pair.condition < SOUND_VECTOR)) {
      inUnits(found, image);
      const largest = largestEntry(image);
      if (largest > 0) found = image.map((entry) => entry / largest);
    }
    const vector = new Float64Array(size);
    places.forEach((place, i) => (vector[part.ports[i]] = found[place] * units[place]));
    return { ...pair, value: Math.max(0, value), vector };
  });
}

/** The Perron pair of K D within one part, and the units of the states in which it was found. */
function conditionedPair(reduction: Reduction, part: Part): Eigenpair & { scales?: Float64Array } {
  if (reduction.symmetric || !reduction.layout) return perronPair(reduction, part, false);
  const { system, ports } = reduction.layout;
  return inEvenUnits((scales) => {
    const pair = perronPair(reduction, part, false, scales);
    const diagonal = new Float64Array(system.size).fill(NaN);
    for (const port of part.ports) {
      const [a, b] = ports[port];
      if (a === b) diagonal[a] = pair.vector[port] / (scales?.[a] ?? 1) ** 2;
    }
    // States without a port here keep their units.
    const largest = largestEntry(diagonal.filter((entry) => !Number.isNaN(entry)));
    return { ...pair, scales, diagonal: diagonal.map((x) => (Number.isNaN(x) ? largest : x)) };
  });
}

/** The spectral radius of K D at one set of weights. */
export class Load {
  readonly value: number = 0;
  private readonly heaviest?: { part: Part; vector: Float64Array; scales?: Float64Array };

  constructor(
    private readonly reduction: Reduction,
    private readonly weights: Float64Array,
  ) {
    for (const part of feedbackParts(reduction, weights)) {
      const { value, vector, scales } = conditionedPair(reduction, part);
      if (value > this.value) [this.value, this.heaviest] = [value, { part, vector, scales }];
    }
  }

  /** ∂λ/∂weight_k = λ yᵀ M_k x / yᵀ D x, for the Perron vectors x of K D and y of Kᵀ Dᵀ. */
  gradient(): Float64Array {
    const { reduction, heaviest, weights } = this;
    if (!heaviest) return new Float64Array(weights.length);
    const x = heaviest.vector;
    const y = reduction.symmetric
      ? x
      : perronPair(reduction, heaviest.part, true, heaviest.scales).vector;
    const shares = Float64Array.from(reduction.channels, (channel) =>
      throughChannel(channel, y, x),
    );
    const total = shares.reduce((sum, share, k) => sum + weights[k] * share, 0);
    return shares.map((share) => Math.max(0, (this.value * share) / total));
  }
}
