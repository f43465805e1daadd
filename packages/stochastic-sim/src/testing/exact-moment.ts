import type { BilinearSystem } from "@bilin/lyapunov";
import { Matrix, solve } from "ml-matrix";
import { dense, denseDrift } from "../../../lyapunov/src/testing/kronecker.js";

/**
 * P(t) from P(0) = 0, by the Kronecker form vec P = (exp(W t) − I) W⁻¹ vec(source). In discrete time
 * the exponential is (I + W)^t.
 */
export function exactMoment(system: BilinearSystem, time = Infinity) {
  const { size: n, drift, channels, input, operatingPoints = [] } = system;
  const [A, B, I] = [denseDrift({ drift }), dense(input), Matrix.eye(n)];
  const W = A.kroneckerProduct(I).add(I.kroneckerProduct(A));
  if (system.time === "discrete") W.add(A.kroneckerProduct(A));
  const source = B.mmul(B.transpose());
  for (const N of channels.map(dense)) {
    W.add(N.kroneckerProduct(N));
    for (const point of operatingPoints) {
      const push = N.mmul(Matrix.columnVector([...point]));
      source.add(push.mmul(push.transpose()).div(operatingPoints.length));
    }
  }
  const limit = solve(W, Matrix.columnVector(source.to1DArray())).neg();
  if (time < Infinity && system.time === "discrete") {
    let gap = limit;
    for (let step = 0; step < time; step++) gap = W.mmul(gap).add(gap);
    return Matrix.from1DArray(n, n, Matrix.sub(limit, gap).to1DArray());
  }
  if (time < Infinity) {
    // Scaling and squaring of E = exp(W t) − I, which keeps its digits while it is small.
    const halvings = 20 + Math.ceil(Math.log2(1 + W.norm() * time));
    const small = Matrix.mul(W, time / 2 ** halvings);
    let E = small.mmul(small).div(2).add(small);
    for (let i = 0; i < halvings; i++) E = E.mmul(E).add(Matrix.mul(E, 2));
    return Matrix.from1DArray(n, n, E.mmul(limit).neg().to1DArray());
  }
  return Matrix.from1DArray(n, n, limit.to1DArray());
}

export function outputSquare({ output, outputRankOne }: BilinearSystem, P: Matrix) {
  const C = denseDrift({ drift: { sparse: output, rankOne: outputRankOne } });
  return C.mmul(P).mmul(C.transpose()).trace();
}
