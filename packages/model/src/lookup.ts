import { InputError } from "@bilin/lyapunov";
import { gridDynamics } from "./grid/dynamics.js";
import type { Network } from "./network.js";
import { cleanName, counted, quote, quoteSome } from "./text.js";
import type { EdgeName } from "./settings/values.js";

/** Turns the names in a setting into indices, in rising order. Throws `InputError` at an unknown one. */
export interface Lookup {
  nodes(setting: string, names: readonly (string | number)[]): number[];
  edges(setting: string, names: readonly EdgeName[]): number[];
}

function rising(indices: readonly number[]): number[] {
  return [...new Set(indices)].sort((a, b) => a - b);
}

/** The nodes that a word stands for: a grid's own, or else those with and without `inertia`. */
function nodesOfKind(
  network: Network,
  inertia: readonly number[] | undefined,
  word: string | number,
): readonly number[] | undefined {
  if (word !== "generators" && word !== "loads") return undefined;
  if (network.grid) return gridDynamics(network)?.[word];
  const wantsInertia = word === "generators";
  return inertia && [...inertia.keys()].filter((node) => inertia[node] > 0 === wantsInertia);
}

/** The buses by the names that people know them by, where these are unique. */
function uniqueBusNames({ nodes }: Network): Map<string, number> {
  const found = new Map<string, number>();
  nodes.forEach(({ bus }, node) => {
    if (bus?.name) found.set(bus.name, found.has(bus.name) ? -1 : node);
  });
  return new Map([...found].filter(([, node]) => node >= 0));
}

function sectionKey(ends: readonly (string | number)[]): string {
  return JSON.stringify(ends.map((end) => cleanName(String(end))).sort());
}

/** The lines that were joined to their series capacitors, by the ends of each section. */
function edgesBySection({ edges }: Network): Map<string, number[]> {
  const found = new Map<string, number[]>();
  edges.forEach(({ sections = [] }, edge) => {
    for (const key of sections.map(sectionKey)) found.set(key, [...(found.get(key) ?? []), edge]);
  });
  return found;
}

/** `whole` is the network before `top` and `largestComponent`, to explain a missing node. */
export function networkLookup(
  network: Network,
  whole: Network,
  inertia?: readonly number[],
): Lookup {
  const order = network.nodes.length;
  let byName: Map<string, number> | undefined;

  /** Made on first use, since most models name no node. */
  function indices(): Map<string, number> {
    if (byName) return byName;
    byName = new Map(network.nodes.map(({ name }, node) => [name, node]));
    for (const [node, { label }] of network.nodes.entries()) {
      if (label !== undefined && !byName.has(label)) byName.set(label, node);
    }
    for (const [name, node] of uniqueBusNames(network)) {
      if (!byName.has(name)) byName.set(name, node);
    }
    return byName;
  }

  function remedy(name: string): string {
    const line = network.edges.find(({ sections }) => sections?.flat().includes(name));
    if (line) {
      const ends = [line.source, line.target].map((end) => quote(network.nodes[end].name));
      return `It lies inside a branch with a negative reactance. Name an end: ${ends.join(" or ")}.`;
    }
    if (whole.nodes.some((node) => node.name === name)) {
      return "`top` or `largestComponent` removed it. Leave it out, or keep more nodes.";
    }
    const near =
      network.nodes.find((node) => node.id === name) ??
      network.nodes.find((node) => node.name.toLowerCase() === name.toLowerCase());
    if (near) return `Did you mean ${quote(near.name)}?`;
    if (network.nodes.some((node) => node.name.startsWith(`${name},`))) {
      return "Put names that hold commas in a table, in double quotes, and pass @file.";
    }
    return `Use the names of its nodes: ${quoteSome(network.nodes.map(({ name }) => name))}.`;
  }

  function node(setting: string, given: string | number): number {
    const name = cleanName(String(given));
    const index = indices().get(name);
    if (index !== undefined) return index;
    const fault = `\`${setting}\`: ${network.name} has no node ${quote(name)}.`;
    throw new InputError("unknown-node", `${fault} ${remedy(name)}`);
  }

  function ends(setting: string, name: EdgeName): readonly string[] {
    if (typeof name === "object") {
      if (Array.isArray(name) && name.length >= 2) return name as readonly string[];
      throw new InputError(
        "bad-edge",
        `\`${setting}\`: ${JSON.stringify(name)} does not name two nodes. ` +
          'Write an edge as "a:b" or ["a", "b"].',
      );
    }
    const parts = String(name).split(":");
    if (parts.length === 2) return parts;
    // Names may hold colons themselves, and an edge may be written as it is printed: "a – b".
    const marks = [...String(name).matchAll(parts.length > 1 ? /:/g : /[-–→]/g)];
    const splits = marks
      .map(({ index }) => [String(name).slice(0, index), String(name).slice(index + 1)])
      .filter((pair) => pair.every((end) => indices().has(cleanName(end))));
    if (splits.length === 1) return splits[0];
    throw new InputError(
      "bad-edge",
      `\`${setting}\`: ${quote(String(name))} does not name two nodes. Write an edge as a:b, or list ` +
        `the edges in a table and pass @file.`,
    );
  }

  function edges(setting: string, names: readonly EdgeName[]): number[] {
    if (names.length === 0) return [];
    const between = new Map<number, number[]>();
    network.edges.forEach(({ source, target, directed }, edge) => {
      const keys = [source * order + target, ...(directed ? [] : [target * order + source])];
      for (const key of keys) between.set(key, [...(between.get(key) ?? []), edge]);
    });
    const bySection = edgesBySection(network);
    return rising(
      names.flatMap((name) => {
        const given = ends(setting, name);
        const joined = bySection.get(sectionKey(given));
        if (joined) return joined;
        const [source, target] = given.map((end) => node(setting, end));
        const found = between.get(source * order + target);
        if (found) return found;
        const [from, to] = [source, target].map((end) => quote(network.nodes[end].name));
        const hint = between.has(target * order + source)
          ? "There is one the other way: swap the two names."
          : "Name an edge that it has.";
        const fault = `\`${setting}\`: ${network.name} has no edge from ${from} to ${to}.`;
        throw new InputError("unknown-edge", `${fault} ${hint}`);
      }),
    );
  }

  function nodes(setting: string, names: readonly (string | number)[]): number[] {
    const found = names.flatMap((name) => {
      const kind = indices().has(String(name)) ? undefined : nodesOfKind(network, inertia, name);
      return kind ?? [node(setting, name)];
    });
    if (found.length > 0) return rising(found);
    const fault = `\`${setting}\`: ${network.name} has no ${names.join(" and no ")}.`;
    throw new InputError("unknown-node", `${fault} Name its nodes instead.`);
  }

  return { nodes, edges };
}

/** A system file's states and channels go by their numbers from 1, and channels also by name. */
export function systemLookup(
  states: number,
  channels: number,
  channelNames: readonly string[] = [],
): Lookup {
  const numbered =
    (noun: string, count: number, known: readonly string[] = []) =>
    (setting: string, names: readonly EdgeName[]): number[] =>
      rising(
        names.map((name) => {
          if (known.includes(String(name))) return known.indexOf(String(name));
          const number = Number(name);
          if (Number.isInteger(number) && number >= 1 && number <= count) return number - 1;
          throw new InputError(
            `unknown-${noun}`,
            `\`${setting}\`: there is no ${noun} ${quote(String(name))}. ` +
              `The system has ${counted(count, noun)}; give their numbers, from 1.`,
          );
        }),
      );
  return { nodes: numbered("state", states), edges: numbered("channel", channels, channelNames) };
}
