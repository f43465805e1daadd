// If X leaves the residual r and Y solves the dual equation, the value read from X is off by exactly
// ⟨Y, r⟩. Like LAPACK's forward error bounds, these take absolute values entry by entry, so that they do
// not depend on the units of the states.
import { addProduct, multiply, type Block, type SparseMatrix } from "@bilin/linalg";
import { ROUNDING } from "../../contract/errors.js";
import type { Equation, Form } from "./equation.js";
import { NoiseTerm } from "./noise.js";

function absolute(X: Block): Block {
  const copy = X.copy();
  const { data } = copy;
  for (let at = 0; at < data.length; at++) data[at] = Math.abs(data[at]);
  return copy;
}

function absoluteTerm({ matrix }: NoiseTerm): NoiseTerm {
  const entries: SparseMatrix["entries"] = matrix.entries.map(([i, j, value]) => [
    i,
    j,
    Math.abs(value),
  ]);
  return new NoiseTerm({ ...matrix, entries });
}

/** Σ |X_ij| |Y_ij|. */
export function absoluteDot(X: Block, Y: Block): number {
  let sum = 0;
  for (let at = 0; at < X.data.length; at++) sum += Math.abs(X.data[at] * Y.data[at]);
  return sum;
}

/** Σ w_k |N_k| |X| |N_k|ᵀ: the size of the terms that cancel in Π(X). */
export function noiseSize(equation: Equation, X: Block, form: Form = {}): Block {
  const [sum, size] = [equation.zeros(), absolute(X)];
  equation.terms.forEach((term, k) => {
    const weight = equation.weights[k];
    if (weight !== 0) absoluteTerm(term).addTo(sum, size, weight, form.transposed);
  });
  return sum;
}

/** A bound on each entry of the true residual of a symmetric X: the computed one, and its rounding. */
export function residualBound(equation: Equation, X: Block, source: Block, form: Form = {}): Block {
  const { workspace, drift, size: n } = equation;
  const bound = equation.zeros();
  workspace.scoped(() => {
    const residual = equation.residual(X, source, form).matrix;
    const A = absolute(form.transposed ? drift.matrix.transposed : drift.matrix);
    const half = multiply(A, absolute(X).transposed);
    const terms = noiseSize(equation, X, form);
    if (drift.time) addProduct(terms, half, A.transposed);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        const size = half.get(i, j) + half.get(j, i) + terms.get(i, j) + Math.abs(source.get(i, j));
        bound.set(i, j, 2 * Math.abs(residual.get(i, j)) + (ROUNDING / 2) * size);
      }
    }
  });
  return bound;
}
