import { ConvergenceError, finish, Workspace, type Shift } from "@bilin/linalg";
import {
  Banks,
  couplingMatrix,
  frequencyRule,
  fullStorage,
  resolventBytes,
  tripleCouplings,
  usableMemory,
  type Frequency,
  type Pair,
  type Resolvents,
} from "@bilin/linalg/internal";
import {
  coordinatesOf,
  productSteps,
  type Accuracy,
  type PortEnds,
  type Response,
  type ResponseErrors,
} from "../../contract/response.js";
import { counted, tooLarge } from "../../contract/setup.js";
import { hurwitzTest } from "../../stability/verdict.js";
import type { Progress } from "../../support/run-options.js";
import { staged } from "../../support/steps.js";
import { addTo, equalVectors, lengthOf, scaleBy } from "../../support/vectors.js";
import { isDistant } from "../../system/structure.js";
import type { BilinearSystem } from "../../system/system.js";
import { Layout, portPairs, type Plan } from "./layout.js";
import { complex, Pencil } from "./pencil.js";
import { adaptPoles, measureSpectrum, polesFor, RESOLUTION, type Spectrum } from "./poles.js";
import { Unknowns } from "./unknowns.js";

/** The relative errors that the two rules aim for. The rough one has half the frequencies, in single precision. */
const FULL_GOAL = 1e-11;
/** With a larger error, a solve would need a third round, and so a second full product. */
const ROUGH_GOAL = 4e-5;
/** For an output far from the input, whose ρ is a tiny entry of P. Rough products are of no use then. */
const DISTANT_GOAL = 1e-26;
/** Rough products are not used if they turn out worse than this. */
const MOST_ROUGH_ERROR = 2e-3;
/** A probe that is left longer than this may hold an unstable mode. */
const MOST_PROBE_ERROR = 1e-3;
const POWER_STEPS = 4;

/** Factors at the frequencies of a rule that has been checked. */
interface Checked {
  readonly resolvents: Resolvents;
  readonly spectrum: Spectrum;
  readonly errors: ResponseErrors;
}

/** Applies K through sparse factors of the drift at a few dozen frequencies. */
export class SparseResponse implements Response {
  readonly symmetric: boolean;
  readonly workspace = new Workspace(1);
  errors: ResponseErrors;
  work: number;
  private readonly full: Resolvents;
  private rough?: Resolvents;
  identityImage?: Float64Array;

  private constructor(
    private readonly built: BilinearSystem,
    readonly ports: Layout,
    private readonly pencil: Pencil,
    { resolvents, errors }: Checked,
  ) {
    this.symmetric = pencil.unknowns.symmetricDrift;
    this.errors = errors;
    this.work = resolvents.work;
    this.full = resolvents;
  }

  /** Undefined if the drift is unstable. Throws `ConvergenceError` if no rule serves it. */
  static *build(
    system: BilinearSystem,
    plan: Plan,
    threads?: number,
  ): Generator<Progress, SparseResponse | undefined> {
    const layout = new Layout(system, plan);
    const pencil = new Pencil(
      new Banks(layout.matrix, threads),
      plan.unknowns,
      system.time === "discrete",
    );
    const goal = isDistant(system) ? DISTANT_GOAL : FULL_GOAL;
    let response: SparseResponse | undefined;
    let isComplete = false;
    try {
      const checked = yield* factorDrift(system, pencil, goal);
      if (!checked) return undefined;
      response = new SparseResponse(system, layout, pencil, checked);
      if (goal === FULL_GOAL)
        yield* staged("Factoring for rough products", response.addRough(checked.spectrum));
      isComplete = true;
      return response;
    } finally {
      if (!isComplete) (response ?? pencil.banks).dispose();
    }
  }

  serves(system: BilinearSystem): boolean {
    const unknowns = new Unknowns(system);
    const { border } = this.pencil.unknowns;
    const lists = ["rows", "columns", "values"] as const;
    if (!lists.every((list) => equalVectors(unknowns.border[list], border[list]))) return false;
    const { rows, columns } = portPairs(system, unknowns);
    return rows.every((row, e) => this.ports.hasPort(row, columns[e]));
  }

