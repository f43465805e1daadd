import {
  ConvergenceError,
  finish,
  gershgorinBound,
  isSymmetricOperator,
  operatorNorm,
  rightmostEigenpair,
  scattered,
  ShiftedFactors,
  transposeSparse,
  withWorkspace,
  type Entry,
  type SparseMatrix,
  type SparsePlusRankOne,
  type Workspace,
} from "@bilin/linalg";
import { diagonalBlocks } from "../system/structure.js";
import { trustedSwing } from "../system/swing.js";
import { plusIdentity, type BilinearSystem } from "../system/system.js";
import { balancingLogs, isThin } from "./balance.js";
import { encloseRoot, isMetzler, rowSumBounds, type Enclosure } from "./metzler.js";
import { denseEdges, type Edge, type Measure } from "./spectrum.js";
import { swingSpectrum } from "./swing-poles.js";

export interface HurwitzVerdict {
  /**
   * Whether every eigenvalue of N0 lies left of the imaginary axis by more than rounding error; in
   * discrete time, inside the unit circle.
   */
  readonly hurwitz: boolean;
  /** The largest real part of an eigenvalue of N0; in discrete time, the spectral radius less 1. */
  readonly abscissa: number;
  /**
   * Set only where rounding cannot decide: the error of `abscissa`, which is then too large to tell it
   * from 0. Such a drift counts as not Hurwitz.
   */
  readonly undecidedWithin?: number;
}

/** Up to here all eigenvalues cost less than a sparse factorisation and an iteration. */
const SMALL = 60;
/** An eigenvalue from Arnoldi's method is accepted up to this condition number. */
const WELL_CONDITIONED = 100;

/** For a real rightmost eigenvalue λ and any σ > λ, (σ I − A)⁻¹ has 1 / (σ − λ) as its rightmost. */
function realEdge(
  drift: SparsePlusRankOne,
  laidOut?: ShiftedFactors,
): Edge & { condition: number } {
  const { sparse, rankOne } = drift;
  const along = rankOne?.left.reduce((sum, u, i) => sum + u * rankOne.right[i], 0) ?? 0;
  const norm = operatorNorm(drift);
  const sigma = gershgorinBound(sparse) + Math.max(0, along) + 1e-9 * norm;
  const error = sparse.rows * Number.EPSILON * norm;
  const start = scattered(sparse.rows).map((value) => value + 2);
  const search = (workspace: Workspace): Edge & { condition: number } => {
    const factors = new ShiftedFactors(workspace, drift, 1, laidOut);
    if (!factors.add([{ real: sigma, imaginary: 0 }])) return { value: sigma, error, condition: 1 };
    const pair = rightmostEigenpair(workspace, (x, y) => factors.solve(0, x, y), start);
    return { value: sigma - 1 / pair.value, error, condition: pair.condition };
  };
  if (!laidOut) return withWorkspace(search);
  return laidOut.workspace.scoped(() => search(laidOut.workspace));
}

function enclosedEdge({ lower, upper, rounding }: Enclosure): Edge {
  return { value: (lower + upper) / 2, error: Math.max(upper - lower, rounding) };
}

/** The rightmost eigenvalue of an irreducible block without negative links, by the cheapest sound way. */
function metzlerEdge(block: SparseMatrix, laidOut?: ShiftedFactors): Edge {
  for (const side of [block, transposeSparse(block)]) {
    const sums = rowSumBounds(side);
    if (sums.upper - sums.lower <= sums.rounding) return enclosedEdge(sums);
  }
  try {
    const edge = block.rows > SMALL ? realEdge({ sparse: block }, laidOut) : undefined;
    const isSound = edge && edge.condition < WELL_CONDITIONED;
    if (isSound && Math.abs(edge.value) > WELL_CONDITIONED * edge.error) return edge;
  } catch (error) {
    if (!(error instanceof ConvergenceError)) throw error;
  }
  const start = rowSumBounds(block, isThin(block) ? balancingLogs(block) : undefined);
  const bounds = encloseRoot(block, start);
  // The upper bound settles long before the lower one, where the eigenvector is concentrated.
  return bounds.upper < -bounds.rounding
    ? { value: bounds.upper, error: bounds.rounding }
    : enclosedEdge(bounds);
}

