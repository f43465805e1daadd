// What enters the equation from outside, and what is read from its solution.
import {
  addScaled,
  canonical,
  multiply,
  transposeSparse,
  type Block,
  type Entry,
  type SparseMatrix,
  type Workspace,
} from "@bilin/linalg";
import { denseOperator, outerSquare } from "../../system/dense.js";
import { outputOperator, type BilinearSystem } from "../../system/system.js";

/** G = N [x̄_1 … x̄_r] / √r, so that G Gᵀ is the mean of N x̄ x̄ᵀ Nᵀ over the r operating points. */
export function meanForcing(system: BilinearSystem, channel: number): SparseMatrix {
  const { size, operatingPoints = [] } = system;
  const root = Math.sqrt(operatingPoints.length);
  const { entries, columns } = canonical({
    rows: size,
    columns: operatingPoints.length,
    entries: operatingPoints.flatMap((point, column) =>
      system.channels[channel].entries.map(([i, j, value]): Entry => [i, column, value * point[j]]),
    ),
  });
  return { rows: size, columns, entries: entries.map(([i, j, value]) => [i, j, value / root]) };
}

/** ⟨Q, G Gᵀ⟩, for a positive semidefinite Q. */
export function forcingPairing(Q: Block, { entries }: SparseMatrix): number {
  let sum = 0;
  for (const a of entries) {
    for (const b of entries) if (a[1] === b[1]) sum += a[2] * b[2] * Q.get(a[0], b[0]);
  }
  return Math.max(0, sum);
}

/** The constant term of the equation for P: B Bᵀ + Σ w_k G_k G_kᵀ. Default: every weight is 1. */
export function sourceTerm(
  workspace: Workspace,
  system: BilinearSystem,
  weights?: Float64Array,
): Block {
  const source = outerSquare(workspace, system.input);
  const points = system.operatingPoints?.length;
  if (!points) return source;
  const entries = system.channels.flatMap((_, k) => {
    const root = Math.sqrt(weights?.[k] ?? 1);
    return meanForcing(system, k).entries.map(([i, j, value]): Entry => [
      i,
      k * points + j,
      root * value,
    ]);
  });
  const forcing = { rows: system.size, columns: points * system.channels.length, entries };
  workspace.scoped(() =>
    addScaled(workspace, source.data, 1, outerSquare(workspace, forcing).data),
  );
  return source;
}

/** Cᵀ C. */
export function outputWeight(workspace: Workspace, system: BilinearSystem): Block {
  if (!system.outputRankOne) return outerSquare(workspace, transposeSparse(system.output));
  const C = denseOperator(workspace, outputOperator(system));
  return multiply(C.transposed, C);
}