  endsOf(system: BilinearSystem): PortEnds {
    const { input, output } = system === this.built ? this.pencil.unknowns : new Unknowns(system);
    return { input: coordinatesOf(this.ports, input), output: coordinatesOf(this.ports, output) };
  }

  workOf(accuracy: Accuracy): number {
    return this.resolventsFor(accuracy).work;
  }

  apply(x: Float64Array, accuracy: Accuracy, adjoint = false, result?: Float64Array): Float64Array {
    return finish(this.applySteps(x, accuracy, adjoint, result));
  }

  *applySteps(
    x: Float64Array,
    accuracy: Accuracy,
    adjoint = false,
    result?: Float64Array,
  ): Generator<number, Float64Array> {
    this.work += this.workOf(accuracy);
    const factor = 1 / this.pencil.unknowns.unit;
    return yield* this.resolventsFor(accuracy).sandwichSteps(x, adjoint, factor, result);
  }

  tripleBlocks(triples: Int32Array): Float64Array {
    const { entries } = this.ports;
    const blocks = tripleCouplings(
      this.full,
      triples.map((port) => entries[Math.max(0, port)]),
    );
    for (let at = 0; at < blocks.length; at++) {
      const row = Math.floor(at / 3);
      const column = row - (row % 3) + (at % 3);
      blocks[at] *= this.couplingScale(Math.max(0, triples[row]), Math.max(0, triples[column]));
    }
    return blocks;
  }

  block(pairs: readonly Pair[]): Float64Array {
    const { couplings, work } = couplingMatrix(this.full, pairs);
    const ports = pairs.map(([a, b]) => this.ports.portAt(a, b));
    this.work += work;
    for (let row = 0, at = 0; row < ports.length; row++) {
      for (const port of ports) couplings[at++] *= this.couplingScale(ports[row], port);
    }
    return couplings;
  }

  dispose(): void {
    this.pencil.banks.dispose();
    this.workspace.dispose();
  }

  /** What turns a coupling into an entry of K. */
  private couplingScale(row: number, column: number): number {
    const { entryPerCoordinate } = this.ports;
    return (
      1 / (2 * entryPerCoordinate[row] * entryPerCoordinate[column] * this.pencil.unknowns.unit)
    );
  }

  private resolventsFor(accuracy: Accuracy): Resolvents {
    return accuracy === "rough" ? (this.rough ?? this.full) : this.full;
  }

  private *addRough(spectrum: Spectrum): Generator<number> {
    const rule = frequencyRule(polesFor(spectrum, ROUGH_GOAL, 4));
    if (rule.length > 1.5 * this.full.shifts.length) return;
    const rough = this.pencil.atFrequencies(rule, "single");
    yield* rough.factor();
    this.rough = rough;
    const { identity } = this.ports;
    const exact = this.pencil.banks.size.symmetric
      ? this.full.sandwichIdentity(1 / this.pencil.unknowns.unit)
      : yield* productSteps(1, this, identity, "full");
    this.identityImage = exact;
    const found = yield* productSteps(1, this, identity, "rough");
    const error = lengthOf(addTo(found, -1, exact)) / lengthOf(exact);
    if (error <= MOST_ROUGH_ERROR)
      this.errors = { ...this.errors, rough: Math.max(error, ROUGH_GOAL / 4) };
    else {
      rough.free();
      this.rough = undefined;
    }
  }
}

/** Rounding the matrix moves each eigenvalue by ε times the largest, and a mode's energy follows its real part. */
function roundingOf({ low, high, points }: Spectrum): number {
  const slowest = points.reduce((least, { real }) => Math.min(least, real), low);
  return Number.EPSILON * (16 + high / slowest);
}

