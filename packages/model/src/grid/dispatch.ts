// Who makes up the difference between a grid's generation and its load.
import { InputError } from "@bilin/lyapunov";
import { componentRoots } from "../components.js";
import type { Network } from "../network.js";
import { quote } from "../text.js";
import { outflows, powerFlow } from "./power-flow.js";
import type { Bus, GridGenerator } from "./types.js";

export type Slack = "reference" | "loads";

/** How one island is balanced. */
export interface Balance {
  readonly slack: Slack;
  /** Its reference buses. */
  readonly references: readonly number[];
  /** What it lacks, in MW. Negative where generation exceeds load, as it does by the losses. */
  readonly power: number;
}

export interface Dispatch {
  /** The network's buses, with the outputs of the generators at the reference buses adjusted. */
  readonly buses: readonly Bus[];
  /** Generation and imports less load at each bus, in MW. It adds up to 0 in each island. */
  readonly powers: readonly number[];
  readonly balances: readonly Balance[];
}

export function sumOver<T>(items: readonly T[] | undefined, value: (item: T) => number): number {
  return (items ?? []).reduce((total, item) => total + value(item), 0);
}

export function totalRating({ generators }: Bus): number {
  return sumOver(generators, ({ rating }) => rating);
}

function totalOutput({ generators }: Bus): number {
  return sumOver(generators, ({ output }) => output);
}

export function hasGenerator({ generators = [] }: Bus): boolean {
  return generators.length > 0;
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

/**
 * The marked buses that have a generator in service, or else the bus with the most capacity. In an
 * island without generators, the first marked bus stands for a tie to the wider grid.
 */
function referencesOf(island: readonly number[], buses: readonly Bus[]): number[] {
  const marked = island.filter((node) => buses[node].reference);
  const running = marked.filter((node) => hasGenerator(buses[node]));
  if (running.length > 0) return running;
  const plants = island.filter((node) => hasGenerator(buses[node]));
  if (plants.length === 0) return [marked[0] ?? island[0]];
  const larger = (best: number, node: number): number =>
    totalRating(buses[node]) > totalRating(buses[best]) ? node : best;
  return [plants.reduce(larger)];
}

/** What each reference bus must add, in MW, so that all those of an island stand at one angle. */
function referencePowers(
  network: Network,
  powers: readonly number[],
  balances: readonly Balance[],
): Map<number, number> {
  if (balances.every(({ references }) => references.length === 1)) {
    return new Map(balances.map(({ references, power }) => [references[0], power]));
  }
  const base = network.grid?.baseMva ?? 1;
  const references = balances.flatMap((balance) => balance.references);
  const injection = powers.map((power) => power / base);
  const leaving = outflows(network, powerFlow(network, injection, new Set(references)));
  return new Map(references.map((node) => [node, leaving[node] * base - powers[node]]));
}

/** Whether adding `power` would leave the bus's machines drawing power. An external grid may. */
function wouldConsume(bus: Bus, power: number): boolean {
  const areMachines = hasGenerator(bus) && !bus.generators?.some(({ isExternal }) => isExternal);
  return areMachines && power < 0 && totalOutput(bus) + power < -1e-6;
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

/**
 * Balances each island at its reference buses, as a DC power flow does, or by scaling its loads.
 * Without a `slack`, the loads do it only where the reference machines would otherwise consume.
 */
export function balanceDispatch(network: Network, slack?: Slack): Dispatch {
  const buses = network.nodes.map(({ bus }): Bus => bus ?? { load: 0 });
  const powers = buses.map((bus) => totalOutput(bus) + (bus.imported ?? 0) - bus.load);
  const islands = islandsOf(network);
  const byReference = islands.map((island): Balance => ({
    slack: "reference",
    references: referencesOf(island, buses),
    power: -sumOver(island, (node) => powers[node]),
  }));
  const added = referencePowers(network, powers, byReference);
  const addedAt = (node: number): number => added.get(node) ?? 0;
  const drawn = (node: number): number => Math.max(buses[node].load, 0);

  const balances: Balance[] = [];
  for (const [index, balance] of byReference.entries()) {
    const { references, power } = balance;
    const load = sumOver(islands[index], drawn);
    const consumes = references.some((node) => wouldConsume(buses[node], addedAt(node)));
    if (slack === "loads" && power !== 0 && !(load > Math.max(power, 0))) {
      throw new InputError(
        "bad-setting",
        `${network.name}: \`slack: loads\` scales the loads to the generation, but the island of ` +
          `bus ${quote(network.nodes[references[0]].name)} lacks one or the other. Use \`slack: reference\`.`,
      );
    }
    if (load > Math.max(power, 0) && (slack === "loads" || (slack === undefined && consumes))) {
      for (const node of islands[index]) powers[node] += (power * drawn(node)) / load;
      if (power !== 0) balances.push({ ...balance, slack: "loads" });
      continue;
    }
    const changed = references.filter((node) => addedAt(node) !== 0);
    for (const node of changed) {
      buses[node] = withPower(buses[node], addedAt(node));
      powers[node] += addedAt(node);
    }
    if (changed.length > 0) balances.push(balance);
  }
  return { buses, powers, balances };
}
