import { InputError } from "@bilin/lyapunov";
import type { Network } from "./network.js";
import { cleanName, counted, quote, quoteSome } from "./text.js";
import type { EdgeName } from "./settings.js";

/** Turns the names in a flag into indices, in rising order. Throws `InputError` at an unknown one. */
export interface Lookup {
  nodes(flag: string, names: readonly (string | number)[]): number[];
  edges(flag: string, names: readonly EdgeName[]): number[];
}

function rising(indices: readonly number[]): number[] {
  return [...new Set(indices)].sort((a, b) => a - b);
}

/** `whole` is the network before `--top` and `--largest-component`, to explain a missing node. */
export function networkLookup(network: Network, whole: Network): Lookup {
  const order = network.nodes.length;
  const indices = new Map(network.nodes.map(({ name }, node) => [name, node]));

  function remedy(name: string): string {
    if (whole.nodes.some((node) => node.name === name)) {
      return "--top or --largest-component removed it. Leave it out, or keep more nodes.";
    }
    const near =
      network.nodes.find((node) => node.id === name) ??
      network.nodes.find((node) => node.name.toLowerCase() === name.toLowerCase());
    if (near) return `Did you mean ${quote(near.name)}?`;
    if (network.nodes.some((node) => node.name.startsWith(`${name},`))) {
      return "Put names that hold commas in a table, in double quotes, and pass @file.";
    }
    return `Use the names of its nodes: ${quoteSome([...indices.keys()])}.`;
  }

  function node(flag: string, given: string | number): number {
    const name = cleanName(String(given));
    const index = indices.get(name);
    if (index !== undefined) return index;
    const fault = `${flag}: ${network.name} has no node ${quote(name)}.`;
    throw new InputError("unknown-node", `${fault} ${remedy(name)}`);
  }

  function ends(flag: string, name: EdgeName): readonly string[] {
    if (typeof name === "object") return name;
    const parts = String(name).split(":");
    if (parts.length === 2) return parts;
    const splits = parts
      .map((_, at) => [parts.slice(0, at).join(":"), parts.slice(at).join(":")])
      .filter((pair) => pair.every((end) => indices.has(cleanName(end))));
    if (splits.length === 1) return splits[0];
    throw new InputError(
      "bad-edge",
      `${flag}: ${quote(String(name))} does not name two nodes. Write an edge as a:b, or list ` +
        `the edges in a table and pass @file.`,
    );
  }

  function edges(flag: string, names: readonly EdgeName[]): number[] {
    const between = new Map<number, number[]>();
    network.edges.forEach(({ source, target, directed }, edge) => {
      const keys = [source * order + target, ...(directed ? [] : [target * order + source])];
      for (const key of keys) between.set(key, [...(between.get(key) ?? []), edge]);
    });
    return rising(
      names.flatMap((name) => {
        const [source, target] = ends(flag, name).map((end) => node(flag, end));
        const found = between.get(source * order + target);
        if (found) return found;
        const [from, to] = [source, target].map((end) => quote(network.nodes[end].name));
        const hint = between.has(target * order + source)
          ? "There is one the other way: swap the two names."
          : "Name an edge that it has.";
        const fault = `${flag}: ${network.name} has no edge from ${from} to ${to}.`;
        throw new InputError("unknown-edge", `${fault} ${hint}`);
      }),
    );
  }

  return { nodes: (flag, names) => rising(names.map((name) => node(flag, name))), edges };
}

/** A system file's states and channels go by their numbers from 1. */
export function systemLookup(states: number, channels: number): Lookup {
  const numbered =
    (noun: string, count: number) =>
    (flag: string, names: readonly EdgeName[]): number[] =>
      rising(
        names.map((name) => {
          const number = Number(name);
          if (Number.isInteger(number) && number >= 1 && number <= count) return number - 1;
          throw new InputError(
            `unknown-${noun}`,
            `${flag}: there is no ${noun} ${quote(String(name))}. ` +
              `The system has ${counted(count, noun)}; give their numbers, from 1.`,
          );
        }),
      );
  return { nodes: numbered("state", states), edges: numbered("channel", channels) };
}
