import { componentRoots } from "../components.js";
import type { Network } from "../network.js";
import type { Bus, GridGenerator } from "./types.js";

/** The power that one reference bus adds to its island. */
export interface Balance {
  readonly node: number;
  /** In MW. Negative where the file's generation exceeds its load, as it does by the losses. */
  readonly power: number;
}

export interface Dispatch {
  /** The network's buses, with each island's imbalance added to a generator at its reference bus. */
  readonly buses: readonly Bus[];
  readonly balances: readonly Balance[];
}

export function sumOver<T>(items: readonly T[] | undefined, value: (item: T) => number): number {
  return (items ?? []).reduce((total, item) => total + value(item), 0);
}

export function totalRating({ generators }: Bus): number {
  return sumOver(generators, ({ rating }) => rating);
}

/** Generation and imports less load, in MW. */
export function netPower({ generators, imported = 0, load }: Bus): number {
  return sumOver(generators, ({ output }) => output) + imported - load;
}

function islandsOf({ nodes, edges }: Network): number[][] {
  const links = edges.filter(({ weight }) => weight !== 0);
  const islands = new Map<number, number[]>();
  componentRoots(nodes.length, links).forEach((root, node) => {
    const island = islands.get(root);
    if (island) island.push(node);
    else islands.set(root, [node]);
  });
  return [...islands.values()];
}

/** The first bus that the file marks, or else the one with the most generating capacity. */
function referenceOf(island: readonly number[], buses: readonly Bus[]): number {
  const larger = (best: number, node: number): number =>
    totalRating(buses[node]) > totalRating(buses[best]) ? node : best;
  return island.find((node) => buses[node].reference) ?? island.reduce(larger);
}

/**
 * Gives `power` to the bus's first generator, or to a new one. Unless its machine is known, the
 * unit is rated at no less than it then delivers: a feeder's tie to the wider grid has no rating.
 */
function withPower(bus: Bus, power: number): Bus {
  const [first = { output: 0, rating: 0 }, ...others]: readonly GridGenerator[] =
    bus.generators ?? [];
  const output = first.output + power;
  const rating = first.inertiaConstant ? first.rating : Math.max(first.rating, Math.abs(output));
  return { ...bus, generators: [{ ...first, output, rating }, ...others] };
}

/** Balances each island at its reference bus, as a DC power flow does. */
export function balanceDispatch(network: Network): Dispatch {
  const buses = network.nodes.map(({ bus }): Bus => bus ?? { load: 0 });
  const balances: Balance[] = [];
  for (const island of islandsOf(network)) {
    const node = referenceOf(island, buses);
    const power = -sumOver(island, (member) => netPower(buses[member]));
    if (power === 0) continue;
    buses[node] = withPower(buses[node], power);
    balances.push({ node, power });
  }
  return { buses, balances };
}
