// The definition, solved on all n² entries of P. It shares no code with the library.
import { EigenvalueDecomposition, Matrix, solve } from "ml-matrix";

export function dense({ rows, columns, entries }) {
  const matrix = Matrix.zeros(rows, columns);
  for (const [i, j, value] of entries) matrix.set(i, j, matrix.get(i, j) + value);
  return matrix;
}

export function denseDrift({ drift: { sparse, rankOne } }) {
  const matrix = dense(sparse);
  if (!rankOne) return matrix;
  return matrix.add(Matrix.columnVector(rankOne.left).mmul(Matrix.rowVector(rankOne.right)));
}

/** The limit of ‖Aᵏ‖^(1/k), by squaring. Unlike an eigenvalue routine, it gives 0 for a nilpotent A. */
function spectralRadius(A) {
  let logarithm = 0;
  for (let k = 0; k < 50; k++) {
    const norm = A.norm();
    if (norm === 0) return 0;
    logarithm += Math.log(norm) / 2 ** k;
    A = Matrix.div(A, norm);
    A = A.mmul(A);
  }
  return Math.exp(logarithm);
}

/** `exposures[k]` multiplies the variance of channel k. Default: all exposed. */
export function kronecker(system, exposures = system.channels.map(() => 1)) {
  const n = system.size;
  const [A, eye] = [denseDrift(system), Matrix.eye(n)];
  const unstable = { stable: false, load: Infinity, value: Infinity, excess: Infinity };
  const step = Matrix.add(A, eye);
  const growth = system.time
    ? spectralRadius(step) - 1
    : Math.max(...new EigenvalueDecomposition(A).realEigenvalues);
  if (growth > -1e-12) return unstable;
  const lyapunov = system.time
    ? Matrix.eye(n * n).sub(step.kroneckerProduct(step))
    : A.kroneckerProduct(eye).add(eye.kroneckerProduct(A)).neg();
  const noise = Matrix.zeros(n * n, n * n);
  system.channels.map(dense).forEach((N, k) => noise.add(N.kroneckerProduct(N).mul(exposures[k])));
  const load = spectralRadius(solve(lyapunov, noise));
  if (load >= 1) return { ...unstable, load };
  const [B, C] = [
    dense(system.input),
    denseDrift({ drift: { sparse: system.output, rankOne: system.outputRankOne } }),
  ];
  const mean = Matrix.zeros(n * n, 1);
  for (const point of system.operatingPoints ?? []) {
    const x = Matrix.columnVector(point);
    mean.add(x.kroneckerProduct(x).div(system.operatingPoints.length));
  }
  const source = Matrix.columnVector(B.mmul(B.transpose()).to1DArray());
  const p = solve(Matrix.sub(lyapunov, noise), source.add(noise.mmul(mean)));
  const square = (vector) => Matrix.from1DArray(n, n, vector.to1DArray());
  const observed = (vector) => C.mmul(square(vector)).mmul(C.transpose()).trace();
  const excess = observed(solve(lyapunov, noise.mmul(mean.add(p))));
  return { stable: true, load, value: observed(p), excess, P: square(p) };
}

/** The exposures of a set of protected channels. */
export function exposuresOf(system, protectedChannels) {
  const chosen = new Set(protectedChannels);
  return system.channels.map((_, k) => (chosen.has(k) ? 0 : 1));
}
