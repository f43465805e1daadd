// Which edges share a noise, and what one purchase protects.
import { InputError } from "@bilin/lyapunov";
import {
  cellOf,
  edgeLabel,
  findColumn,
  nodeLabel,
  requireColumn,
  rowNumbers,
  rowsOf,
} from "./columns.js";
import type { Lookup } from "./lookup.js";
import type { Network } from "./network.js";
import { edgePrices, nodePrices } from "./prices.js";
import { settingsTable, type ModelSettings } from "./settings/table.js";
import { conditionOf } from "./settings/uses.js";
import { numberIn, type EdgeName } from "./settings/values.js";
import { cleanName, counted, quote, quoteSome } from "./text.js";
import type { Channel } from "./types.js";

/** One independent noise: a vulnerable edge, or a group of them that shakes as one. */
export interface Noise {
  readonly channel: Channel;
  /** The share of its variance that protection removes. */
  readonly efficacy: number;
  readonly isProtected: boolean;
}

export interface Offers {
  readonly noises: readonly Noise[];
  /** What can be bought, by its edges that are still exposed. Default: each exposed noise alone. */
  readonly bundles?: readonly Channel[];
  readonly hasCosts: boolean;
}

/** Edges that are bought together, before they have a price. */
type Bundle = Omit<Channel, "index" | "cost">;

/** Those of the `named` edges that are vulnerable. Adds a note on the others to `notes`. */
export function protectedAmong(
  vulnerable: readonly number[],
  named: readonly number[],
  notes: string[],
): Set<number> {
  const wanted = new Set(named);
  const found = new Set(vulnerable.filter((edge) => wanted.has(edge)));
  if (found.size < wanted.size) {
    const idle = counted(wanted.size - found.size, "edge");
    notes.push(`\`protect\` names ${idle} outside \`vulnerable\`, which changes nothing.`);
  }
  return found;
}

function edgeChannel(network: Network, index: number, cost: number): Channel {
  const edge = network.edges[index];
  const source = network.nodes[edge.source].name;
  const target = network.nodes[edge.target].name;
  return { index, edges: [index], label: edgeLabel(network, edge), cost, source, target };
}

function nodeBundles({ nodes, edges }: Network, vulnerable: readonly number[]): Bundle[] {
  const own = nodes.map((): number[] => []);
  for (const edge of vulnerable) {
    const { source, target } = edges[edge];
    own[source].push(edge);
    if (target !== source) own[target].push(edge);
  }
  return own.map((edges, node) => ({ edges, label: nodeLabel(nodes[node]), node }));
}

function groupOf(network: Network, edge: number, column: string): string {
  const cells = rowsOf(network.edges[edge]).map((row) => cellOf(row, column) ?? "");
  const groups = [...new Set(cells.map((cell) => cleanName(String(cell))))];
  if (groups.length === 1) return groups[0];
  throw new InputError(
    "bad-cell",
    `\`by\`: in ${network.name}, the parallel edges ${quote(edgeLabel(network, network.edges[edge]))} ` +
      `merge into one, but lie in the groups ${quoteSome(groups)}. Give them one value in the ` +
      `column ${quote(column)}, or put a node of its own into one of them.`,
  );
}

/** The groups in the order of their first edges. An edge without a value stands alone. */
function groupBundles(network: Network, vulnerable: readonly number[], name: string): Bundle[] {
  const column = requireColumn(network, "edge", "by", name);
  const members = new Map<string | number, number[]>();
  for (const edge of vulnerable) {
    const key = groupOf(network, edge, column) || edge;
    if (members.has(key)) members.get(key)!.push(edge);
    else members.set(key, [edge]);
  }
  return [...members].map(([key, edges]) =>
    typeof key === "number" ? edgeChannel(network, key, 1) : { edges, label: key, group: key },
  );
}

