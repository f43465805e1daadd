// A run's key says what was asked, and nothing of the release that answers. Stored runs are found by
// it, so no change here may alter the key of any run that an earlier release could make.
import {
  namedColumns,
  settingsKey,
  type Attributes,
  type Bus,
  type Input,
  type Network,
  type NetworkEdge,
  type NetworkNode,
} from "@bilin/model";
import { asksForOutages, balanceDispatch } from "@bilin/model/internal";
import { hashOf } from "./hash.js";
import type { Run } from "./job.js";
import { FIRST_RELEASE } from "./release.js";
import type { ScenarioSettings } from "./settings.js";

/** The parts of a network, beyond its names, weights, decays, noise and costs, that a model reads. */
export interface Needs {
  /** The columns that settings name, and those that they use if present. Both are in lower case. */
  readonly named: readonly string[];
  readonly implied: readonly string[];
  readonly buses: boolean;
  /** A grid's negative reactances and phase shifts. */
  readonly signs: boolean;
  /** The rows that were merged into each edge. */
  readonly rows: boolean;
}

export function needsOf(settings: ScenarioSettings): Needs {
  const { drift, by, loss, efficacy, disturb = [], observe = [] } = settings;
  const named = namedColumns(settings).map((column) => column.toLowerCase());
  const implied = [...(drift === "swing" ? ["inertia", "damping"] : []), ...(by ? ["cost"] : [])];
  const namesRole = [...disturb, ...observe].some((name) => /^(generators|loads)$/.test(`${name}`));
  return {
    named,
    implied,
    buses: drift === "swing" || namesRole,
    signs: drift === "swing",
    rows:
      named.length > 0 ||
      asksForOutages(settings) ||
      [by, loss, efficacy].some((value) => value !== undefined),
  };
}

/** The columns to keep. If a named one is missing, that is all, so that the error can list them. */
function neededColumns({ nodes, edges }: Network, { named, implied }: Needs): Set<string> {
  const holders = named.length > 0 ? [...nodes, ...edges] : [];
  const present = new Set(
    holders.flatMap(({ attributes = {} }) =>
      Object.keys(attributes).map((key) => key.toLowerCase()),
    ),
  );
  const inFields = ["weight", "noise", "cost", "decay"];
  const isMissing = named.some((column) => !present.has(column) && !inFields.includes(column));
  return new Set([...named, ...implied, ...(isMissing ? present : [])]);
}

function neededParts(network: Network, needs: Needs): Pick<Network, "nodes" | "edges" | "grid"> {
  const columns = neededColumns(network, needs);
  // Which branches are joined to a negative reactance depends on their kind.
  if (needs.signs && network.edges.some((edge) => "susceptance" in edge)) columns.add("kind");
  const needed = (attributes: Attributes = {}): Attributes | undefined => {
    const isNeeded = ([name]: [string, unknown]): boolean => columns.has(name.toLowerCase());
    const entries = Object.entries(attributes).filter(isNeeded);
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  };
  const nodeOf = ({ name, id, decay, attributes, bus }: NetworkNode): NetworkNode => ({
    ...{ name, id, decay },
    attributes: needed(attributes),
    bus: needs.buses ? bus : undefined,
  });
  const edgeOf = (edge: NetworkEdge): NetworkEdge => {
    const { source, target, directed, weight, noise, cost, attributes, parallel } = edge;
    const { susceptance, shift } = edge;
    const rows = parallel?.map((row) => ({
      ...(needs.signs ? row : { weight: row.weight }),
      attributes: needed(row.attributes),
    }));
    return {
      ...{ source, target, directed, weight, noise, cost },
      attributes: needed(attributes),
      parallel: needs.rows ? rows : undefined,
      ...(needs.signs && { susceptance, shift }),
    };
  };
  // Only whether there is a dynamics file bears on the answer, not what it is called.
  const machineFile = network.grid?.machineFile && "the dynamics file";
  const grid = network.grid && { ...network.grid, machineFile };
  return { nodes: network.nodes.map(nodeOf), edges: network.edges.map(edgeOf), grid };
}

/**
 * A grid in the form in which stored keys hashed it. That had a numeric name as any other, and no mark on an
 * external grid, so the mark counts only where it keeps the loads from taking up the imbalance.
 */
function asHashed(input: Input): Input {
  if (input.kind !== "network" || !input.grid) return input;
  const withBuses = (change: (bus: Bus) => Bus): Network => ({
    ...input,
    nodes: input.nodes.map((node) => ({ ...node, bus: node.bus && change(node.bus) })),
  });
  const named = ({ numericName, ...bus }: Bus): Bus => ({ ...bus, name: bus.name ?? numericName });
  const unmarked = withBuses((bus) => ({
    ...named(bus),
    generators: bus.generators?.map((unit) => ({ ...unit, isExternal: undefined })),
  }));
  const hasMarks = input.nodes.some(({ bus }) => bus?.generators?.some((unit) => unit.isExternal));
  const marksCount =
    hasMarks && balanceDispatch(unmarked).balances.some(({ slack }) => slack === "loads");
  return marksCount ? withBuses(named) : unmarked;
}

/** An input, and the hash of all in it that can change an answer. */
export interface Content {
  readonly input: Input;
  readonly hash: string;
}

/**
 * What bears on the answer and no more, as it would be after a trip through JSON. Runs are made from
 * this alone, so a column or a position that no setting uses changes neither an answer nor a key.
 */
export function contentOf(read: Input, needs: Needs): Content {
  const file = { format: read.file.format, edges: 0, weightSum: 0 };
  const origin = { kind: read.kind, name: "The input", notes: [], file };
  const content = { ...(read.kind === "network" ? neededParts(read, needs) : read), ...origin };
  const input = JSON.parse(JSON.stringify(content)) as Input;
  // Without its buses, a grid says no more than its format does.
  return { input, hash: hashOf(needs.buses ? asHashed(input) : { ...input, grid: undefined }) };
}

/** The first release hashed its own version here. That text stays, so that its keys do. */
export function modelKey({ hash }: Content, settings: ScenarioSettings): string {
  return hashOf([FIRST_RELEASE, hash, settings]);
}

export function runKey(model: string, search: Omit<Run, "key" | "settings">): string {
  return hashOf([model, search]);
}

/** Equal for runs that can share the solver's set-up. It is never stored. */
export function setUpKey({ hash }: Content, settings: ScenarioSettings): string {
  return hashOf([hash, settingsKey(settings, "set-up"), settings.route]);
}