function blockEdges(block: SparsePlusRankOne, laidOut?: ShiftedFactors): Edge[] {
  const { sparse, rankOne } = block;
  if (sparse.rows === 1 && !rankOne) return [{ value: sparse.entries[0]?.[2] ?? 0, error: 0 }];
  const isSymmetric = isSymmetricOperator(block);
  if (isSymmetric && sparse.rows > SMALL) return [realEdge(block, laidOut)];
  if (!isSymmetric && !rankOne && isMetzler(sparse)) return [metzlerEdge(sparse, laidOut)];
  return denseEdges(block, (real) => real);
}

function verdictOn(edges: readonly Edge[]): HurwitzVerdict {
  const abscissa = edges.reduce((largest, { value }) => Math.max(largest, value), -Infinity);
  const doubtful = edges.filter(({ value, error }) => !(value < -error));
  if (doubtful.length === 0) return { hurwitz: true, abscissa };
  if (doubtful.some(({ value, error }) => value >= error)) return { hurwitz: false, abscissa };
  const undecidedWithin = doubtful.reduce((largest, { error }) => Math.max(largest, error), 0);
  return { hurwitz: false, abscissa, undecidedWithin };
}

function driftEdges(drift: SparsePlusRankOne): Edge[] {
  return diagonalBlocks(drift).flatMap((block) => blockEdges(block));
}

/** `hurwitzTest`, with any factors of the drift that are laid out already. */
export function testDrift(drift: SparsePlusRankOne, factors?: ShiftedFactors): HurwitzVerdict {
  return verdictOn(factors?.isIrreducible ? blockEdges(drift, factors) : driftEdges(drift));
}

/** −2 I − drift. It is Hurwitz exactly when the step matrix I + drift has no eigenvalue left of −1. */
export function reflectedDrift({ sparse, rankOne }: SparsePlusRankOne): SparsePlusRankOne {
  const entries = sparse.entries.map(([i, j, value]): Entry => [i, j, -value]);
  return {
    sparse: plusIdentity({ ...sparse, entries }, -2),
    rankOne: rankOne && { left: rankOne.left.map((value) => -value), right: rankOne.right },
  };
}

/** |1 + λ| − 1, in a form that keeps the digits of a small λ. */
const beyondUnitCircle: Measure = (real, imaginary) =>
  (real * (2 + real) + imaginary ** 2) / (1 + Math.hypot(1 + real, imaginary));

/** The verdict in discrete time, where the step matrix I + drift must have a spectral radius below 1. */
export function testStep(drift: SparsePlusRankOne): HurwitzVerdict {
  if (isSymmetricOperator(drift))
    return verdictOn([drift, reflectedDrift(drift)].flatMap(driftEdges));
  // The spectral radius of a step matrix without negative entries is its rightmost eigenvalue.
  const isNonnegative = drift.sparse.entries.every(([i, j, value]) => value >= (i === j ? -1 : 0));
  if (isNonnegative && !drift.rankOne) return testDrift(drift);
  return verdictOn(diagonalBlocks(drift).flatMap((block) => denseEdges(block, beyondUnitCircle)));
}

function findVerdict(system: BilinearSystem): HurwitzVerdict {
  const swing = system.size > SMALL ? trustedSwing(system) : undefined;
  const spectrum =
    swing && withWorkspace((workspace) => finish(swingSpectrum(workspace, system, swing)));
  if (spectrum) return { hurwitz: true, abscissa: spectrum.abscissa };
  return system.time === "discrete" ? testStep(system.drift) : testDrift(system.drift);
}

/** Several parts of one answer ask for the verdict, which can take as long as the rest. */
const verdicts = new WeakMap<SparsePlusRankOne, { time?: "discrete"; verdict: HurwitzVerdict }>();

/**
 * Tests whether N0 is Hurwitz, which is when the bilinear system is integral input-to-state stable.
 * A symmetric drift, one without negative links, or a swing, is handled sparsely at any size; others take
 * O(n³) for each group of states that feed back on one another.
 */
export function hurwitzTest(system: BilinearSystem): HurwitzVerdict {
  const known = verdicts.get(system.drift);
  if (known && known.time === system.time) return known.verdict;
  const verdict = findVerdict(system);
  verdicts.set(system.drift, { time: system.time, verdict });
  return verdict;
}