function checkMemory({ banks }: Pencil, frequencies: number): void {
  const { size } = banks;
  const full = resolventBytes(size, frequencies, fullStorage(size, frequencies));
  const bytes = full + resolventBytes(size, frequencies / 2, "single");
  const capacity = usableMemory();
  if (bytes <= capacity) return;
  const reason = `its drift needs ${frequencies} factors of ${counted(size.entries)} entries`;
  throw tooLarge(
    { bytes, capacity, reason },
    "A larger `decay` needs fewer, and `top` makes them smaller.",
  );
}

/**
 * Factors at the frequencies of these poles, and the map φ = 2 Σ weight · Re (Â + iω)⁻¹ − I. It is 0 for a
 * stable drift and an exact rule, and −2 on every unstable mode. The rule turns P into P + (φ P + P φᵀ) / 2.
 */
function* factorAt(
  pencil: Pencil,
  poles: readonly Shift[],
): Generator<Progress, { resolvents: Resolvents; defect: (v: Float64Array) => Float64Array }> {
  const rule: Frequency[] = frequencyRule(poles);
  checkMemory(pencil, rule.length);
  const resolvents = pencil.atFrequencies(rule, fullStorage(pencil.banks.size, rule.length));
  yield* staged("Factoring the drift", resolvents.factor());
  const points = rule.map(({ omega }) => complex(0, omega));
  const weights = rule.map(({ weight }) => complex(2 * weight));
  return {
    resolvents,
    defect: (v) => addTo(pencil.combine(resolvents, points, weights, v), -1, v),
  };
}

/**
 * The most by which φ stretches a vector, over some steps of the power method. The first probe alone would
 * not do: the poles were chosen to remove just that one, and it may hold little of the worst mode.
 */
function largestDefect(defect: (v: Float64Array) => Float64Array, probe: Float64Array): number {
  let largest = 0;
  for (let step = 0, v = probe; step < POWER_STEPS && lengthOf(v) > 0; step++) {
    v = defect(scaleBy(v, 1 / lengthOf(v)));
    largest = Math.max(largest, lengthOf(v));
  }
  return largest;
}

function* factorDrift(
  system: BilinearSystem,
  pencil: Pencil,
  goal: number,
): Generator<Progress, Checked | undefined> {
  const { states, symmetricDrift, norm } = pencil.unknowns;
  if (norm === 0) return undefined;
  const spectrum = measureSpectrum(pencil);
  const isResolved = spectrum.low > RESOLUTION * spectrum.high;
  if (isResolved && symmetricDrift) {
    const { resolvents, defect } = yield* factorAt(pencil, polesFor(spectrum, goal, 2));
    const rounding = roundingOf(spectrum);
    const expected = 10 * (Math.sqrt(states) * (goal + 16 * Number.EPSILON) + rounding);
    if (lengthOf(defect(pencil.probe())) <= Math.min(expected, MOST_PROBE_ERROR))
      return { resolvents, spectrum, errors: { truncation: goal, rounding } };
    resolvents.free();
    if (!hurwitzTest(system).hurwitz) return undefined;
  }
  const adapted =
    isResolved && (yield* staged("Choosing frequencies", adaptPoles(pencil, spectrum, goal)));
  if (adapted) {
    const { resolvents, defect } = yield* factorAt(pencil, adapted.poles);
    const measured = largestDefect(defect, pencil.probe());
    // A goal below rounding cannot be measured, so there all that is measured is rounding.
    const truncation = Math.max(10 * goal, goal < Number.EPSILON ? 0 : 2 * measured);
    const rounding = 2 * Math.max(roundingOf(adapted.spectrum), measured);
    if (measured <= MOST_PROBE_ERROR)
      return { resolvents, spectrum: adapted.spectrum, errors: { truncation, rounding } };
  }
  if (!hurwitzTest(system).hurwitz) return undefined;
  throw new ConvergenceError(
    "The sparse route finds no frequencies that resolve this drift: its rates differ too widely, " +
      "or its modes are too lightly damped. Try a larger `decay`, or a part of the network.",
  );
}
