// Turns whatever a caller has into a network or a system file, and written lists into lists.
import {
  fromGraphology,
  readEdgeList,
  readInput,
  readNodeList,
  type Loader,
  type ReadOptions,
} from "@bilin/graph";
import { InputError } from "@bilin/lyapunov";
import {
  namedColumns,
  pickOptions,
  settingRows,
  type Input,
  type ModelSettings,
} from "@bilin/model";
import type { AbstractGraph } from "graphology-types";
import { edgeListFile, type EdgeInput } from "./edge-list.js";
import {
  documentFile,
  isDocument,
  type FeatureInput,
  type MatricesInput,
  type NodeLinkInput,
} from "./input-objects.js";
import type { ModelOptions } from "./options/index.js";
import { readingTable } from "./options/reading.js";

/**
 * A path or a generator's spec such as "ring:10"; a file's contents, as text or bytes; a list of
 * edges; an object of nodes and links, of GeoJSON or of a system's matrices; a graphology graph; or what `readInput` gave. A text is taken for contents if it has a line
 * break, or starts and ends like JSON or XML. `{ path }` never is.
 */
export type NetworkInput =
  | { readonly path: string }
  | string
  | Uint8Array
  | ArrayBuffer
  | readonly EdgeInput[]
  | NodeLinkInput
  | FeatureInput
  | MatricesInput
  | AbstractGraph
  | Input;

function isContents(text: string): boolean {
  return /[\r\n]/.test(text) || /^\s*(\{\s*"|\[\s*[[{]|<[?!\w]).*[}\]>]\s*$/.test(text);
}

function asFile<Other>(source: string | Other): string | Uint8Array | Other {
  return typeof source === "string" && isContents(source)
    ? new TextEncoder().encode(source)
    : source;
}

/**
 * The model's settings among `options`, with each written list read. If `areRepeated`, a list comes
 * as several written ones, as it does from a flag that is repeated.
 */
export async function settingsOf(
  options: ModelOptions,
  load: Loader,
  { areRepeated = false } = {},
): Promise<ModelSettings> {
  const settings: Record<string, unknown> = {};
  for (const [name, { values }] of settingRows) {
    const value = options[name];
    if (value === undefined) continue;
    settings[name] = value;
    const isWritten = areRepeated || typeof value === "string";
    if (!isWritten || !["nodes", "edges"].includes(values.kind)) continue;
    const read = values.kind === "nodes" ? readNodeList : readEdgeList;
    const texts = [value].flat() as string[];
    const lists = texts.map((text) => read(text, { load, encoding: options.encoding }));
    settings[name] = (await Promise.all(lists)).flat();
  }
  return settings;
}

/** All that decides how an input is read. */
export function readOptionsOf(options: ModelOptions, settings: ModelSettings): ReadOptions {
  const { undirected, ...given } = pickOptions(readingTable, options);
  if (undirected && given.directed) {
    throw new InputError("bad-setting", "`directed` and `undirected` disagree. Give only one.");
  }
  const reserved = namedColumns(settings);
  return {
    ...given,
    ...(undirected && { directed: false }),
    ...(options.name !== undefined && { name: options.name }),
    ...(settings.unweighted && { unweighted: true }),
    ...(reserved.length > 0 && { reserved }),
  };
}

function isInput(source: object): source is Input {
  return "kind" in source && (source.kind === "network" || source.kind === "system");
}

/** Throws `InputError` at an option that would do nothing, since the input has been read. */
function checkNothingToRead(options: ReadOptions, usable: readonly string[]): void {
  const idle = Object.keys(readingTable).find((name) => name in options && !usable.includes(name));
  if (idle === undefined) return;
  throw new InputError(
    "bad-setting",
    `\`${idle}\` says how to read a file, and this input is no file. Leave it out, or pass the file.`,
  );
}

export async function readSource(source: NetworkInput, asked: ReadOptions): Promise<Input> {
  const options = {
    ...asked,
    ...(asked.nodes !== undefined && { nodes: asFile(asked.nodes) }),
    ...(asked.edges !== undefined && { edges: asFile(asked.edges) }),
    ...(asked.dyr !== undefined && { dyr: asFile(asked.dyr) }),
  };
  if (source instanceof ArrayBuffer) return readInput(new Uint8Array(source), options);
  if (typeof source === "string" || source instanceof Uint8Array) {
    return readInput(asFile(source), options);
  }
  if (Array.isArray(source)) {
    return readInput(edgeListFile(source), { name: "the edge list", ...options, format: "json" });
  }
  const given: object = source ?? {};
  const { path } = given as { path?: unknown };
  if (typeof path === "string") return readInput(path, options);
  if (typeof given === "object" && isInput(given)) {
    checkNothingToRead(options, ["seed"]);
    return given;
  }
  if (typeof (given as Partial<AbstractGraph>).forEachEdge === "function") {
    checkNothingToRead(options, ["seed", "directed", "weight"]);
    return fromGraphology(given as AbstractGraph, options);
  }
  if (typeof given === "object" && isDocument(given)) {
    return readInput(documentFile(given), { name: "the input", ...options, format: "json" });
  }
  throw new InputError(
    "bad-input",
    "The input is no network. Give a path, a file's contents, a list of edges, an object with " +
      "nodes and links or with a system's N0, N and B, a graphology graph, or what readInput returned.",
  );
}
