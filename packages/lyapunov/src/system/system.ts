import {
  canonical,
  equalSparse,
  InputError,
  transposeOperator,
  transposeSparse,
  type Entry,
  type SparseMatrix,
  type SparsePlusRankOne,
} from "@bilin/linalg";
import { readMatrix, readShaped, readVector, type MatrixInput } from "./matrix-input.js";

/** The matrix left · rightᵀ. */
export type RankOne = NonNullable<SparsePlusRankOne["rankOne"]>;

/**
 * The matrices of dx = N0 x dt + Σ N_k x dW_k + B dV, y = C x; or in discrete time, of
 * x⁺ = N0 x + Σ ξ_k N_k x + B v, where ξ_k and v have unit variance.
 */
export interface SystemInput {
  readonly N0: MatrixInput;
  /** Adds left · rightᵀ to N0 without filling it, as the consensus drift −L − 11ᵀ/n needs. */
  readonly rankOne?: SparsePlusRankOne["rankOne"];
  /** The channels. Default: none. */
  readonly N?: readonly MatrixInput[];
  /** Default: the identity. */
  readonly B?: MatrixInput;
  /** Default: the identity. */
  readonly C?: MatrixInput;
  /** Default: continuous. In discrete time, N0 is the step matrix. */
  readonly time?: "continuous" | "discrete";
  /** Adds left · rightᵀ to C without filling it, as an output that subtracts the mean needs. */
  readonly outputRankOne?: RankOne;
  /** Mean states, equally likely, such as `steadyState` gives. Default: the mean is 0. */
  readonly operatingPoints?: readonly ArrayLike<number>[];
}

/** The L, M and D of M θ″ + D θ′ = −L θ, with one row or entry for each node. */
export interface Swing {
  readonly stiffness: SparseMatrix;
  readonly inertia: readonly number[];
  readonly damping: readonly number[];
}

/** A square matrix, sparse but for a rank-one term. */
export interface Drift extends SparsePlusRankOne {
  /**
   * What rounding dropped from each diagonal entry, where those are sums as in a Laplacian. A weak link
   * beside a strong one is recorded only here. Without it, the entries are taken as exact.
   */
  readonly diagonalRemainder?: readonly number[];
}

/** A checked system. It is plain data, so it can be sent to a worker. Make one with `createSystem`. */
export interface BilinearSystem {
  /** The number of states. */
  readonly size: number;
  /** N0. In discrete time, the step matrix less I, which keeps the digits of a short step. */
  readonly drift: Drift;
  /** N_k. */
  readonly channels: readonly SparseMatrix[];
  /** B. */
  readonly input: SparseMatrix;
  /** C, but for `outputRankOne`. */
  readonly output: SparseMatrix;
  /** If set, x⁺ = x + drift · x + Σ ξ_k N_k x + B v. */
  readonly time?: "discrete";
  /** If set, C = output + left · rightᵀ. */
  readonly outputRankOne?: RankOne;
  /**
   * Mean states x̄, equally likely. The channels then read P + x̄ x̄ᵀ, while P and ρ measure the variance
   * about x̄. Stability and the load do not depend on them.
   */
  readonly operatingPoints?: readonly (readonly number[])[];
  /** Says that `drift` is the one that `swingSystem` builds from these. It only makes solving faster. */
  readonly swing?: Swing;
}

export function identityMatrix(size: number): SparseMatrix {
  const entries = Array.from({ length: size }, (_, i): Entry => [i, i, 1]);
  return { rows: size, columns: size, entries };
}

/** A + shift · I. */
export function plusIdentity(A: SparseMatrix, shift: number): SparseMatrix {
  const diagonal = Array.from({ length: A.rows }, (_, i): Entry => [i, i, shift]);
  return canonical({ ...A, entries: A.entries.concat(diagonal) });
}

type OptionalFields = Pick<BilinearSystem, "time" | "outputRankOne" | "operatingPoints">;

/** Fields that are not given stay out of the result. */
function readOptionalFields(input: SystemInput, output: SparseMatrix): OptionalFields {
  const { time = "continuous", outputRankOne, operatingPoints = [] } = input;
  if (time !== "continuous" && time !== "discrete") {
    const remedy = 'Write "continuous" or "discrete".';
    throw new InputError("bad-time", `The system's time is "${String(time)}". ${remedy}`);
  }
  const points = operatingPoints.map((point, i) =>
    readVector(`Operating point ${i + 1}`, point, output.columns),
  );
  const term = outputRankOne && {
    left: readVector("The left vector of outputRankOne", outputRankOne.left, output.rows),
    right: readVector("The right vector of outputRankOne", outputRankOne.right, output.columns),
  };
  return {
    ...(time === "discrete" && { time }),
    ...(term && { outputRankOne: term }),
    ...(points.length > 0 && { operatingPoints: points }),
  };
}

/**
 * Checks and copies the matrices of a system.
 * Throws `InputError` unless they are finite and their sizes fit together.
 */
