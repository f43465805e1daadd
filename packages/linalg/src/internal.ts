// What bilin's own solvers need beyond linear algebra. It is here because it runs on this package's
// kernels. It is not documented for other use, and may change in any release.
export { Numbering, slicePairs, type Pair } from "./adi/pairs.js";
export { DenseTerms } from "./adi/dense-terms.js";
export { principalTerms } from "./adi/principal-terms.js";
export { adaptShifts, intervalShifts, MOST_TERMS } from "./adi/shifts.js";
export {
  isIdentity,
  pairMap,
  sliceWidth,
  solutionEntries,
  type EndMatrix,
  type Entries,
} from "./adi/sums.js";
export { chooseSkeleton, pickRows, type Skeleton } from "./dense/skeleton.js";
export { ComplexFactors } from "./energy/complex-factors.js";
export {
  converged,
  KrylovSpace,
  rightmostSteps,
  type ArnoldiLimits,
  type PausingOperator,
  type RitzPair,
} from "./krylov/arnoldi.js";
export { gmresSteps } from "./krylov/gmres.js";
export { withoutPauses } from "./krylov/pauses.js";
export { sumEnergies, type EnergyRequest, type WeightedShift } from "./energy/energies.js";
export { applySeries, nearField, seriesFactor } from "./krylov/near-field.js";
export { eigenvalueSteps, schurSteps } from "./eigen/schur.js";
export { factorSparse, type FactorRow, type SparseRow } from "./sparse/factor-rows.js";
export { Banks, type PatternMatrix } from "./resolvents/bank.js";
export { fullStorage, productWork, resolventBytes, type Storage } from "./resolvents/cost.js";
export { couplingMatrix, tripleCouplings } from "./resolvents/couplings.js";
export { FactorPattern } from "./sparse/pattern.js";
export { frequencyRule, type Frequency } from "./resolvents/quadrature.js";
export { Resolvents, type Term } from "./resolvents/resolvents.js";
export { adjacencyOf, type Adjacency } from "./sparse/adjacency.js";
export { orderGraph, type CostedOrdering } from "./sparse/ordering.js";
export { capRemedy, createMemory, usableMemory } from "./memory.js";
export {
  SelectedSpectra,
  type Reading,
  type SparseVector,
  type SpectralMatrices,
} from "./spectra/selected-spectra.js";
export { identityLessProduct } from "./dense/product.js";
export { symmetrize } from "./eigen/bartels-stewart.js";
export { TermKernel, type Terms } from "./sparse/terms.js";