/** The edges that a setting names, by their ends or by the name of their node or group. */
function namedEdges(
  network: Network,
  setting: "protect" | "candidates",
  names: readonly EdgeName[],
  bundles: readonly Bundle[],
  lookup: Lookup,
): number[] {
  const byLabel = new Map(bundles.map(({ label, edges }) => [label, edges]));
  for (const { node, edges } of bundles) {
    if (node !== undefined) byLabel.set(network.nodes[node].name, edges);
  }
  const bundled = (name: EdgeName): readonly number[] | undefined =>
    typeof name === "object" ? undefined : byLabel.get(cleanName(String(name)));
  const others = names.filter((name) => !bundled(name));
  const stray = others.find((name) => typeof name !== "object" && !String(name).includes(":"));
  if (stray !== undefined && bundles.length > 0) {
    const kind = bundles[0].node === undefined ? "group" : "node";
    const known = quoteSome(bundles.map(({ label }) => label));
    throw new InputError(
      `unknown-${kind}`,
      `\`${setting}\`: ${network.name} has no ${kind} ${quote(String(stray))}. ` +
        `Use the names of its ${kind}s, or write an edge as a:b. It has ${known}.`,
    );
  }
  return [...names.flatMap((name) => bundled(name) ?? []), ...lookup.edges(setting, others)];
}

/** The edges with a row that has `value` in `column`, whatever its case. */
function edgesWhere(network: Network, name: string, value: string): number[] {
  const column = requireColumn(network, "edge", "candidates", name);
  const cells = network.edges.map((edge) =>
    rowsOf(edge).map((row) => cleanName(String(cellOf(row, column) ?? ""))),
  );
  const number = numberIn(value);
  const isWanted = (cell: string): boolean =>
    cell.toLowerCase() === cleanName(value).toLowerCase() ||
    (number !== undefined && numberIn(cell) === number);
  const found = [...cells.keys()].filter((edge) => cells[edge].some(isWanted));
  if (found.length > 0) return found;
  const known = quoteSome([...new Set(cells.flat())].filter(Boolean), 8);
  throw new InputError(
    "unknown-edge",
    `\`candidates\`: no edge of ${network.name} has ${quote(value)} in the column ` +
      `${quote(column)}. Its values are ${known}.`,
  );
}

/** The edges that `candidates` names: as `protect` would, or by their value in a column. */
function candidateEdges(
  network: Network,
  names: readonly EdgeName[],
  bundles: readonly Bundle[],
  lookup: Lookup,
): Set<number> {
  // A node's name may hold an equals sign, and a value may hold a colon.
  const isCondition = (name: EdgeName): boolean => {
    const column = conditionOf(name)?.column;
    if (column === undefined) return false;
    return !String(name).includes(":") || findColumn(network, "edge", column) !== undefined;
  };
  const conditions = names.filter(isCondition).flatMap((name) => conditionOf(name) ?? []);
  const others = names.filter((name) => !isCondition(name));
  return new Set([
    ...conditions.flatMap(({ column, value }) => edgesWhere(network, column, value)),
    ...namedEdges(network, "candidates", others, bundles, lookup),
  ]);
}

/** Adds to `notes` if some of the edges `forSale` have no noise that protection could remove. */
function noteIdleCandidates(
  noises: readonly Noise[],
  forSale: ReadonlySet<number>,
  notes: string[],
): void {
  const vulnerable = new Set(noises.flatMap(({ channel }) => channel.edges));
  if ([...forSale].some((edge) => vulnerable.has(edge))) return;
  notes.push("`candidates` names no edge that is `vulnerable`, so nothing can be bought.");
}

/** The channels of the exposed noises that have an edge `forSale`. Adds to `notes`. */
export function noisesForSale(
  noises: readonly Noise[],
  forSale: ReadonlySet<number>,
  notes: string[],
): Channel[] {
  noteIdleCandidates(noises, forSale, notes);
  const exposed = noises.filter(({ isProtected }) => !isProtected).map(({ channel }) => channel);
  return exposed.filter(({ edges }) => edges.some((edge) => forSale.has(edge)));
}

