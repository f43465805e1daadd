// A damped bus between a line and its series capacitor would make the swing model unstable. Such a
// bus has neither load nor machine, so it is eliminated (Kron), which changes no flow.
import { rowsOf } from "../columns.js";
import type { Attributes, EdgeRow, Network, NetworkEdge } from "../network.js";
import { susceptanceOf } from "./branches.js";
import { hasGenerator, sumOver } from "./dispatch.js";

/** For some columns, how the numbers of two sections make that of their line. */
export type SeriesRules = ReadonlyMap<string, (first: number, second: number) => number>;

/** An edge while buses are being eliminated. */
interface Link {
  readonly edge: NetworkEdge;
  /** The place in the file of its first section. */
  readonly position: number;
  /** The buses at which it ends in a section with a negative reactance. */
  readonly capacitorEnds: readonly number[];
}

function isNegative({ edge }: Link): boolean {
  return susceptanceOf(edge) < 0;
}

function isTransformer({ edge }: Link): boolean {
  return edge.attributes?.kind === "transformer";
}

function otherEnd({ edge }: Link, node: number): number {
  return edge.source === node ? edge.target : edge.source;
}

/** The phase shift of a row of `edge`, counted from the end `from`. */
function shiftFrom(from: number, edge: NetworkEdge, row: EdgeRow = edge): number {
  return (edge.source === from ? 1 : -1) * (row.shift ?? 0);
}

/** The fields of an edge or row with this susceptance, on an edge whose own has the sign `sign`. */
function electrical(susceptance: number, shift: number, sign: number): EdgeRow {
  return {
    weight: sign * susceptance,
    ...(sign < 0 && { susceptance }),
    ...(shift !== 0 && { shift }),
  };
}

/** The edge of parallel circuits, each given by its signed susceptance as its weight. */
function edgeOf(rest: Omit<NetworkEdge, "weight">, circuits: readonly EdgeRow[]): NetworkEdge {
  const total = sumOver(circuits, ({ weight }) => weight);
  const sign = total < 0 ? -1 : 1;
  const pushed = sumOver(circuits, ({ weight, shift = 0 }) => weight * shift);
  const parallel = circuits.map(({ weight, shift = 0, attributes }) => ({
    ...electrical(weight, shift, sign),
    attributes,
  }));
  return {
    ...rest,
    ...electrical(total, total === 0 ? 0 : pushed / total, sign),
    ...(circuits.length > 1 && { parallel }),
  };
}

/** The cells of `main`, and those of `other` where it has none. Numbers that both have follow `rules`. */
function seriesCells(
  rules: SeriesRules,
  main: Attributes = {},
  other: Attributes = {},
): Attributes {
  const cells = { ...other, ...main };
  for (const [column, combine] of rules) {
    const [first, second] = [main[column], other[column]];
    if (typeof first !== "number" || typeof second !== "number") continue;
    cells[column] = combine(first, second);
  }
  return cells;
}

/** What passes between two windings is not all that either carries, so no rating bounds it. */
function windingCells(main: Attributes = {}, other: Attributes = {}): Attributes {
  const entries = Object.entries({ ...other, ...main });
  return Object.fromEntries(entries.filter(([column]) => column !== "rating"));
}

function sectionsOf({ nodes }: Network, edge: NetworkEdge): readonly (readonly [string, string])[] {
  return edge.sections ?? [[nodes[edge.source].name, nodes[edge.target].name]];
}

/** What two edges that become one have together. */
function together(
  network: Network,
  first: NetworkEdge,
  second: NetworkEdge,
): Pick<NetworkEdge, "directed" | "sections" | "cost" | "noise"> {
  return {
    directed: first.directed,
    sections: [...sectionsOf(network, first), ...sectionsOf(network, second)],
    ...(first.cost !== undefined && { cost: first.cost + (second.cost ?? 0) }),
    ...(first.noise !== undefined && { noise: Math.hypot(first.noise, second.noise ?? 0) }),
  };
}

/**
 * The link that replaces the path of two links through `node`, whose susceptances add up to `pivot`.
 * It has the direction, the circuits and the cells of the one with the greater reactance.
 */
function inSeries(
  network: Network,
  node: number,
  pair: readonly [Link, Link],
  pivot: number,
  cellsOf: (main?: Attributes, other?: Attributes) => Attributes,
): Link {
  const reactanceOf = ({ edge }: Link): number => 1 / susceptanceOf(edge);
  const [main, other] = pair.toSorted((a, b) => reactanceOf(b) - reactanceOf(a));
  const [near, far] = [otherEnd(main, node), otherEnd(other, node)];
  const isForward = main.edge.source === near;
  const [source, target] = isForward ? [near, far] : [far, near];
  const addedShift = shiftFrom(isForward ? node : far, other.edge);
  const circuits = rowsOf(main.edge).map((row: EdgeRow) => ({
    weight: (susceptanceOf(row) * susceptanceOf(other.edge)) / pivot,
    shift: (row.shift ?? 0) + addedShift,
    attributes: cellsOf(row.attributes, other.edge.attributes),
  }));
  const attributes = cellsOf(main.edge.attributes, other.edge.attributes);
  const rest = { source, target, attributes, ...together(network, main.edge, other.edge) };
  return {
    edge: edgeOf(rest, circuits),
    position: Math.min(main.position, other.position),
    capacitorEnds: [...main.capacitorEnds, ...other.capacitorEnds],
  };
}

