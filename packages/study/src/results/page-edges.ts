import { barFigure, figureBlock, type Block } from "@bilin/report";
import {
  capitalized,
  formatNumber,
  listSome,
  plural,
  pluralOf,
} from "@bilin/report/internal/words";
import { groupBy } from "../group.js";
import { edgeKey } from "./summarize.js";
import type { EdgeTally, Findings } from "./types.js";

const MOST_NETWORKS = 24;
const MOST_EDGES = 12;

/** One method's choices on one network, over all budgets. */
interface Pooled {
  readonly method: string;
  readonly selected: number;
  readonly edges: ReadonlyMap<string, { readonly label: string; readonly chosen: number }>;
}

function pool(tallies: readonly EdgeTally[]): Pooled {
  const all = tallies.flatMap(({ edges }) => edges);
  const edges = [...groupBy(all, edgeKey)].map(([key, same]) => {
    const chosen = same.reduce((sum, edge) => sum + edge.chosen, 0);
    return [key, { label: same[0].label, chosen }] as const;
  });
  return {
    method: tallies[0].method,
    selected: tallies.reduce((sum, { selected }) => sum + selected, 0),
    edges: new Map(edges.sort(([, a], [, b]) => b.chosen - a.chosen)),
  };
}

/** What one purchase is called. */
export function purchaseNoun({ by = "edge" }: Pick<EdgeTally, "by">): string {
  return by === "edge" || by === "node" ? by : `${by} group`;
}

function agreement(tally: EdgeTally): string {
  const { method, budget, runs, selected, edges } = tally;
  const noun = purchaseNoun(tally);
  const opening = `At budget ${formatNumber(budget)}, ${method}`;
  if (selected === 0) return `${opening} made no stable selection.`;
  const always = edges.filter(({ chosen }) => chosen === selected).map(({ label }) => label);
  const count = selected < runs ? `stable: ${selected} of ${runs}` : `runs: ${runs}`;
  if (always.length > 0) {
    return `${opening} chose ${listSome(always, MOST_EDGES)} every time (${count}).`;
  }
  if (edges.length === 0) return `${opening} chose no ${noun} (${count}).`;
  const most = edges.filter(({ chosen }) => chosen === edges[0].chosen).map(({ label }) => label);
  const nearest = `It chose ${listSome(most)} most often, in ${plural(edges[0].chosen, "run")}.`;
  return `${opening} had no ${noun} in common to all its runs (${count}). ${nearest}`;
}

function networkBlocks(tallies: readonly EdgeTally[]): Block[] {
  const noun = purchaseNoun(tallies[0]);
  const heading: Block = {
    kind: "heading",
    text: `${capitalized(pluralOf(noun))} chosen in ${tallies[0].network}`,
  };
  const methods = [...groupBy(tallies, ({ method }) => method).values()].map(pool);
  const leader = methods.find(({ edges }) => edges.size > 0);
  if (!leader) return [heading, { kind: "text", text: `No run protected any ${noun}.` }];
  const top = [...leader.edges].slice(0, MOST_EDGES);
  const bars = top.map(([, { label, chosen }]) => ({
    label,
    value: (100 * chosen) / leader.selected,
    text: `${chosen} of ${leader.selected}`,
  }));
  const axis = `Runs in which ${leader.method} chose the ${noun}, % (all scenarios and budgets)`;
  const comparison: Block = {
    kind: "table",
    header: ["Chosen in % of runs by", ...methods.map(({ method }) => method)],
    rows: top.map(([key, { label }]) => [
      label,
      ...methods.map(({ edges, selected }) =>
        selected > 0 ? { value: (100 * (edges.get(key)?.chosen ?? 0)) / selected, digits: 3 } : "",
      ),
    ]),
  };
  const caption =
    leader.edges.size > top.length
      ? `The first ${top.length} of the ${plural(leader.edges.size, noun)} that it ever chose. chosen.csv has all.`
      : undefined;
  return [
    heading,
    {
      kind: "list",
      items: tallies.filter(({ method }) => method === leader.method).map(agreement),
    },
    figureBlock((size) => barFigure(bars, { axis, max: 100, ...size }), caption),
    ...(methods.length > 1 ? [comparison] : []),
  ];
}

/** For each network and kind of purchase, how often the plan's first method chose each, and how often the others. */
export function edgeBlocks({ tallies }: Findings): Block[] {
  const networks = [
    ...groupBy(tallies, ({ network, by }) => JSON.stringify([network, by])).values(),
  ];
  const blocks = networks.slice(0, MOST_NETWORKS).flatMap(networkBlocks);
  if (networks.length <= MOST_NETWORKS) return blocks;
  const text = `The table chosen.csv has ${networks.length - MOST_NETWORKS} more networks.`;
  return [...blocks, { kind: "text", text }];
}
