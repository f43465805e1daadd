import {
  Block,
  factorCholesky,
  finish,
  withWorkspace,
  type Eigenpair,
  type Entry,
} from "@bilin/linalg";
import { converged, rightmostSteps, type PausingOperator } from "@bilin/linalg/internal";
import { CRITICAL_LOAD, type Load } from "../../contract/route.js";
import { inEvenUnits, loadSlopes, type PerronEstimate } from "../../stability/load-conditioning.js";
import { mapSteps } from "../../support/steps.js";
import { denseIdentity, denseOperator, frobenius } from "../../system/dense.js";
import { placesIn } from "../../system/structure.js";
import type { BilinearSystem } from "../../system/system.js";
import { Equation, factorDrift, factorDriftSteps, type Form } from "./equation.js";
import { NoiseTerm } from "./noise.js";
import { closeLoop } from "./solve.js";

const LOAD_TOLERANCE = 1e-12;

/** The equation of one group of states, and which channel of the whole each of its terms is. */
type LoopReader<Result> = (loop: Equation, channels: readonly number[]) => Generator<void, Result>;

/**
 * Reads each group of states in which noise feeds back. The load of the whole is the largest of theirs,
 * and taking them apart avoids the defective eigenvalues that a chain of equal groups has.
 */
function* mapLoops<Result>(
  equation: Equation,
  read: LoopReader<Result>,
): Generator<void, Result[]> {
  if (equation.isLinear) return [];
  const { workspace, drift, terms, weights, untied } = equation;
  const N0 = untied ? denseOperator(workspace, untied) : drift.matrix;
  const groups = equation.groups(N0);
  if (groups.length === 1) return [yield* workspace.scopedSteps(read(equation, [...terms.keys()]))];
  const { groupOf, place } = placesIn(groups, equation.size);
  const inside = groups.map(() => new Map<number, Entry[]>());
  terms.forEach(({ matrix }, k) => {
    for (const [i, j, value] of matrix.entries) {
      if (groupOf[i] !== groupOf[j]) continue;
      const entries = inside[groupOf[i]].get(k) ?? [];
      inside[groupOf[i]].set(k, entries);
      entries.push([place[i], place[j], value]);
    }
  });
  function* readGroup(
    states: readonly number[],
    own: Map<number, Entry[]>,
  ): Generator<void, Result> {
    const n = states.length;
    const matrix = Block.zeros(workspace, n, n);
    states.forEach((i, a) => states.forEach((j, b) => matrix.set(a, b, N0.get(i, j))));
    const loop = new Equation(
      yield* mapSteps(factorDriftSteps(matrix, drift.time, drift.spent), () => undefined),
      [...own.values()].map((entries) => new NoiseTerm({ rows: n, columns: n, entries })),
      Float64Array.from(own.keys(), (k) => weights[k]),
    );
    return yield* read(loop, [...own.keys()]);
  }
  const results: Result[] = [];
  for (const [g, states] of groups.entries()) {
    if ([...inside[g].keys()].every((k) => weights[k] === 0)) continue;
    results.push(yield* workspace.scopedSteps(readGroup(states, inside[g])));
  }
  return results;
}

/** The largest eigenvalue of R∘Π, and its positive semidefinite eigenvector. */
function* perronPair(loop: Equation, form: Form = {}): Generator<void, Eigenpair> {
  const { workspace, size } = loop;
  const apply: PausingOperator = (x, y) => loop.feedBack(loop.view(y), loop.view(x), form);
  const start = denseIdentity(workspace, size).data;
  const steps = rightmostSteps(workspace, apply, start, { tolerance: LOAD_TOLERANCE });
  const pair = converged(yield* mapSteps(steps, () => undefined), LOAD_TOLERANCE);
  return { ...pair, value: Math.max(0, pair.value) };
}

/** The same in units that make the eigenvalue well conditioned. The eigenvector is in those units. */
function conditionedPair(loop: Equation): Generator<void, Eigenpair & { scales?: Float64Array }> {
  const n = loop.size;
  function* estimate(
    scales?: Float64Array,
  ): Generator<void, Eigenpair & PerronEstimate & { scales?: Float64Array }> {
    const pair = yield* perronPair(loop.inUnits(scales));
    const diagonal = Float64Array.from({ length: n }, (_, i) => pair.vector[i * n + i]);
    return { ...pair, scales, diagonal };
  }
  return inEvenUnits((scales) => loop.workspace.scopedSteps(estimate(scales)));
}

/** The spectral radius of R∘Π. Exactly 0 where no channel can feed back. */
export function* loadOf(equation: Equation): Generator<void, number> {
  const pairs = yield* mapLoops(equation, conditionedPair);
  return pairs.reduce((largest, { value }) => Math.max(largest, value), 0);
}

/** The derivative of the load by each weight, from the eigenvectors of R∘Π and of its dual. */
export function* loadGradientOf(equation: Equation): Generator<void, Float64Array> {
  const gradient = new Float64Array(equation.terms.length);
  let largest = 0;
  yield* mapLoops(equation, function* (given, channels) {
    const { value, vector, scales } = yield* conditionedPair(given);
    if (value <= largest) return;
    largest = value;
    const loop = given.inUnits(scales);
    const dual = yield* perronPair(loop, { transposed: true });
    const [X, Y] = [vector, dual.vector].map((entries) =>
      loop.view(loop.workspace.floats(entries)),
    );
    const shares = Float64Array.from(loop.terms, (term) => term.pairing(Y, X));
    gradient.fill(0);
    loadSlopes(value, shares, loop.weights).forEach((slope, i) => (gradient[channels[i]] = slope));
  });
  return gradient;
}

/** The load of a system with a few states and a stable drift, which needs no set-up. */
export function loadOfSmallSystem(
  { drift, time, channels }: BilinearSystem,
  weights: Float64Array,
): Load {
  const solve = <Result>(read: (equation: Equation) => Generator<void, Result>): Result =>
    withWorkspace((workspace) => {
      const factored = factorDrift(denseOperator(workspace, drift), undefined, time);
      const terms = channels.map((channel) => new NoiseTerm(channel));
      return finish(read(new Equation(factored, terms, weights)));
    });
  return { value: solve(loadOf), gradient: () => solve(loadGradientOf) };
}

/**
 * Looks for a positive definite X with N0 X + X N0ᵀ + Π(X) ⪯ −I/2, which proves that the load is at
 * most ‖Π(X)‖ / (‖Π(X)‖ + 1/2). A rough solve with Q = I finds one, in fewer steps than the load takes.
 */
function* provesStable(loop: Equation): Generator<void, boolean> {
  const I = denseIdentity(loop.workspace, loop.size);
  const X = loop.respond(I.copy());
  return (
    (yield* closeLoop(loop, X, { tolerance: 1e-7, iterations: 60 })) &&
    frobenius(loop.residual(X, I).matrix) < 0.5 &&
    frobenius(loop.addNoise(loop.zeros(), X)) < 1e9 &&
    factorCholesky(X)
  );
}

/** Whether the load is below the critical one. The drift must be Hurwitz. */
export function* isStable(equation: Equation): Generator<void, boolean> {
  const verdicts = yield* mapLoops(equation, function* (loop) {
    if (yield* loop.workspace.scopedSteps(provesStable(loop))) return true;
    return (yield* conditionedPair(loop)).value < CRITICAL_LOAD;
  });
  return verdicts.every(Boolean);
}
