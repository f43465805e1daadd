// The poles of M θ″ + D θ′ = −L θ without all its eigenvalues. With h machines (nodes with inertia) at most
// h pairs are complex. The others are real, and a rule needs only their range.
import {
  Block,
  eigenvalues,
  minimumDegree,
  operatorNorm,
  scattered,
  ShiftedFactors,
  symmetrize,
  type Entry,
  type Shift,
  type SparseMatrix,
  type Workspace,
} from "@bilin/linalg";
import {
  ComplexFactors,
  factorSparse,
  KrylovSpace,
  schurSteps,
  type FactorRow,
  type SparseRow,
} from "@bilin/linalg/internal";
import type { BilinearSystem, Swing } from "../system/system.js";
import { realPoles, type Pole } from "./poles.js";
import { refineRoots } from "./roots.js";

export interface SwingSpectrum {
  readonly poles: readonly Pole[];
  /** The largest real part of an eigenvalue. */
  readonly abscissa: number;
}

/** A mode with a larger damping ratio than this needs no pole of its own: the real ones cover it. */
const WELL_DAMPED = 0.9;
const KRYLOV_STEPS = 40;

/** One shape x of the undamped network, by the roots of s² + 2 decay · s + stiffness. */
interface Mode {
  /** xᵀ L x / xᵀ M x. */
  readonly stiffness: number;
  /** xᵀ D x / 2 xᵀ M x. */
  readonly decay: number;
}

function productWith({ indices, values }: SparseRow, x: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < indices.length; k++) sum += values[k] * x[indices[k]];
  return sum;
}

/** Solves for x with the factors of a matrix, and overwrites the right-hand side b. */
function substitute(steps: readonly FactorRow[], b: Float64Array, x: Float64Array): void {
  for (const { row, lower } of steps) b[row] -= productWith(lower, b);
  for (let k = steps.length - 1; k >= 0; k--) {
    const { row, column, pivot, upper } = steps[k];
    x[column] = (b[row] - productWith(upper, x)) / pivot;
  }
}

/**
 * The modes of L x = μ M x, from the h × h matrix √M (L + ε M)⁻¹ √M. The shift ε, which makes that
 * inverse exist, is a small part of the machines' typical L_ii / M_i.
 */
function* undampedModes(
  workspace: Workspace,
  { stiffness, inertia, damping }: Swing,
): Generator<number, Mode[]> {
  const machines = inertia.flatMap((mass, node) => (mass > 0 ? [node] : []));
  const ratios = stiffness.entries
    .filter(([i, j]) => i === j && inertia[i] > 0)
    .map(([i, , value]) => value / inertia[i]);
  const shift = 1e-3 * (ratios.sort((a, b) => a - b)[ratios.length >> 1] ?? 1);
  const entries = stiffness.entries.map(([i, j, value]): Entry => [
    i,
    j,
    value + (i === j ? shift * inertia[i] : 0),
  ]);
  const steps = machines.length > 0 ? factorSparse({ ...stiffness, entries }) : undefined;
  if (!steps) return [];

  const [force, angles] = [new Float64Array(inertia.length), new Float64Array(inertia.length)];
  const respond = (weightOf: (machine: number) => number): void => {
    force.fill(0);
    machines.forEach((node, k) => (force[node] = Math.sqrt(inertia[node]) * weightOf(k)));
    substitute(steps, force, angles);
  };
  const compliance = Block.zeros(workspace, machines.length, machines.length);
  for (let row = 0; row < machines.length; row++) {
    respond((k) => Number(k === row));
    machines.forEach((node, k) => compliance.set(row, k, Math.sqrt(inertia[node]) * angles[node]));
    yield 0;
  }
  symmetrize(compliance);
  const { real, Q } = yield* schurSteps(compliance);
  const modes: Mode[] = [];
  for (let column = 0; column < machines.length; column++) {
    respond((k) => Q.get(k, column));
    let [mass, friction] = [0, 0];
    for (let node = 0; node < angles.length; node++) {
      mass += inertia[node] * angles[node] ** 2;
      friction += damping[node] * angles[node] ** 2;
    }
    modes.push({ stiffness: Math.max(0, 1 / real[column] - shift), decay: friction / mass / 2 });
    yield 1;
  }
  return modes;
}

