export { fromGraphology } from "./from-graphology.js";
export { generateNetwork, generators, isGeneratorSpec } from "./generate.js";
export { limits } from "./limits.js";
export { buildModel, buildSystem, describeInput } from "./build-model.js";
export {
  couplings,
  drifts,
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
export { readEdgeList, readNodeList, readNumberTable, type NumberTable } from "./read/lists.js";
export { readFormats, type Loader, type ReadOptions } from "./read/options.js";
export { readInput, readNetwork } from "./read/read.js";
export { escapeXml, terminalText } from "@bilin/model/text";
export { toGraphology } from "./to-graphology.js";
export { writeCsv } from "./write/csv.js";
export {
  writeFormats,
  writeNetwork,
  writeResults,
  type ChannelResults,
  type WriteFormat,
} from "./write/write.js";