/** A function that gives the one efficacy that some edges must have in common. */
function efficacies(
  network: Network,
  { efficacy }: ModelSettings,
  vulnerable: readonly number[],
  notes: string[],
): (channel: Channel) => number {
  if (efficacy === undefined) return () => 1;
  const rule = { setting: "efficacy", ...settingsTable.efficacy.values, empty: 1 };
  const rows = rowNumbers(network, vulnerable, efficacy, rule, notes);
  const byEdge = new Map(vulnerable.map((edge, position) => [edge, rows[position]]));
  return ({ edges, label }) => {
    const [first, ...others] = edges.flatMap((edge) => byEdge.get(edge)!);
    if (others.every((other) => other === first)) return first;
    throw new InputError(
      "bad-cell",
      `\`efficacy\`: in ${network.name}, the rows of ${quote(label)} have one noise between them, ` +
        `but different efficacies. Give them the same one.`,
    );
  };
}

/** The noises of the `vulnerable` edges, and what can be bought against them. Adds to `notes`. */
export function networkOffers(
  network: Network,
  settings: ModelSettings,
  vulnerable: readonly number[],
  lookup: Lookup,
  notes: string[],
): Offers {
  const { by = "edge", sharedNoise = false, protect = [], candidates } = settings;
  if (sharedNoise && (by === "edge" || by === "node")) {
    throw new InputError(
      "bad-setting",
      "`sharedNoise` makes each group of edges shake as one, and there are no groups. " +
        "Add `by` with the edge column that names them.",
    );
  }
  let bundles: Bundle[] = [];
  if (by === "node") bundles = nodeBundles(network, vulnerable);
  else if (by !== "edge") bundles = groupBundles(network, vulnerable, by);

  const shielded = protectedAmong(
    vulnerable,
    namedEdges(network, "protect", protect, bundles, lookup),
    notes,
  );
  const forSale = candidates && candidateEdges(network, candidates, bundles, lookup);
  const ownPrices = by === "node" ? nodePrices(network, settings, notes) : undefined;
  // What is not for sale needs no price, unless it is bought with a group that shakes as one.
  const sold =
    forSale && !sharedNoise ? vulnerable.filter((edge) => forSale.has(edge)) : vulnerable;
  const prices = by === "node" ? undefined : edgePrices(network, settings, sold, notes);
  const priced = (bundle: Bundle): Channel => {
    const sum = prices && bundle.edges.reduce((total, edge) => total + prices[edge], 0);
    return { ...bundle, index: bundle.edges[0], cost: ownPrices?.[bundle.node!] ?? sum ?? 1 };
  };

  const efficacyOf = efficacies(network, settings, vulnerable, notes);
  const sources = sharedNoise
    ? bundles.map(priced)
    : vulnerable.map((edge) => edgeChannel(network, edge, prices?.[edge] ?? 1));
  const noises = sources.map((channel): Noise => {
    const named = channel.edges.filter((edge) => shielded.has(edge)).length;
    if (named > 0 && named < channel.edges.length) {
      notes.push(
        `The group ${quote(channel.label)} shakes as one, so all of it counts as protected.`,
      );
    }
    return { channel, efficacy: efficacyOf(channel), isProtected: named > 0 };
  });
  const hasCosts = (ownPrices ?? prices) !== undefined;
  if (by === "edge" || sharedNoise) {
    return { noises, bundles: forSale && noisesForSale(noises, forSale, notes), hasCosts };
  }
  if (forSale) noteIdleCandidates(noises, forSale, notes);
  const isOpen = (edge: number): boolean => !shielded.has(edge) && (forSale?.has(edge) ?? true);
  const open = bundles
    .map((bundle) => ({ ...bundle, edges: bundle.edges.filter(isOpen) }))
    .filter(({ edges }) => edges.length > 0);
  return { noises, bundles: open.map(priced), hasCosts };
}
