// What protection costs. Without prices, every purchase counts 1.
import { findColumn, nodeColumn, rowColumn } from "./columns.js";
import type { Network } from "./network.js";
import type { ModelSettings } from "./settings/table.js";

const rule = {
  setting: "cost",
  each: "a price of 0 or more",
  allows: (price: number): boolean => Number.isFinite(price) && price >= 0,
};

/** The price of each of the `vulnerable` edges, by the edge's index. Parallel edges' prices add. */
export function edgePrices(
  network: Network,
  { cost }: ModelSettings,
  vulnerable: readonly number[],
  notes: string[],
): ArrayLike<number> | undefined {
  const { edges } = network;
  const hasOwn = edges[0]?.cost !== undefined;
  if (cost === "none" || (cost === undefined && !hasOwn)) return undefined;
  if (cost === undefined || (hasOwn && cost === "cost")) return edges.map((edge) => edge.cost ?? 1);
  const prices = new Float64Array(edges.length);
  rowColumn(network, vulnerable, cost, rule, notes).forEach((rows, position) => {
    prices[vulnerable[position]] = rows.reduce((total, price) => total + price);
  });
  return prices;
}

export function nodePrices(
  network: Network,
  { cost }: ModelSettings,
  notes: string[],
): readonly number[] | undefined {
  if (cost === "none") return undefined;
  if (cost !== undefined || findColumn(network, "node", "cost") !== undefined) {
    return nodeColumn(network, cost ?? "cost", rule, notes);
  }
  if (network.edges[0]?.cost !== undefined) {
    notes.push("The edges have costs but the nodes have none, so each node counts 1.");
  }
  return undefined;
}
