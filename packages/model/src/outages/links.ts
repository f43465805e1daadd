// What losing some circuits does to a model's drift and output, and which force its operating points then exert.
import type { Link, LinkChange } from "@bilin/lyapunov/internal";
import { rowsOf } from "../columns.js";
import { rowFlow } from "../grid/branches.js";
import type { Network, NetworkEdge } from "../network.js";
import type { NamedSystem } from "../types.js";
import type { Circuit } from "./types.js";

export type LinkedModel = Pick<NamedSystem, "network" | "system" | "settings" | "forcing">;

type NodeVector = readonly (readonly [node: number, value: number])[];

/** The links of one edge. A Laplacian has one for each sign of the weight, and an adjacency matrix one for each arc. */
const kinds = { positive: 0, negative: 1, forward: 2, backward: 3 } as const;
const KINDS = 4;

/** The rows that each edge loses. */
function rowsByEdge(circuits: readonly Circuit[]): Map<number, number[]> {
  const lost = new Map<number, number[]>();
  for (const { edge, row } of circuits) lost.set(edge, [...(lost.get(edge) ?? []), row]);
  return lost;
}

/** An edge's weight without some of its rows. A grid's branch counts by its size. */
function weightWithout({ grid }: Network, edge: NetworkEdge, lost: readonly number[]): number {
  const left = rowsOf(edge).reduce(
    (sum, { weight }, row) => (lost.includes(row) ? sum : sum + weight),
    0,
  );
  return grid ? Math.abs(left) : left;
}

/** The network while some circuits are down. Edges keep their places. */
export function networkWithout(network: Network, circuits: readonly Circuit[]): Network {
  const lost = rowsByEdge(circuits);
  const edges = network.edges.map((edge, index) => {
    const rows = lost.get(index);
    return rows ? { ...edge, weight: weightWithout(network, edge, rows) } : edge;
  });
  return { ...network, edges };
}

/** Numbers the links of a network's model as losses come to need them. */
export class Links {
  readonly list: Link[] = [];
  private readonly network: Network;
  private readonly numbers = new Map<number, number>();
  private readonly observed?: ReadonlySet<number>;

  constructor(private readonly model: LinkedModel) {
    this.network = model.network!;
    this.observed = model.settings.observed && new Set(model.settings.observed);
  }

  changesFor(circuits: readonly Circuit[]): LinkChange[] {
    return [...rowsByEdge(circuits)]
      .flatMap(([edge, lost]) => this.changesOfEdge(edge, lost))
      .filter(({ weight, outputWeight }) => weight !== 0 || outputWeight !== 0);
  }

  private changesOfEdge(index: number, lost: readonly number[]): LinkChange[] {
    const { settings } = this.model;
    const edge = this.network.edges[index];
    const [before, after] = [edge.weight, weightWithout(this.network, edge, lost)];
    const ends = [edge.source, edge.target];
    const isMeasured =
      settings.measure === "flow" && ends.every((end) => this.observed?.has(end) ?? true);
    const isLaplacian = settings.drift !== "adjacency";
    const differences = [1, -1].flatMap((sign) => {
      const [was, is] = [before, after].map((weight) => Math.max(0, sign * weight));
      if (was === is || !(isLaplacian || isMeasured)) return [];
      const link = this.difference(index, sign);
      const weight = isLaplacian ? was - is : 0;
      const levels = this.flowLevels(edge, lost, weight) ?? this.levelsOf(link);
      return [{ link, weight, outputWeight: isMeasured ? is ** 2 - was ** 2 : 0, levels }];
    });
    if (isLaplacian) return differences;
    const arcs = [this.arc(index, kinds.forward, edge.source, edge.target)];
    if (!edge.directed && edge.source !== edge.target) {
      arcs.push(this.arc(index, kinds.backward, edge.target, edge.source));
    }
    const weight = after - before;
    return [
      ...arcs.map((link) => ({ link, weight, outputWeight: 0, levels: this.levelsOf(link) })),
      ...differences,
    ];
  }

  /** A Laplacian has −|w| push readᵀ for an edge that reads sign(w) x_source − x_target. The measure `flow` reads the same. */
  private difference(index: number, sign: number): number {
    const { source, target, directed } = this.network.edges[index];
    const read: NodeVector = [
      [source, sign],
      [target, -1],
    ];
    const kind = sign > 0 ? kinds.positive : kinds.negative;
    return this.numberOf(index, kind, read, directed ? [[target, -1]] : read);
  }

  private arc(index: number, kind: number, from: number, to: number): number {
    return this.numberOf(index, kind, [[from, 1]], [[to, 1]]);
  }

  private numberOf(edge: number, kind: number, read: NodeVector, forces: NodeVector): number {
    const known = this.numbers.get(KINDS * edge + kind);
    if (known !== undefined) return known;
    const { forcing, settings } = this.model;
    const push = forces.map(([node, force]): [number, number] => [
      forcing?.states[node] ?? node,
      force * (forcing?.gains[node] ?? 1) * (settings.period ?? 1),
    ]);
    this.numbers.set(KINDS * edge + kind, this.list.length);
    return this.list.push({ read, push }) - 1;
  }

  private levelsOf(link: number): number[] {
    const { read } = this.list[link];
    const points = this.model.system.operatingPoints ?? [];
    return points.map((x) => read.reduce((sum, [state, value]) => sum + value * x[state], 0));
  }

  /** On a grid under swing, the force of a loss is the power that was flowing, with its sign and phase shift. */
  private flowLevels(
    edge: NetworkEdge,
    lost: readonly number[],
    weight: number,
  ): number[] | undefined {
    const { system, settings } = this.model;
    if (!this.network.grid || settings.drift !== "swing") return undefined;
    return system.operatingPoints?.map((x) => {
      const lead = x[edge.source] - x[edge.target];
      return lost.reduce((sum, row) => sum + rowFlow(rowsOf(edge)[row], lead), 0) / weight;
    });
  }
}
