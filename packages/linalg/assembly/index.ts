// The build derives the TypeScript signatures from these exports.
// Pointers and steps are in bytes. A kernel whose first two parameters are `task` and `scratch` is
// one piece of a job that threads share. Inner loops are exported too: that keeps them from being
// inlined, so the engine can optimise them while their caller is still running.
export * from "./adi";
export { factorComplex, reduceForm } from "./complex-lu";
export { denseSandwichDouble, denseSandwichSingle, denseTermRows, storeLanes } from "./dense-terms";
export * from "./eigen";
export * from "./energies";
export * from "./factor";
export * from "./near-field";
export * from "./product";
export {
  climb,
  couplingRows,
  addCouplingRow,
  descend,
  solveDouble,
  tripleBlocks,
} from "./resolvent-entries";
export * from "./resolvent-factor";
export { invertDouble, invertRun } from "./resolvent-inverse";
export * from "./resolvent-ports";
export * from "./resolvent-sandwich";
export { factorShifted, solveLanes } from "./sparse-lu";
export * from "./spectra";
export * from "./symmetric";
export { addScaled, clear, dot, setScaled } from "./vector";
