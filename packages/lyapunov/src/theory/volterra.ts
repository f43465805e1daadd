import {
  addScaled,
  Block,
  exponential,
  factorLu,
  InputError,
  largestEntry,
  multiply,
  solveLu,
  withWorkspace,
  type SparseMatrix,
} from "@bilin/linalg";
import type { Matrix } from "ml-matrix";
import { checkRoom, denseMatrix, denseOperator } from "../system/dense.js";
import {
  checkChannel,
  outputOperator,
  refuseFields,
  type BilinearSystem,
} from "../system/system.js";
import { toMatrix } from "./dense-run.js";
import { toSystem, type SystemLike } from "./outcomes.js";

export interface Complex<Part = number> {
  readonly real: Part;
  readonly imaginary: Part;
}

/** The matrices between a kernel's `order` factors: the chosen channels, or each time the sum of all. */
function couplings(
  system: BilinearSystem,
  order: number,
  chosen?: readonly number[],
): SparseMatrix[] {
  refuseFields("A Volterra kernel", system, ["time", "operatingPoints"]);
  if (order === 0 || (chosen && chosen.length !== order - 1)) {
    throw new InputError(
      "bad-order",
      `There are ${order} arguments and ${chosen?.length ?? "no"} channels. ` +
        "A kernel of order q ≥ 1 takes q arguments and q − 1 channels.",
    );
  }
  const { size, channels, input, output } = system;
  checkRoom(Math.max(size, input.columns, output.rows), 14);
  for (const channel of chosen ?? []) checkChannel(channel, channels.length);
  if (chosen) return chosen.map((channel) => channels[channel]);
  const sum = { rows: size, columns: size, entries: channels.flatMap(({ entries }) => entries) };
  return Array.from({ length: order - 1 }, () => sum);
}

/** X ← N X. */
function couple(X: Block, N: SparseMatrix): void {
  const { workspace } = X;
  workspace.scoped(() => {
    const product = Block.zeros(workspace, X.rows, X.columns);
    for (const [i, j, value] of N.entries) addScaled(workspace, product.row(i), value, X.row(j));
    X.assign(product);
  });
}

/** C X. */
function observe(system: BilinearSystem, X: Block): Matrix {
  const Y = multiply(denseOperator(X.workspace, outputOperator(system)), X);
  if (Number.isFinite(largestEntry(Y.data))) return toMatrix(Y);
  throw new InputError("overflow", "The kernel passes 1e308 at these arguments. Try others.");
}

/**
 * The Volterra kernel of order q = `delays.length`, a matrix of outputs by additive inputs:
 *
 *     h(t_1, …, t_q) = C exp(N0 t_q) N_(k_q−1) ⋯ exp(N0 t_2) N_(k_1) exp(N0 t_1) B
 *
 * The delays are the gaps between events, earliest first: t_1 runs from the additive input to the first
 * channel's, and t_q ends at the output. `channels` lists k_1 to k_(q−1). Without it, each N is the sum
 * of all channels, as in the paper. The drift need not be stable. Cost: O(q n³).
 */
export function volterraKernel(
  system: SystemLike,
  delays: readonly number[],
  channels?: readonly number[],
): Matrix {
  const checked = toSystem(system);
  const between = couplings(checked, delays.length, channels);
  for (const delay of delays) {
    if (Number.isFinite(delay) && delay >= 0) continue;
    throw new InputError("bad-time", `A delay is ${delay}. Give finite numbers of 0 or more.`);
  }
  return withWorkspace((workspace) => {
    const N0 = denseOperator(workspace, checked.drift);
    const X = denseMatrix(workspace, checked.input);
    delays.forEach((delay, q) => {
      if (q > 0) couple(X, between[q - 1]);
      workspace.scoped(() => X.assign(multiply(exponential(N0, delay), X)));
    });
    return observe(checked, X);
  });
}

/** Z ← (s I − N0)⁻¹ Z, where Z holds a real part above an imaginary part. */
function applyResolvent(N0: Block, { real, imaginary }: Complex, Z: Block): void {
  const { workspace, rows: n } = N0;
  const M = Block.zeros(workspace, 2 * n, 2 * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const entry = (i === j ? real : 0) - N0.get(i, j);
      M.set(i, j, entry);
      M.set(n + i, n + j, entry);
    }
    M.set(i, n + i, -imaginary);
    M.set(n + i, i, imaginary);
  }
  const factors = factorLu(M);
  if (factors) return solveLu(factors, Z);
  const place = `s = ${real} + ${imaginary}i`;
  throw new InputError("pole", `${place} is an eigenvalue of N0, and so a pole. Move s off it.`);
}

/**
 * The transfer function of order q = `points.length`, the Laplace transform of `volterraKernel`:
 *
 *     H(s_1, …, s_q) = C (s_q I − N0)⁻¹ N_(k_q−1) ⋯ (s_2 I − N0)⁻¹ N_(k_1) (s_1 I − N0)⁻¹ B
 *
 * A plain number is a real s. For the frequency ω, pass `{ real: 0, imaginary: ω }`. Cost: O(q n³).
 */
export function volterraTransfer(
  system: SystemLike,
  points: readonly (number | Complex)[],
  channels?: readonly number[],
): Complex<Matrix> {
  const checked = toSystem(system);
  const between = couplings(checked, points.length, channels);
  const values = points.map((s) => (typeof s === "number" ? { real: s, imaginary: 0 } : s));
  if (!values.every((s) => Number.isFinite(s?.real) && Number.isFinite(s.imaginary))) {
    throw new InputError(
      "bad-point",
      "A point is not finite. Give a number or { real, imaginary }.",
    );
  }
  return withWorkspace((workspace) => {
    const { rows: n, columns } = checked.input;
    const N0 = denseOperator(workspace, checked.drift);
    const Z = denseMatrix(workspace, { ...checked.input, rows: 2 * n });
    const parts = [Z.part(0, 0, n, columns), Z.part(n, 0, n, columns)];
    values.forEach((s, q) => {
      if (q > 0) for (const part of parts) couple(part, between[q - 1]);
      workspace.scoped(() => applyResolvent(N0, s, Z));
    });
    return { real: observe(checked, parts[0]), imaginary: observe(checked, parts[1]) };
  });
}
