import type { BilinearSystem } from "@bilin/lyapunov";
import { groupByRow } from "./arrays.js";
import { convertCalculus } from "./calculus.js";
import { SUBSTEP_RATIO, type Integration } from "./integration.js";
import type { Code, Program, Routine, Row, Term } from "./kernel/program.js";
import { createResolvent, type Sum } from "./resolvent/resolvent.js";
import type { Calculus, SchemeName } from "./types.js";

/** What a scheme writes one step of length h from. */
interface Setting {
  readonly program: Program;
  readonly code: Code;
  readonly system: BilinearSystem;
  /** Standard normal deviates: one for each channel, then one for each column of B. */
  readonly noise: readonly Row[];
  /** The operating point x̄ of each path, where there is one. The states are deviations from it. */
  readonly operatingPoint?: readonly Row[];
  /** Rows that a step may overwrite, as many as it asks for. */
  readonly scratch: (count: number) => Row[];
}

interface Scheme {
  /** The reading of the equation that the scheme converges to. */
  readonly calculus: Calculus;
  write(setting: Setting, x: readonly Row[], h: number): void;
}

/** A solve with incomplete factors moves ρ by about this share, far below any error bar. */
const SOLVE_ACCURACY = 1e-7;

/** The terms of `scale` · (Σ ξ_k N_k (x̄ + x) + B ξ), state by state. */
export function noiseTerms(
  { system, noise, operatingPoint }: Pick<Setting, "system" | "noise" | "operatingPoint">,
  x: readonly Row[],
  scale: number,
): Term[][] {
  const terms = x.map((): Term[] => []);
  system.channels.forEach(({ entries }, k) => {
    for (const [row, column, value] of entries) {
      terms[row].push([scale * value, x[column], noise[k]]);
      if (operatingPoint) terms[row].push([scale * value, operatingPoint[column], noise[k]]);
    }
  });
  for (const [row, column, value] of system.input.entries) {
    terms[row].push([scale * value, noise[system.channels.length + column]]);
  }
  return terms;
}

/** Writes Σ weights_i x_i into a new row, and returns that. */
function writeDotProduct(
  program: Program,
  code: Code,
  weights: readonly number[],
  x: readonly Row[],
): Row {
  const [sum] = program.rows(1);
  code.assign(
    sum,
    weights.map((weight, i) => [weight, x[i]]),
  );
  return sum;
}

/** next = x + h N0 x + √h (Σ ξ_k N_k x + B ξ). */
function writeEuler(setting: Setting, x: readonly Row[], next: readonly Row[], h: number): void {
  const { program, code, system } = setting;
  const { sparse, rankOne } = system.drift;
  const terms = noiseTerms(setting, x, Math.sqrt(h));
  const diagonal = x.map(() => 1);
  for (const [row, column, value] of sparse.entries) {
    if (row === column) diagonal[row] += h * value;
    else terms[row].push([h * value, x[column]]);
  }
  if (rankOne) {
    const along = writeDotProduct(program, code, rankOne.right, x);
    rankOne.left.forEach((left, i) => terms[i].push([h * left, along]));
  }
  next.forEach((row, i) => code.assign(row, [[diagonal[i], x[i]], ...terms[i]]));
}

const SCHEMES: Record<SchemeName, Scheme> = {
  /** Euler–Maruyama: strong order ½, weak order 1. With h = 1, it is a discrete system's own step. */
  euler: {
    calculus: "ito",
    write(setting, x, h) {
      const next = setting.scratch(x.length);
      writeEuler(setting, x, next, h);
      x.forEach((row, i) => setting.code.assign(row, [[1, next[i]]]));
    },
  },

  /**
   * Heun's method, as the mean of x and two Euler steps on one noise: weak order 1, and strong order
   * ½, or 1 if the channels commute.
   */
  heun: {
    calculus: "stratonovich",
    write(setting, x, h) {
      const rows = setting.scratch(2 * x.length);
      const [once, twice] = [rows.slice(0, x.length), rows.slice(x.length)];
      writeEuler(setting, x, once, h);
      writeEuler(setting, once, twice, h);
      x.forEach((row, i) =>
        setting.code.assign(
          row,
          [row, twice[i]].map((part) => [0.5, part]),
        ),
      );
    },
  },

  /**
   * (I − ½h N0) x′ = (I + ½h N0) x + √h (Σ ξ_k N_k x + B ξ): strong order ½, weak order 1.
   * Squaring both sides shows that a stationary P solves N0 P + P N0ᵀ + Σ N_k P N_kᵀ + B Bᵀ = 0
   * whatever h is, so the step puts no bias on ρ.
   */
  implicit: {
    calculus: "ito",
    write(setting, x, h) {
      const { program, code, system } = setting;
      const resolvent = createResolvent(system.drift, h / 2, SOLVE_ACCURACY);
      const slots = setting.scratch(resolvent.slots);
      const writeSums = (into: Code, sums: readonly Sum[]): void => {
        for (const { target, sources, weights } of sums) {
          into.assign(
            slots[target],
            weights.map((weight, at) => [weight, slots[sources[at]]]),
          );
        }
      };
      // The midpoint z = (x + x′) / 2 solves (I − ½h N0) z = x + ½ noise.
      const terms = noiseTerms(setting, x, Math.sqrt(h) / 2);
      for (let i = 0; i < resolvent.solution; i++) {
        code.assign(slots[i], i < x.length ? [[1, x[i]], ...terms[i]] : []);
      }
      writeSums(code, resolvent.solve);
      code.repeat(
        program.routine((round) => writeSums(round, resolvent.refine)),
        resolvent.rounds,
      );
      x.forEach((row, i) =>
        code.assign(row, [
          [2, slots[resolvent.solution + i]],
          [-1, row],
        ]),
      );
    },
  },
};

