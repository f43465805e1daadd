export { Block } from "./dense/block.js";
export { factorCholesky } from "./dense/cholesky.js";
export { factorLu, factorLuInUnits, solveLu, solveLuLower, type LuFactors } from "./dense/lu.js";
export { addProduct, addSymmetricProduct, multiply } from "./dense/product.js";
export { addScaled, dot, largestEntry, setScaled } from "./dense/vector.js";
export * from "./eigen/index.js";
export { ConvergenceError, InputError } from "./errors.js";
export { rightmostEigenpair, type Eigenpair, type Operator } from "./krylov/arnoldi.js";
export { gmres } from "./krylov/gmres.js";
export { stronglyConnected } from "./sparse/components.js";
export { compressRows } from "./sparse/compressed.js";
export { minimumDegree } from "./sparse/ordering.js";
export { ShiftedFactors, type Shift } from "./sparse/shifted-factors.js";
export * from "./sparse/sparse-matrix.js";
export { defaultThreads, spawnThread, type Thread } from "./threads/index.js";
export { finish, withWorkspace, Workspace } from "./workspace.js";

// Parts of the port reduction, kept for programs that import them already.
export {
  /** @deprecated Internal to @bilin/lyapunov. */
  Numbering,
  /** @deprecated Internal to @bilin/lyapunov. */
  slicePairs,
  /** @deprecated Internal to @bilin/lyapunov. */
  type Pair,
  /** @deprecated Internal to @bilin/lyapunov. */
  adaptShifts,
  /** @deprecated Internal to @bilin/lyapunov. */
  intervalShifts,
  /** @deprecated Internal to @bilin/lyapunov. */
  MOST_TERMS,
  /** @deprecated Internal to @bilin/lyapunov. */
  pairMap,
  /** @deprecated Internal to @bilin/lyapunov. */
  sliceWidth,
  /** @deprecated Internal to @bilin/lyapunov. */
  solutionEntries,
  /** @deprecated Internal to @bilin/lyapunov. */
  type Entries,
  /** @deprecated Internal to @bilin/lyapunov. */
  applySeries,
  /** @deprecated Internal to @bilin/lyapunov. */
  nearField,
  /** @deprecated Internal to @bilin/lyapunov. */
  seriesFactor,
} from "./internal.js";
