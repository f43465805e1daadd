import {
  Block,
  dot,
  factorCholesky,
  rightmostEigenpair,
  type Eigenpair,
  type Entry,
} from "@bilin/linalg";
import { CRITICAL_LOAD } from "../../contract/route.js";
import { inEvenUnits } from "../../stability/load-conditioning.js";
import { denseIdentity, denseOperator, frobenius } from "../../system/dense.js";
import { Equation, factorDrift, type Form } from "./equation.js";
import { NoiseTerm } from "./noise.js";
import { closeLoop } from "./solve.js";

/** The equation of one group of states, and which channel of the whole each of its terms is. */
type LoopReader<Result> = (loop: Equation, channels: readonly number[]) => Result;

/**
 * Reads each group of states in which noise feeds back. The load of the whole is the largest of theirs,
 * and taking them apart avoids the defective eigenvalues that a chain of equal groups has.
 */
function mapLoops<Result>(equation: Equation, read: LoopReader<Result>): Result[] {
  if (equation.isLinear) return [];
  const { workspace, drift, terms, weights, untied } = equation;
  const N0 = untied ? denseOperator(workspace, untied) : drift.matrix;
  const groups = equation.groups(N0);
  if (groups.length === 1) return [workspace.scoped(() => read(equation, [...terms.keys()]))];
  const [groupOf, place] = [new Int32Array(equation.size), new Int32Array(equation.size)];
  groups.forEach((states, g) => states.forEach((i, at) => ([groupOf[i], place[i]] = [g, at])));
  const inside = groups.map(() => new Map<number, Entry[]>());
  terms.forEach(({ matrix }, k) => {
    for (const [i, j, value] of matrix.entries) {
      if (groupOf[i] !== groupOf[j]) continue;
      const entries = inside[groupOf[i]].get(k) ?? [];
      inside[groupOf[i]].set(k, entries);
      entries.push([place[i], place[j], value]);
    }
  });
  return groups.flatMap((states, g) => {
    const channels = [...inside[g].keys()];
    if (channels.every((k) => weights[k] === 0)) return [];
    return workspace.scoped(() => {
      const n = states.length;
      const matrix = Block.zeros(workspace, n, n);
      states.forEach((i, a) => states.forEach((j, b) => matrix.set(a, b, N0.get(i, j))));
      const loop = new Equation(
        factorDrift(matrix, drift.spent, drift.time),
        [...inside[g].values()].map((entries) => new NoiseTerm({ rows: n, columns: n, entries })),
        Float64Array.from(channels, (k) => weights[k]),
      );
      return [read(loop, channels)];
    });
  });
}

/** The largest eigenvalue of R∘Π, and its positive semidefinite eigenvector. */
function perronPair(loop: Equation, form: Form = {}): Eigenpair {
  const { workspace, size: n } = loop;
  const pair = rightmostEigenpair(
    workspace,
    (x, y) => void loop.feedBack(loop.view(y), loop.view(x), form),
    denseIdentity(workspace, n).data,
  );
  return { ...pair, value: Math.max(0, pair.value) };
}

/** The same in units that make the eigenvalue well conditioned. The eigenvector is in those units. */
function conditionedPair(loop: Equation): Eigenpair & { scales?: Float64Array } {
  const n = loop.size;
  return inEvenUnits((scales) => {
    const pair = loop.workspace.scoped(() => perronPair(loop.inUnits(scales)));
    const diagonal = Float64Array.from({ length: n }, (_, i) => pair.vector[i * n + i]);
    return { ...pair, scales, diagonal };
  });
}

/** The spectral radius of R∘Π. Exactly 0 where no channel can feed back. */
export function loadOf(equation: Equation): number {
  const loads = mapLoops(equation, (loop) => conditionedPair(loop).value);
  return loads.reduce((a, b) => Math.max(a, b), 0);
}

/** ∂λ/∂w_k = λ ⟨Y, N_k X N_kᵀ⟩ / ⟨Y, Π(X)⟩, for the eigenvectors X and Y of R∘Π and its dual. */
export function loadGradientOf(equation: Equation): Float64Array {
  const gradient = new Float64Array(equation.terms.length);
  let largest = 0;
  mapLoops(equation, (given, channels) => {
    const { value, vector, scales } = conditionedPair(given);
    if (value <= largest) return;
    largest = value;
    const loop = given.inUnits(scales);
    const [X, Y] = [vector, perronPair(loop, { transposed: true }).vector].map((entries) =>
      loop.view(loop.workspace.floats(entries)),
    );
    const total = dot(loop.workspace, Y.data, loop.addNoise(loop.zeros(), X).data);
    gradient.fill(0);
    if (!(total > 0)) return;
    channels.forEach((k, i) => (gradient[k] = (value * loop.terms[i].pairing(Y, X)) / total));
  });
  return gradient;
}

/**
 * Looks for a positive definite X with N0 X + X N0ᵀ + Π(X) ⪯ −I/2, which proves that the load is at
 * most ‖Π(X)‖ / (‖Π(X)‖ + 1/2). A rough solve with Q = I finds one, in fewer steps than the load takes.
 */
function provesStable(loop: Equation): boolean {
  const I = denseIdentity(loop.workspace, loop.size);
  const X = loop.respond(I.copy());
  return (
    closeLoop(loop, X, { tolerance: 1e-7, iterations: 60 }) &&
    frobenius(loop.residual(X, I).matrix) < 0.5 &&
    frobenius(loop.addNoise(loop.zeros(), X)) < 1e9 &&
    factorCholesky(X)
  );
}

/** Whether the load is below the critical one. The drift must be Hurwitz. */
export function isStable(equation: Equation): boolean {
  const verdict = (loop: Equation): boolean =>
    loop.workspace.scoped(() => provesStable(loop)) || conditionedPair(loop).value < CRITICAL_LOAD;
  return mapLoops(equation, verdict).every(Boolean);
}
