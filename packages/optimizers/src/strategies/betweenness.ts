import type { Endpoints } from "../contract.js";
import { perCost, rankBy } from "../search/budget.js";
import { followOrder, restoreOption } from "../search/restore-first.js";
import type { SearchProblem } from "../search/scope.js";
import { ArcBetweenness } from "../search/shortest-paths.js";
import { defineStrategy } from "./define.js";

/** Beyond this many visits to arcs, about a minute's worth, only a sample of the nodes are sources. */
const MOST_VISITS = 2e9;
const SAMPLED_SOURCES = 500;

/** The count of shortest paths on one network, as far as it has come. */
interface Count {
  readonly paths: ArcBetweenness;
  readonly arcsOfChannel: readonly (readonly number[])[];
  readonly nodes: number;
  /** In an order of which every beginning is spread over the file. */
  readonly sources: readonly number[];
  done: number;
}

function startCount({ endpoints = [], otherEdges }: SearchProblem): Count {
  const numbers = new Map<string, number>();
  const numberOf = (node: string | number): number => {
    if (!numbers.has(String(node))) numbers.set(String(node), numbers.size);
    return numbers.get(String(node)) ?? 0;
  };
  const [tails, heads]: number[][] = [[], []];
  const known = new Map<string, number>();
  const arcFrom = (tail: number, head: number): number => {
    const key = `${tail} ${head}`;
    if (!known.has(key)) {
      known.set(key, tails.length);
      tails.push(tail);
      heads.push(head);
    }
    return known.get(key) ?? 0;
  };
  // An undirected edge is two arcs, so that networks with both kinds need no second rule.
  const arcsOf = ([source, target, directed]: Endpoints): number[] => {
    const [from, to] = [numberOf(source), numberOf(target)];
    return directed ? [arcFrom(from, to)] : [arcFrom(from, to), arcFrom(to, from)];
  };
  const arcsOfChannel = endpoints.map(arcsOf);
  otherEdges.forEach(arcsOf);

  const nodes = numbers.size;
  const scattered = (node: number): number => (node * Math.SQRT2) % 1;
  const all = [...numbers.values()].sort((a, b) => scattered(a) - scattered(b));
  const sources = nodes * tails.length > MOST_VISITS ? all.slice(0, SAMPLED_SOURCES) : all;
  return {
    paths: new ArcBetweenness({ nodes, tails, heads }),
    arcsOfChannel,
    nodes,
    sources,
    done: 0,
  };
}

export const betweenness = defineStrategy({
  name: "betweenness",
  summary: "Protects the edges on the most shortest paths, counted in hops. Ignores the dynamics.",
  apiVersion: 1,
  wholeNetwork: true,
  needsNetwork: true,
  options: restoreOption,
  async select(context) {
    const { candidates, costs } = context;
    const count = context.reuse(startCount);
    const { paths, arcsOfChannel, sources } = count;
    while (count.done < sources.length && !context.overdue()) {
      paths.addSource(sources[count.done]);
      count.done++;
      context.progress({ stage: "shortest paths", done: count.done, total: sources.length });
      await context.pause();
    }
    const order = rankBy(candidates, (channel) => {
      const score = arcsOfChannel[channel].reduce((sum, arc) => sum + paths.scores[arc], 0);
      return perCost(score, costs[channel]);
    });
    const answer = await followOrder(context, order);
    return count.done < count.nodes
      ? { ...answer, details: { sampledSources: count.done } }
      : answer;
  },
});
