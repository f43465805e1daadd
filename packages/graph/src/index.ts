export { fromGraphology } from "./from-graphology.js";
export { generateNetwork } from "./generate.js";
export { generators, isGeneratorSpec } from "./generators/specs.js";
export { limits } from "./limits.js";
export { buildModel, buildSystem, describeInput, drifts } from "./build-model.js";
export {
  couplings,
  noiseProfiles,
  type Coupling,
  type Drift,
  type EdgeName,
  type ModelSettings,
} from "@bilin/model";
export type { BuildOptions, Description, NetworkSummary } from "@bilin/model";
export type { Channel, Model, NamedSystem, ResolvedSettings } from "@bilin/model";
export type {
  FileSummary,
  Input,
  Network,
  NetworkEdge,
  NetworkNode,
  SystemFile,
} from "@bilin/model";
export { readEdgeList, readNodeList, readNumberTable } from "./read/lists.js";
export type { NumberTable } from "./tables/number-table.js";
export { readFormats } from "./formats/formats.js";
export type { Loader, ReadOptions } from "./read/options.js";
export { readInput, readNetwork } from "./read/read.js";
export { escapeXml, terminalText } from "@bilin/model/text";
export { toGraphology } from "./to-graphology.js";
export { writeCsv } from "./write/csv.js";
export { exportSystem, systemFormats, type SystemFormat } from "./write/system.js";
export type { ChannelResults } from "./write/results.js";
export {
  exportFormats,
  exportNetwork,
  exportResults,
  writeFormats,
  writeNetwork,
  writeResults,
  type ExportFormat,
  type FileContent,
  type WriteFormat,
} from "./write/write.js";
