export { buildModel, buildSystem, type BuildOptions } from "./build.js";
export { describeInput, type Description, type NetworkSummary } from "./describe.js";
export { gridDynamics, type GridDynamics } from "./grid/dynamics.js";
export type * from "./grid/types.js";
export type * from "./network.js";
export {
  couplings,
  drifts,
  noiseProfiles,
  type Coupling,
  type Drift,
  type EdgeName,
  type ModelSettings,
} from "./settings.js";
export type { Channel, Model, NamedSystem, ResolvedSettings } from "./types.js";
