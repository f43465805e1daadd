import type { EigenKernels } from "./eigen/kernels.js";
import { sharedModule } from "./generated/wasm.js";

type Kernel = (...parameters: number[]) => number;

/** The exports of assembly/, which documents their parameters. */
export type Kernels = EigenKernels &
  Readonly<
    Record<
      | "dot"
      | "addScaled"
      | "setScaled"
      | "largestSize"
      | "addTerms"
      | "gather"
      | "luPanel"
      | "choleskyPanel"
      | "substitute"
      | "solveLanes"
      | "applyShift"
      | SharedKernel,
      Kernel
    >
  >;

/** The kernels that do one task of a job. */
export type SharedKernel =
  | "productTile"
  | "identityLessProduct"
  | "symmetricPart"
  | "largeEntries"
  | "productSeries"
  | "factorShifted"
  | "factorComplex"
  | "reduceForm"
  | "energyBatch"
  | "factorDouble"
  | "factorSingle"
  | "sandwichDouble"
  | "sandwichSingle"
  | "writeInput"
  | "sumOutputs"
  | "solveDouble"
  | "tripleBlocks"
  | "couplingRows"
  | "couplingSlice"
  | "selectedSpectra"
  | "gramianSlice";

let compiled: WebAssembly.Module | undefined;

export function kernelModule(): WebAssembly.Module {
  if (compiled) return compiled;
  const text = atob(sharedModule);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  compiled = new WebAssembly.Module(bytes);
  return compiled;
}
