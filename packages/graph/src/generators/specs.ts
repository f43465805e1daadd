import { InputError } from "@bilin/lyapunov";
import { quote } from "@bilin/model/text";
import { checkLimit } from "../limits.js";
import { plainNumber } from "../read/numbers.js";

interface Recipe {
  /** The parameters' names. P is a probability; the others are whole numbers from 1. */
  readonly parameters: readonly string[];
  readonly summary: string;
  /** The nodes that it makes, and the edges or pairs that it goes through. */
  readonly size?: (...values: number[]) => [nodes: number, edges: number];
  readonly rule?: readonly [text: string, holds: (...values: number[]) => boolean];
}

const caves = (l: number, k: number): [number, number] => [l * k, (l * k * (k - 1)) / 2];

const recipes = {
  ring: {
    parameters: ["N"],
    summary: "a cycle of N nodes",
    size: (n) => [n, n],
    rule: ["N is at least 3", (n) => n >= 3],
  },
  ba: {
    parameters: ["N", "M"],
    summary: "Barabási–Albert: each new node links to M others, preferring hubs",
    size: (n, m) => [n, m * (n - m)],
    rule: ["M is below N", (n, m) => m < n],
  },
  path: { parameters: ["N"], summary: "N nodes in a line", size: (n) => [n, n] },
  complete: { parameters: ["N"], summary: "N nodes, all linked", size: (n) => caves(1, n) },
  empty: { parameters: ["N"], summary: "N nodes without edges", size: (n) => [n, 0] },
  ladder: { parameters: ["N"], summary: "a ladder of N rungs", size: (n) => [2 * n, 3 * n] },
  er: {
    parameters: ["N", "P"],
    summary: "Erdős–Rényi: each pair of N nodes is linked with probability P",
    size: (n, p) => [n, (p * n * (n - 1)) / 2],
  },
  clusters: {
    parameters: ["N", "M", "K"],
    summary: "N nodes in K clusters, with up to M random edges",
    size: (n, m) => [n, m],
    rule: ["K is at most N", (n, _, k) => k <= n],
  },
  caveman: { parameters: ["L", "K"], summary: "L cliques of K nodes", size: caves },
  "connected-caveman": {
    parameters: ["L", "K"],
    summary: "L cliques of K nodes, joined in a ring",
    size: caves,
    rule: ["L is at least 2 and K at least 3", (l, k) => l >= 2 && k >= 3],
  },
  "girvan-newman": {
    parameters: ["Z"],
    summary: "four communities of 32 nodes, with about Z outside links per node",
    rule: ["Z is at most 16", (z) => z <= 16],
  },
  karate: { parameters: [], summary: "Zachary's karate club" },
  florentine: { parameters: [], summary: "Padgett's Florentine families" },
  kite: { parameters: [], summary: "Krackhardt's kite" },
} satisfies Record<string, Recipe>;

export type GeneratorName = keyof typeof recipes;

function usageOf(name: string, { parameters }: Recipe): string {
  return `${name}:${parameters.join(",")}`;
}

/** Each generator's usage, such as `ba:N,M`, and what it makes. */
export const generators: readonly { readonly usage: string; readonly summary: string }[] =
  Object.entries(recipes).map(([name, recipe]) => ({
    usage: usageOf(name, recipe),
    summary: recipe.summary,
  }));

/** Whether `text` starts with a generator's name and a colon. */
export function isGeneratorSpec(text: string): boolean {
  return text.includes(":") && Object.hasOwn(recipes, text.split(":", 1)[0].toLowerCase());
}

/** The generator and the checked parameters of a spec such as `ba:100,2`. */
export function parseSpec(spec: string): [GeneratorName, number[]] {
  const [head, ...tail] = spec.split(":");
  if (!Object.hasOwn(recipes, head.toLowerCase())) {
    const known = generators.map(({ usage }) => usage).join("  ");
    throw new InputError("bad-generator", `${quote(spec)} is no generator. Use one of: ${known}`);
  }
  const name = head.toLowerCase() as GeneratorName;
  const recipe: Recipe = recipes[name];
  const list = tail.join(":");
  const values = list === "" ? [] : list.split(",").map((part) => plainNumber(part.trim()));
  const fits = (value: number, index: number): boolean =>
    recipe.parameters[index] === "P"
      ? value >= 0 && value <= 1
      : Number.isInteger(value) && value >= 1;
  const wellFormed = values.length === recipe.parameters.length && values.every(fits);
  if (!wellFormed || recipe.rule?.[1](...values) === false) {
    const rules = recipe.parameters
      .map((p) => (p === "P" ? "P is from 0 to 1" : `${p} is a whole number from 1`))
      .concat(recipe.rule?.[0] ?? []);
    const where = rules.length > 0 ? `, where ${rules.join(", ")}` : "";
    const remedy = `Write ${usageOf(name, recipe)}${where}.`;
    throw new InputError("bad-generator", `${quote(spec)} has the wrong parameters. ${remedy}`);
  }
  const [nodes, edges] = recipe.size?.(...values) ?? [0, 0];
  checkLimit("nodes", nodes, spec);
  checkLimit("edges", edges, spec);
  return [name, values];
}
