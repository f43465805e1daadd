// What the answers have in common. An answer is plain JSON: an infinite value is null.
import { edgeIds } from "@bilin/graph/internal";
import type { Evaluation, Method } from "@bilin/lyapunov";
import type {
  Channel,
  Model,
  Network,
  NetworkEdge,
  NetworkSummary,
  ResolvedSettings,
} from "@bilin/model";
import { outagesAnswer, type OutagesAnswer } from "../outages/answer.js";

type AlwaysStated = "drift" | "coupling" | "noiseProfile" | "decay";

/** The settings in force. Those that a system file does not have are null. */
export type SettingsAnswer = Omit<ResolvedSettings, AlwaysStated | "disturbed" | "observed"> & {
  readonly [Name in AlwaysStated]: NonNullable<ResolvedSettings[Name]> | null;
};

/** What every answer starts with. */
export interface ModelAnswer {
  /** The version of the answers' form. */
  readonly schema: 1;
  readonly network: NetworkSummary;
  readonly model: SettingsAnswer;
  /** How the equations were solved. */
  readonly route: Method;
  /** Given where links fail and are repaired. */
  readonly outages?: OutagesAnswer;
  /** The rules by which a grid's missing data were supplied, a sentence each. */
  readonly rules?: readonly string[];
  /** What was merged, dropped, guessed or found doubtful, a sentence or two each. */
  readonly notes: readonly string[];
}

/** A grid's bus, as its file describes it. */
export interface BusAnswer {
  readonly name?: string;
  readonly kv?: number;
}

/** Something that can be protected: an edge, a node, a group, or a system file's channel. */
export interface PurchaseAnswer {
  /** An edge's ends, with their ids where those differ from their names. */
  readonly source?: string;
  readonly target?: string;
  readonly sourceId?: string;
  readonly targetId?: string;
  readonly sourceBus?: BusAnswer;
  readonly targetBus?: BusAnswer;
  /** In a grid: "line", "transformer" or "switch", and how many circuits it has, if several. */
  readonly kind?: string;
  readonly circuits?: number;
  /** What the edge carries from source to target at the operating point. For a grid it is in MW. */
  readonly flow?: number;
  readonly node?: string;
  /** A node's id where it differs from its name, or the id that the input gives an edge. */
  readonly id?: string;
  /** In place of `id`, where parallel edges were merged into this one: the id of each. */
  readonly ids?: readonly string[];
  readonly bus?: BusAnswer;
  /** What people call a node, where the nodes go by their ids because some labels repeat. */
  readonly label?: string;
  /** A group's value in the column `by`. An edge that stands alone has its own label. */
  readonly group?: string;
  /** A system file's channel, from 1, with its name if the file gives one. */
  readonly channel?: number;
  readonly name?: string;
}

/** Where the system stands with one set protected. */
export interface Standing {
  readonly stable: boolean;
  /** Stable means below 1. Null if the drift itself is unstable, and under outages. */
  readonly load: number | null;
  /** The least and the most that the load can be, where it could not be pinned down. */
  readonly loadInterval?: readonly [number, number];
  /** The damage, and its square root. Null when unstable. */
  readonly h2Squared: number | null;
  readonly h2: number | null;
  /** For a grid measured by frequency: `h2` as a deviation of the frequency in millihertz. */
  readonly mHz?: number | null;
}

export function finite(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

/** `record` without its undefined values, which JSON would drop. */
export function defined<Record extends object>(record: Record): Record {
  const entries = Object.entries(record).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries) as Record;
}

/** A method's own findings, which may hold numbers that JSON cannot. */
export function plainDetails<Value>(
  details: Readonly<Record<string, Value>>,
): Record<string, Value | null> {
  const isPlain = (value: Value): boolean => typeof value !== "number" || Number.isFinite(value);
  const entries = Object.entries(details).map(([name, value]) => [
    name,
    isPlain(value) ? value : null,
  ]);
  return Object.fromEntries(entries) as Record<string, Value | null>;
}

/** What every answer says of its network and model: their size, the settings used, and the notes. */
export function modelAnswer(model: Model, notes: readonly string[] = model.notes): ModelAnswer {
  const { drift = null, coupling = null, decay = null, noiseProfile = null } = model.settings;
  const { noise, noiseFrom } = model.settings;
  const stated = { drift, coupling, noise, noiseFrom, noiseProfile, decay };
  const others = defined({ ...model.settings, disturbed: undefined, observed: undefined });
  return {
    schema: 1,
    network: model.summary,
    model: { ...stated, ...others, ...stated },
    route: model.objective.method,
    ...(model.outages && { outages: outagesAnswer(model) }),
    ...(model.rules.length > 0 && { rules: model.rules }),
    notes,
  };
}

