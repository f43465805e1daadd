import { addScaled, dot, finish, InputError } from "@bilin/linalg";
import type { Matrix } from "ml-matrix";
import { CRITICAL_LOAD } from "../contract/route.js";
import { outputWeight, sourceTerm } from "../routes/schur/ends.js";
import { loadOf } from "../routes/schur/load.js";
import { solveEquation } from "../routes/schur/solve.js";
import { evenUnits } from "../stability/units.js";
import { checkpoint, toMatrix, withEquation } from "./dense-run.js";
import { toSystem, type DenseOptions, type SystemLike, type UnstableDrift } from "./outcomes.js";

const MOST_BYTES = 2 ** 31;

interface PartialSum {
  /** P_1, P_2 and so on. */
  readonly terms: readonly Matrix[];
  /** trace(C P_q Cᵀ) for each term: the energy of the Volterra kernels of order q. */
  readonly energies: readonly number[];
  readonly sum: Matrix;
  /** The ratio by which the terms shrink or grow in the end, in the worst case. */
  readonly load: number;
}

export type GramianSeries =
  | (PartialSum & {
      readonly kind: "convergent";
      /** The energy of all the terms left out: ρ less the sum of `energies`, computed directly. */
      readonly truncation: number;
    })
  | (PartialSum & { readonly kind: "divergent" })
  | UnstableDrift;

/**
 * The first `count` terms of P = P_1 + P_2 + …, where N0 P_q + P_q N0ᵀ + Σ N_k P_(q−1) N_kᵀ = 0 and
 * P_1 is the linear system's Gramian. For N0 = [-1], N_1 = [1] and B = [1], they are 1/2, 1/4, 1/8, ….
 * The noise at an operating point counts towards P_1.
 *
 * Cost: O(n³) time and n² numbers a term.
 * Failure: `divergent` when the load is 1 or more, and `unstable` when the drift is.
 */
export function gramianSeries(
  system: SystemLike,
  count: number,
  options: DenseOptions = {},
): GramianSeries {
  if (!Number.isInteger(count) || count < 1) {
    throw new InputError(
      "bad-count",
      `The number of terms is ${count}. Give a whole number from 1.`,
    );
  }
  const { system: checked, scales } = evenUnits(toSystem(system));
  // Each row of a returned matrix is an object of its own.
  const bytes = count * checked.size * (8 * checked.size + 200);
  if (bytes > MOST_BYTES) {
    const need = `${count} terms need about ${(bytes / 2 ** 30).toFixed(1)} GiB of memory`;
    throw new InputError("too-large", `${need}, and the limit is 2 GiB. Ask for fewer.`);
  }
  return withEquation(checked, options, (equation): GramianSeries => {
    const { workspace } = equation;
    const weight = outputWeight(workspace, checked).data;
    const [source, sum] = [sourceTerm(workspace, checked), equation.zeros()];
    const terms: Matrix[] = [];
    const energies: number[] = [];
    while (terms.length < count) {
      checkpoint(options, terms.length, count);
      workspace.scoped(() => {
        const term = equation.respond(source.copy());
        terms.push(toMatrix(term, scales));
        energies.push(dot(workspace, weight, term.data));
        addScaled(workspace, sum.data, 1, term.data);
        source.assign(equation.addNoise(equation.zeros(), term));
      });
    }
    const partial = { terms, energies, sum: toMatrix(sum, scales), load: finish(loadOf(equation)) };
    if (partial.load >= CRITICAL_LOAD) return { kind: "divergent", ...partial };
    const truncation = Math.max(0, dot(workspace, weight, solveEquation(equation, source).data));
    checkpoint(options, count, count);
    return { kind: "convergent", ...partial, truncation };
  });
}
