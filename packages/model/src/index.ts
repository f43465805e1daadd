export { buildModel, buildSystem, type BuildOptions } from "./build.js";
export { describeInput } from "./describe.js";
export { gridDynamics, type GridDynamics, type Machine } from "./grid/dynamics.js";
export type * from "./grid/types.js";
export type * from "./network.js";
export type * from "./outages/types.js";
export {
  checkNames,
  checkValues,
  pickOptions,
  type Option,
  type OptionsOf,
  type OptionTable,
} from "./settings/option.js";
export {
  couplings,
  drifts,
  measures,
  noiseProfiles,
  settingRows,
  settingsTable,
  type Coupling,
  type Drift,
  type Measure,
  type ModelSettings,
  type Setting,
  type SettingName,
} from "./settings/table.js";
export { checkSettings, namedColumns, settingsKey } from "./settings/uses.js";
export {
  anyText,
  columnOr,
  counts,
  numbersWhere,
  oneOf,
  onOrOff,
  valuesWhere,
  type EdgeName,
  type ValueKind,
  type Values,
} from "./settings/values.js";
export type {
  Channel,
  Description,
  Forcing,
  Model,
  NamedSystem,
  NetworkSummary,
  ResolvedSettings,
  Statement,
} from "./types.js";
export { channelNoun, unstableDriftMessage } from "./words.js";