function busAnswer({ network }: Model, node: number): BusAnswer | undefined {
  const { name, kv } = network?.nodes[node].bus ?? {};
  return name === undefined && kv === undefined ? undefined : defined({ name, kv });
}

export function nodeAnswer(
  model: Model,
  node: number,
): { node: string; id?: string; label?: string; bus?: BusAnswer } {
  const name = model.states[node];
  const { id = name, label } = model.network?.nodes[node] ?? {};
  const bus = busAnswer(model, node);
  return { node: name, ...(id !== name && { id }), ...(label && { label }), ...(bus && { bus }) };
}

function ownIds(network: Network, edge: number): Pick<PurchaseAnswer, "id" | "ids"> {
  const ids = edgeIds(network, edge);
  if (ids.length === 0) return {};
  return ids.length === 1 ? { id: ids[0] } : { ids };
}

function branchAnswer({
  attributes,
  parallel,
}: NetworkEdge): Pick<PurchaseAnswer, "kind" | "circuits"> {
  const kind = attributes?.kind;
  return defined({ kind: typeof kind === "string" ? kind : undefined, circuits: parallel?.length });
}

/** Names what one purchase is, as an answer lists it: an edge, a node, a group or a numbered channel. */
export function purchaseAnswer(model: Model, channel: Channel): PurchaseAnswer {
  const { network, flows, settings } = model;
  const { index, label, source, target, node, group } = channel;
  if (!network) {
    return { channel: index + 1, ...(label !== `channel ${index + 1}` && { name: label }) };
  }
  if (node !== undefined) return nodeAnswer(model, node);
  if (group !== undefined) return { group };
  const edge = network.edges[index];
  const [sourceId, targetId] = [network.nodes[edge.source].id, network.nodes[edge.target].id];
  const [sourceBus, targetBus] = [busAnswer(model, edge.source), busAnswer(model, edge.target)];
  return {
    ...((settings.by ?? "edge") !== "edge" && { group: label }),
    source,
    target,
    ...ownIds(network, index),
    ...((sourceId !== source || targetId !== target) && { sourceId, targetId }),
    ...(sourceBus && { sourceBus }),
    ...(targetBus && { targetBus }),
    ...(network.grid && branchAnswer(edge)),
    ...(flows && { flow: flows[index] }),
  };
}

/** The edges that a node or a group covers. Empty for a purchase that is one edge itself. */
export function coveredEdges(
  { network }: Model,
  { source, edges }: Channel,
): { edges?: { source: string; target: string; id?: string; ids?: readonly string[] }[] } {
  if (!network || source !== undefined) return {};
  const nameOf = (node: number): string => network.nodes[node].name;
  const covered = edges.map((edge) => {
    const ends = network.edges[edge];
    return { source: nameOf(ends.source), target: nameOf(ends.target), ...ownIds(network, edge) };
  });
  return { edges: covered };
}

/** The standard deviation in millihertz of a speed whose variance is in (rad/s)². */
export function millihertz(variance: number): number {
  return (1000 * Math.sqrt(variance)) / (2 * Math.PI);
}

/** Whether the damage is a grid's frequency, so that it has a value in millihertz. */
export function measuresGridFrequency({ network, settings }: Model): boolean {
  return network?.grid !== undefined && settings.measure === "frequency";
}

export function standingOf(model: Model, evaluation: Evaluation): Standing {
  const { stable, load, value, loadInterval } = evaluation;
  return {
    stable,
    load: model.outages ? null : finite(load),
    ...(loadInterval && { loadInterval }),
    h2Squared: finite(value),
    h2: finite(Math.sqrt(value)),
    ...(measuresGridFrequency(model) && { mHz: finite(millihertz(value)) }),
  };
}

/** The system is unstable even with everything protected. */
export interface BeyondHelp extends ModelAnswer {
  readonly stable: false;
  /** The `drift` is unstable without any noise, or protection leaves too much: a `remainder`. */
  readonly cause: "drift" | "remainder";
  /** The load with everything protected, where the cause is the remainder. */
  readonly remainingLoad?: number;
}

export function beyondHelp(start: ModelAnswer, remainingLoad: number | undefined): BeyondHelp {
  if (remainingLoad === undefined) return { ...start, stable: false, cause: "drift" };
  return { ...start, stable: false, cause: "remainder", ...(!start.outages && { remainingLoad }) };
}