/** A system to advance, and its scheme where that is not the integration's. */
export interface Side {
  readonly system: BilinearSystem;
  readonly scheme?: SchemeName;
}

/** One step of several systems, as routines and rows of a program. */
export interface WrittenStep {
  /** Gives each path its operating point. Run it once, after seeding the streams. */
  readonly start: Routine;
  readonly step: Routine;
  /** Each system's state. All these rows are adjacent. */
  readonly states: readonly Row[][];
  readonly operatingPoint?: readonly Row[];
  /** The address after the last row that a path must keep from one step to the next. */
  readonly end: number;
}

/** Rows for one normal deviate to each channel and each column of B. They are drawn in pairs. */
export function noiseRows(program: Program, { channels, input }: BilinearSystem): Row[] {
  return program.rows(2 * Math.ceil((channels.length + input.columns) / 2));
}

/** Writes one step of several systems, which differ only in their exposed channels, on one noise. */
export function writeStep(
  program: Program,
  sides: readonly Side[],
  { calculus, scheme, step, substeps }: Integration,
): WrittenStep {
  const { size, operatingPoints = [] } = sides[0].system;
  const states = sides.map(() => program.rows(size));
  const operatingPoint = operatingPoints.length > 0 ? program.rows(size) : undefined;
  const { end } = program;
  const start = program.routine((code) => {
    if (operatingPoint) code.choose(operatingPoint, program.table(operatingPoints));
  });
  const noise = noiseRows(program, sides[0].system);
  let spare: Row[] = [];
  const scratch = (count: number): Row[] => {
    spare = spare.concat(program.rows(Math.max(0, count - spare.length)));
    return spare.slice(0, count);
  };
  const schemes = sides.map((side) => SCHEMES[side.scheme ?? scheme]);
  const systems = sides.map(({ system }, i) =>
    convertCalculus(system, calculus, schemes[i].calculus),
  );
  const shares = Array.from({ length: substeps }, (_, part) => SUBSTEP_RATIO ** -part);
  const whole = shares.reduce((sum, share) => sum + share);
  const routine = program.routine((code) => {
    for (const share of shares) {
      code.draw(program.streams, noise);
      systems.forEach((system, i) => {
        const setting = { program, code, system, noise, operatingPoint, scratch };
        schemes[i].write(setting, states[i], (step * share) / whole);
      });
    }
  });
  return { start, step: routine, states, operatingPoint, end };
}

/** Writes ‖C x‖² into a new row, and returns that. */
export function writeOutputSquare(
  program: Program,
  code: Code,
  { output, outputRankOne }: BilinearSystem,
  x: readonly Row[],
): Row {
  const outputs = groupByRow(output).map((entries) =>
    entries.map(([column, value]): Term => [value, x[column]]),
  );
  if (outputRankOne) {
    const along = writeDotProduct(program, code, outputRankOne.right, x);
    outputRankOne.left.forEach((left, i) => outputs[i].push([left, along]));
  }
  const squares = outputs.map((terms): Term => {
    if (terms.length === 1) {
      const [[weight, row]] = terms;
      return [weight ** 2, row, row];
    }
    const [y] = program.rows(1);
    code.assign(y, terms);
    return [1, y, y];
  });
  const [square] = program.rows(1);
  code.assign(square, squares);
  return square;
}
