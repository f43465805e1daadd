import {
  eigenvalues,
  equalSparse,
  gershgorinBound,
  InputError,
  isSymmetricOperator,
  operatorNorm,
  rightmostEigenpair,
  scattered,
  ShiftedFactors,
  stronglyConnected,
  withWorkspace,
  type Entry,
  type SparsePlusRankOne,
  type Workspace,
} from "@bilin/linalg";
import { denseOperator } from "./schur/dense.js";
import { plusIdentity, type BilinearSystem } from "./system.js";

export interface HurwitzVerdict {
  /** Whether every eigenvalue of N0 lies left of the imaginary axis by more than rounding error; in discrete time, inside the unit circle. */
  readonly hurwitz: boolean;
  /** The largest real part of an eigenvalue of N0; in discrete time, the spectral radius less 1. */
  readonly abscissa: number;
}

/** Up to here all eigenvalues cost less than a sparse factorisation and an iteration. */
const SMALL = 60;
const LARGEST_DENSE = 6000;

export function equalDrifts(a: SparsePlusRankOne, b: SparsePlusRankOne): boolean {
  const terms = ({ rankOne }: SparsePlusRankOne): string => JSON.stringify(rankOne ?? null);
  return a === b || (equalSparse(a.sparse, b.sparse) && terms(a) === terms(b));
}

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

/** The groups of states that reach one another through the drift and any further entries. */
export function feedbackGroups(
  drift: SparsePlusRankOne,
  further: readonly Entry[] = [],
): number[][] {
  return stronglyConnected(influences(drift, further))
    .map((group) => group.filter((state) => state < drift.sparse.rows))
    .filter((group) => group.length > 0);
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
function diagonalBlocks(drift: SparsePlusRankOne): SparsePlusRankOne[] {
  const { sparse, rankOne } = drift;
  const groups = feedbackGroups(drift);
  if (groups.length === 1) return [drift];
  const [groupOf, place] = [new Int32Array(sparse.rows), new Int32Array(sparse.rows)];
  groups.forEach((states, group) =>
    states.forEach((state, i) => ([groupOf[state], place[state]] = [group, i])),
  );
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

function denseSpectrum(drift: SparsePlusRankOne): ReturnType<typeof eigenvalues> {
  const n = drift.sparse.rows;
  if (n > LARGEST_DENSE) {
    throw new InputError(
      "too-large",
      `The drift couples ${n} states, is not symmetric and has negative links. Its eigenvalues ` +
        `can be found for up to ${LARGEST_DENSE} such states. Try a part of the network (--top).`,
    );
  }
  return withWorkspace((workspace) => eigenvalues(denseOperator(workspace, drift)));
}

function denseAbscissa(drift: SparsePlusRankOne): number {
  return denseSpectrum(drift).real.reduce((a, b) => Math.max(a, b));
}

/** For a real rightmost eigenvalue λ and any σ > λ, (σ I − A)⁻¹ has 1 / (σ − λ) as its rightmost. */
function realAbscissa(drift: SparsePlusRankOne, lender?: ShiftedFactors): number {
  const { sparse, rankOne } = drift;
  const along = rankOne?.left.reduce((sum, u, i) => sum + u * rankOne.right[i], 0) ?? 0;
  const sigma = gershgorinBound(sparse) + Math.max(0, along) + 1e-9 * operatorNorm(drift);
  const start = scattered(sparse.rows).map((value) => value + 2);
  const search = (workspace: Workspace): number => {
    const factors = new ShiftedFactors(workspace, drift, 1, lender);
    if (!factors.add([{ real: sigma, imaginary: 0 }])) return sigma;
    return sigma - 1 / rightmostEigenpair(workspace, (x, y) => factors.solve(0, x, y), start).value;
  };
  return lender ? lender.workspace.scoped(() => search(lender.workspace)) : withWorkspace(search);
}

/** `hurwitzTest`, with any factors of the drift that are laid out already. */
export function testDrift(drift: SparsePlusRankOne, factors?: ShiftedFactors): HurwitzVerdict {
  const { rows: size, entries } = drift.sparse;
  const isMetzler = !drift.rankOne && entries.every(([i, j, value]) => i === j || value > 0);
  const hasRealEdge = size > SMALL && (isMetzler || isSymmetricOperator(drift));
  const lender = factors?.isIrreducible ? factors : undefined;
  let [hurwitz, abscissa] = [true, -Infinity];
  for (const block of lender ? [drift] : diagonalBlocks(drift)) {
    const { rows } = block.sparse;
    const edge = hasRealEdge && rows > SMALL ? realAbscissa(block, lender) : denseAbscissa(block);
    hurwitz &&= edge < -rows * Number.EPSILON * operatorNorm(block);
    abscissa = Math.max(abscissa, edge);
  }
  return { hurwitz, abscissa };
}

/** −2 I − drift. It is Hurwitz exactly when the step matrix I + drift has no eigenvalue left of −1. */
export function reflectedDrift({ sparse, rankOne }: SparsePlusRankOne): SparsePlusRankOne {
  const entries = sparse.entries.map(([i, j, value]): Entry => [i, j, -value]);
  return {
    sparse: plusIdentity({ ...sparse, entries }, -2),
    rankOne: rankOne && { left: rankOne.left.map((value) => -value), right: rankOne.right },
  };
}

/** The verdict in discrete time, where the step matrix I + drift must have a spectral radius below 1. */
export function testStep(drift: SparsePlusRankOne): HurwitzVerdict {
  if (isSymmetricOperator(drift)) {
    const [right, left] = [testDrift(drift), testDrift(reflectedDrift(drift))];
    const abscissa = Math.max(right.abscissa, left.abscissa);
    return { hurwitz: right.hurwitz && left.hurwitz, abscissa };
  }
  // The spectral radius of a step matrix without negative entries is its rightmost eigenvalue.
  const isNonnegative = drift.sparse.entries.every(([i, j, value]) => value >= (i === j ? -1 : 0));
  if (isNonnegative && !drift.rankOne) return testDrift(drift);
  let [hurwitz, abscissa] = [true, -1];
  for (const block of diagonalBlocks(drift)) {
    const { real, imaginary } = denseSpectrum(block);
    // |1 + λ| − 1, in a form that keeps the digits of a small λ.
    const edge = real
      .map((x, k) => (x * (2 + x) + imaginary[k] ** 2) / (1 + Math.hypot(1 + x, imaginary[k])))
      .reduce((a, b) => Math.max(a, b));
    hurwitz &&= edge < -real.length * Number.EPSILON * operatorNorm(block);
    abscissa = Math.max(abscissa, edge);
  }
  return { hurwitz, abscissa };
}

/**
 * Tests whether N0 is Hurwitz, which is when the bilinear system is integral input-to-state stable.
 * A symmetric drift, or one without negative links, is handled sparsely at any size; others take
 * O(n³) for each group of states that feed back on one another.
 */
export function hurwitzTest(system: BilinearSystem): HurwitzVerdict {
  return system.time === "discrete" ? testStep(system.drift) : testDrift(system.drift);
}