/** The part of the drift among the nodes without inertia. */
function loadBlock({ entries }: SparseMatrix, inertia: readonly number[]): SparseMatrix {
  const loads = inertia.flatMap((mass, node) => (mass === 0 ? [node] : []));
  const placeOf = new Map(loads.map((node, place) => [node, place]));
  const inside = entries.flatMap(([i, j, value]): Entry[] => {
    const [row, column] = [placeOf.get(i), placeOf.get(j)];
    return row === undefined || column === undefined ? [] : [[row, column, value]];
  });
  return { rows: loads.length, columns: loads.length, entries: inside };
}

/**
 * The lightly damped poles, as roots of det(s I − A) / det(s I − A_loads). The divisor all but cancels
 * the real poles that belong to the nodes without inertia, and leaves two roots for each mode.
 */
function* oscillations(
  workspace: Workspace,
  drift: SparseMatrix,
  swing: Swing,
): Generator<number, Pole[]> {
  const modes = yield* workspace.scopedSteps(undampedModes(workspace, swing));
  const starts: Shift[] = [];
  const others: Shift[] = [];
  for (const { stiffness, decay } of modes) {
    const gap = Math.sqrt(Math.abs(stiffness - decay ** 2));
    if (decay ** 2 < WELL_DAMPED ** 2 * stiffness) starts.push({ real: -decay, imaginary: gap });
    else if (decay ** 2 < stiffness)
      others.push(...[gap, -gap].map((imaginary) => ({ real: -decay, imaginary })));
    else others.push(...[gap, -gap].map((part) => ({ real: part - decay, imaginary: 0 })));
  }
  const [whole, loads] = [drift, loadBlock(drift, swing.inertia)].map(
    (sparse) => new ComplexFactors(workspace, { sparse }, minimumDegree(sparse)),
  );
  const logarithms = (points: readonly Shift[]): Shift[] => {
    const divisors = loads.logDeterminants(points);
    return whole.logDeterminants(points).map(({ real, imaginary }, k) => ({
      real: real - divisors[k].real,
      imaginary: imaginary - divisors[k].imaginary,
    }));
  };
  return yield* refineRoots(logarithms, starts, others);
}

/** The eigenvalue of least modulus, by Arnoldi's method on the inverse. Undefined if the drift is singular. */
function slowestPole(workspace: Workspace, { drift, size }: BilinearSystem): Pole | undefined {
  const inverse = new ShiftedFactors(workspace, drift, 1);
  if (!inverse.add([{ real: 0, imaginary: 0 }])) return undefined;
  const space = new KrylovSpace(workspace, (x, y) => inverse.solve(0, x, y), scattered(size));
  space.growTo(KRYLOV_STEPS);
  const { real, imaginary } = eigenvalues(space.projection());
  const squares = real.map((part, k) => part ** 2 + imaginary[k] ** 2);
  const k = squares.indexOf(Math.max(...squares));
  return { decay: real[k] / squares[k], frequency: Math.abs(imaginary[k]) / squares[k], radius: 0 };
}

const knownSpectra = new WeakMap<SparseMatrix, SwingSpectrum>();

/**
 * The poles of a drift that `swingSystem` built from `swing`, which is always Hurwitz. Undefined if
 * rounding hides that. Cost: O(h³), and about six sparse factorisations for each machine.
 */
export function* swingSpectrum(
  workspace: Workspace,
  system: BilinearSystem,
  swing: Swing,
): Generator<number, SwingSpectrum | undefined> {
  const { drift } = system;
  const known = knownSpectra.get(drift.sparse);
  if (known) return known;
  const fastest = operatorNorm(drift);
  const slowest = workspace.scoped(() => slowestPole(workspace, system));
  if (!slowest || !(slowest.decay > 16 * Number.EPSILON * fastest)) return undefined;
  const complex = yield* workspace.scopedSteps(oscillations(workspace, drift.sparse, swing));
  const real = realPoles(Math.hypot(slowest.decay, slowest.frequency), fastest);
  const settled = complex.filter(({ decay, radius }) => radius < 1e-3 * decay);
  const abscissa = -settled.reduce((least, { decay }) => Math.min(least, decay), slowest.decay);
  const spectrum = { poles: [...complex, ...real], abscissa };
  knownSpectra.set(drift.sparse, spectrum);
  return spectrum;
}