export function createSystem(input: SystemInput): BilinearSystem {
  const { N0, rankOne, N = [], B, C } = input;
  const given = readMatrix("N0", N0);
  const size = given.rows;
  if (size === 0 || given.columns !== size) {
    const remedy = "Give it one row and one column per state, and at least one state.";
    throw new InputError("bad-shape", `N0 is ${size}×${given.columns}. ${remedy}`);
  }
  if (rankOne) readShaped("rankOne", [rankOne.left, rankOne.right], { columns: size });
  const sparse = input.time === "discrete" ? plusIdentity(given, -1) : given;
  const system = {
    size,
    drift: { sparse, rankOne: rankOne && { left: [...rankOne.left], right: [...rankOne.right] } },
    channels: N.map((channel, k) =>
      readShaped(`Channel ${k + 1} of N`, channel, { rows: size, columns: size }),
    ),
    input: B === undefined ? identityMatrix(size) : readShaped("B", B, { rows: size }),
    output: C === undefined ? identityMatrix(size) : readShaped("C", C, { columns: size }),
  };
  return { ...system, ...readOptionalFields(input, system.output) };
}

/** C, with its rank-one term apart. */
export function outputOperator({ output, outputRankOne }: BilinearSystem): SparsePlusRankOne {
  return { sparse: output, rankOne: outputRankOne };
}

/** C, with its rank-one term written out. That fills it, so this is for small or dense problems. */
export function wholeOutput({ output, outputRankOne }: BilinearSystem): SparseMatrix {
  if (!outputRankOne) return output;
  const { left, right } = outputRankOne;
  const filled = left.flatMap((u, i) => right.map((v, j): Entry => [i, j, u * v]));
  return canonical({ ...output, entries: output.entries.concat(filled) });
}

/** Whether two systems have the same B and the same C. */
export function equalEnds(a: BilinearSystem, b: BilinearSystem): boolean {
  return (
    equalSparse(a.input, b.input) &&
    equalSparse(a.output, b.output) &&
    JSON.stringify(a.outputRankOne) === JSON.stringify(b.outputRankOne)
  );
}

const FIELD_NAMES = {
  time: "in discrete time",
  operatingPoints: "with an operating point",
  outputRankOne: "whose output has a rank-one term",
};

/** Throws `InputError("unsupported")` if the system has one of the fields, which `subject` cannot use. */
export function refuseFields(
  subject: string,
  system: BilinearSystem,
  fields: readonly (keyof OptionalFields)[],
): void {
  const field = fields.find((name) => system[name] !== undefined);
  if (field === undefined) return;
  const fault = `${subject} does not apply to a system ${FIELD_NAMES[field]}.`;
  throw new InputError("unsupported", `${fault} The H2 norm, the load and the Gramians do.`);
}

function isNonZero(entry: Entry): boolean {
  return entry[2] !== 0;
}

/** The system with every channel multiplied by `factor`. Its load is `factor`² times as large. */
export function scaleNoise(system: BilinearSystem, factor: number): BilinearSystem {
  if (!Number.isFinite(factor) || factor < 0) {
    throw new InputError("bad-noise", `The noise scale is ${factor}. Give a number of 0 or more.`);
  }
  const channels = system.channels.map(({ rows, columns, entries }) => {
    const scaled = entries.map((entry): Entry => [entry[0], entry[1], entry[2] * factor]);
    // A filtered list has spare capacity, which counts when there are a million of them.
    return { rows, columns, entries: scaled.every(isNonZero) ? scaled : scaled.filter(isNonZero) };
  });
  return { ...system, channels };
}

/** Throws `InputError` unless `channel` is an index among `count` channels. */
export function checkChannel(channel: number, count: number): void {
  if (!Number.isInteger(channel) || channel < 0 || channel >= count) {
    const remedy = `There are ${count}, numbered from 0.`;
    throw new InputError("bad-channel", `There is no channel ${String(channel)}. ${remedy}`);
  }
}

/** The system without the given channels. The others keep their order and are numbered anew. */
export function withoutChannels(system: BilinearSystem, removed: Iterable<number>): BilinearSystem {
  const gone = new Set(removed);
  for (const channel of gone) checkChannel(channel, system.channels.length);
  return { ...system, channels: system.channels.filter((_, k) => !gone.has(k)) };
}

/**
 * (N0ᵀ, N_kᵀ, Cᵀ, Bᵀ), whose reachability Gramian is the observability Gramian of `system`. That Gramian
 * does not depend on operating points, so the dual has none.
 */
export function dualSystem(system: BilinearSystem): BilinearSystem {
  return {
    size: system.size,
    drift: { ...system.drift, ...transposeOperator(system.drift) },
    channels: system.channels.map(transposeSparse),
    input: transposeSparse(wholeOutput(system)),
    output: transposeSparse(system.input),
    ...(system.time && { time: system.time }),
  };
}