/** The cells on which both agree. Ratings add. */
function parallelCells(first: Attributes = {}, second: Attributes = {}): Attributes {
  const agreed = Object.entries(first).filter(([name, cell]) => second[name] === cell);
  const cells = Object.fromEntries(agreed.filter(([name]) => name !== "rating"));
  const rating = Number(first.rating) + Number(second.rating);
  return { ...cells, kind: first.kind, ...(Number.isFinite(rating) && { rating }) };
}

function inParallel(network: Network, pair: readonly [Link, Link]): Link {
  const [first, second] = pair.toSorted((a, b) => a.position - b.position);
  const { source, target } = first.edge;
  const circuits = [first.edge, second.edge].flatMap((edge) =>
    rowsOf(edge).map((row: EdgeRow) => ({
      weight: susceptanceOf(row),
      shift: shiftFrom(source, edge, row),
      attributes: row.attributes,
    })),
  );
  const attributes = parallelCells(first.edge.attributes, second.edge.attributes);
  const rest = { source, target, attributes, ...together(network, first.edge, second.edge) };
  return { edge: edgeOf(rest, circuits), position: first.position, capacitorEnds: [] };
}

/** A grid's links, by each of their ends and then by the other. */
class Mesh {
  readonly eliminated = new Set<number>();
  private readonly links: Map<number, Link>[];

  constructor(
    private readonly network: Network,
    private readonly rules: SeriesRules,
  ) {
    this.links = network.nodes.map(() => new Map<number, Link>());
    network.edges.forEach((edge, position) => {
      const capacitorEnds = susceptanceOf(edge) < 0 ? [edge.source, edge.target] : [];
      this.add({ edge, position, capacitorEnds });
    });
  }

  linksAt(node: number): Link[] {
    return [...this.links[node].values()];
  }

  /** In the order of the file. */
  edges(): NetworkEdge[] {
    const links = new Set(this.links.flatMap((byNeighbour) => [...byNeighbour.values()]));
    return [...links].sort((a, b) => a.position - b.position).map(({ edge }) => edge);
  }

  /** Joins each two of the node's neighbours instead. Does nothing if the susceptances cancel. */
  eliminate(node: number): void {
    const links = this.linksAt(node);
    const pivot = sumOver(links, ({ edge }) => susceptanceOf(edge));
    if (Math.abs(pivot) <= 1e-9 * sumOver(links, ({ edge }) => edge.weight)) return;
    this.eliminated.add(node);
    this.links[node].clear();
    for (const link of links) this.links[otherEnd(link, node)].delete(node);
    const cellsOf = (main?: Attributes, other?: Attributes): Attributes =>
      links.length > 2 ? windingCells(main, other) : seriesCells(this.rules, main, other);
    links.forEach((first, index) => {
      for (const second of links.slice(index + 1)) {
        this.add(inSeries(this.network, node, [first, second], pivot, cellsOf));
      }
    });
  }

  private add(link: Link): void {
    const { source, target } = link.edge;
    const known = this.links[source].get(target);
    const merged = known ? inParallel(this.network, [known, link]) : link;
    this.links[source].set(target, merged);
    this.links[target].set(source, merged);
  }
}

/** Which buses are eliminated, in order of preference, by the links that meet there. */
const eliminations: readonly ((links: readonly Link[], node: number) => boolean)[] = [
  // Between a capacitor and a section of its line.
  (links, node) =>
    links.length === 2 &&
    !links.some(isTransformer) &&
    links.some(({ capacitorEnds }) => capacitorEnds.includes(node)),
  // The star point of a three-winding transformer with a negative leg.
  (links) => links.length === 3 && links.every(isTransformer) && links.some(isNegative),
  // Between whatever is still negative and one other branch.
  (links) => links.length === 2 && links.some(isNegative),
];

/** Gives a joined edge the column `sections`, so that a table of results leads back to the file. */
function withSectionsListed(edge: NetworkEdge): NetworkEdge {
  if (!edge.sections) return edge;
  const sections = [...new Set(edge.sections.map((ends) => ends.join(":")))].join(",");
  return { ...edge, attributes: { ...edge.attributes, sections } };
}

/** A grid without the buses that were eliminated. */
export interface Joined {
  readonly network: Network;
  /** Their names. */
  readonly eliminated: readonly string[];
}

/**
 * Joins each series capacitor to its line, and takes the star point out of each three-winding
 * transformer with a negative leg. A bus stays if it has equipment or `isNeeded` says so.
 * The grid must have no self-loops.
 */
export function joinSeries(
  network: Network,
  isNeeded: (node: number) => boolean,
  rules: SeriesRules,
): Joined {
  const { nodes } = network;
  const isPassive = (node: number): boolean => {
    const { bus = { load: 0 } } = nodes[node];
    const isBare = bus.load === 0 && !bus.imported && !bus.reference && !hasGenerator(bus);
    return isBare && !isNeeded(node);
  };
  const mesh = new Mesh(network, rules);
  const passive = [...nodes.keys()].filter(isPassive);
  for (let before = -1; before < mesh.eliminated.size;) {
    before = mesh.eliminated.size;
    for (const applies of eliminations) {
      for (const node of passive) if (applies(mesh.linksAt(node), node)) mesh.eliminate(node);
    }
  }
  const kept = [...nodes.keys()].filter((node) => !mesh.eliminated.has(node));
  const places = new Map(kept.map((node, place) => [node, place]));
  const renumbered = mesh.edges().map((edge) => ({
    ...withSectionsListed(edge),
    source: places.get(edge.source)!,
    target: places.get(edge.target)!,
  }));
  return {
    network: { ...network, nodes: kept.map((node) => nodes[node]), edges: renumbered },
    eliminated: [...mesh.eliminated].sort((a, b) => a - b).map((node) => nodes[node].name),
  };
}
