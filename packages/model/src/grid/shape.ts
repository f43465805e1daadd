import { cellOf, findColumn } from "../columns.js";
import type { Network, NetworkEdge } from "../network.js";
import type { ModelSettings } from "../settings/table.js";
import { asksForOutages, listedColumns, namedColumns } from "../settings/uses.js";
import { counted, quoteSome } from "../text.js";
import { susceptanceOf } from "./branches.js";
import { joinSeries, type SeriesRules } from "./series.js";

/** The edges that pass `test`, as a flag would name them. */
function edgesWhere({ nodes, edges }: Network, test: (edge: NetworkEdge) => boolean): string[] {
  return edges
    .filter(test)
    .map(({ source, target }) => `${nodes[source].name}:${nodes[target].name}`);
}

/** The note on the edges with a negative reactance, if there are any. */
function negativeNotes(network: Network, effect: string): string[] {
  const names = edgesWhere(network, (edge) => susceptanceOf(edge) < 0);
  if (names.length === 0) return [];
  const count = counted(names.length, "edge");
  return [
    `Counted the negative reactance of ${count} by its size${effect}: ${quoteSome(names, 3)}.`,
  ];
}

/** A channel multiplies the difference of two angles, and has no room for a constant shift. */
function shifterNotes(network: Network, settings: ModelSettings): string[] {
  const names = edgesWhere(network, ({ shift }) => shift !== undefined);
  if (names.length === 0 || asksForOutages(settings)) return [];
  return [
    "White noise on a phase shifter acts on the angle across it, and not on the power that it " +
      `carries. Judge these by outages or by knock-outs instead: ${quoteSome(names, 3)}.`,
  ];
}

/** Whether the user's own columns put an injection or an inertia at a node. */
function givenEquipment(network: Network, settings: ModelSettings): (node: number) => boolean {
  const { injection = [], inertia = "inertia" } = settings;
  const columns = [...listedColumns(injection), String(inertia)].flatMap(
    (name) => findColumn(network, "node", name) ?? [],
  );
  return (node) => columns.some((column) => Boolean(cellOf(network.nodes[node], column)));
}

/** A line is as weak as its weakest section, and fails whenever one of them does. */
function seriesRules(network: Network, { cost, failureRate, mtbf }: ModelSettings): SeriesRules {
  const sum = (first: number, second: number): number => first + second;
  const inverseSum = (first: number, second: number): number => 1 / (1 / first + 1 / second);
  const columnsIn = (settings: ModelSettings): string[] =>
    namedColumns(settings).flatMap((name) => findColumn(network, "edge", name) ?? []);
  const added = ["length", ...columnsIn({ cost, failureRate })];
  return new Map([
    ["rating", Math.min],
    ...added.map((column) => [column, sum] as const),
    ...columnsIn({ mtbf }).map((column) => [column, inverseSum] as const),
  ]);
}

function joinedNotes(eliminated: readonly string[]): string[] {
  if (eliminated.length === 0) return [];
  const buses = eliminated.length === 1 ? "1 bus" : `${eliminated.length} buses`;
  return [
    `Joined each series capacitor or negative winding to the branches beside it, which removes ` +
      `${buses} and changes no flow: ${quoteSome(eliminated, 3)}.`,
  ];
}

function withNotes(network: Network, notes: readonly string[]): Network {
  return notes.length === 0 ? network : { ...network, notes: [...network.notes, ...notes] };
}

/** Under swing, a grid with its series capacitors joined to their lines. It notes what stays negative. */
export function shapeGrid(network: Network, settings: ModelSettings): Network {
  if (settings.unweighted) return network;
  if (settings.drift !== "swing") {
    return withNotes(network, negativeNotes(network, ", which changes the flows nearby"));
  }
  const { network: joined, eliminated } = network.edges.some((edge) => susceptanceOf(edge) < 0)
    ? joinSeries(network, givenEquipment(network, settings), seriesRules(network, settings))
    : { network, eliminated: [] };
  return withNotes(joined, [
    ...joinedNotes(eliminated),
    ...negativeNotes(joined, " in the oscillations, and with its sign in the flows"),
    ...shifterNotes(joined, settings),
  ]);
}
