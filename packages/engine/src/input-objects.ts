// Writes a caller's objects as files, so that they are read by the same rules.
import { InputError, type SystemInput } from "@bilin/lyapunov";
import { quote } from "@bilin/model/text";

/** A network as d3, networkx, Cytoscape or graphology's `export` hold it. */
export type NodeLinkInput = { readonly nodes?: readonly unknown[]; readonly directed?: boolean } & (
  { readonly links: readonly unknown[] } | { readonly edges: readonly unknown[] }
);

/** A layer of lines in GeoJSON. */
export interface FeatureInput {
  readonly features: readonly unknown[];
}

/** A system's matrices, with a name and a cost for each channel if you like. */
export interface MatricesInput extends SystemInput {
  readonly names?: readonly string[];
  readonly costs?: readonly number[];
}

/** The keys by which an object shows that it is a network or a system. */
const tellingKeys = ["links", "edges", "elements", "features", "N0", "A"];

export function isDocument(given: object): boolean {
  return tellingKeys.some((key) => key in given);
}

/** What JSON cannot hold by itself: typed arrays, and the nodes that d3 puts in the place of an edge's ends. */
function plainValue(key: string, value: unknown): unknown {
  if (typeof value === "bigint") return String(value);
  if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array);
  if (typeof value === "number" && !Number.isFinite(value)) {
    const place = /^\d+$/.test(key) ? "a list" : quote(key);
    throw new InputError("bad-input", `The input has ${value} in ${place}. Give a finite number.`);
  }
  const isEnd = key === "source" || key === "target";
  if (!isEnd || typeof value !== "object" || value === null || Array.isArray(value)) return value;
  const { id, key: own, name, index } = value as Record<string, unknown>;
  return id ?? own ?? index ?? name ?? value;
}

/** The object as a JSON file. */
export function documentFile(given: object): Uint8Array {
  const { rankOne, outputRankOne, ...others } = given as Partial<SystemInput>;
  const terms = {
    ...(rankOne && { N0Left: rankOne.left, N0Right: rankOne.right }),
    ...(outputRankOne && { CLeft: outputRankOne.left, CRight: outputRankOne.right }),
  };
  try {
    return new TextEncoder().encode(JSON.stringify({ ...others, ...terms }, plainValue));
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    const remedy = "Give its nodes and edges as plain records of texts and numbers.";
    throw new InputError(
      "bad-input",
      `The input holds objects that refer to each other. ${remedy}`,
    );
  }
}
