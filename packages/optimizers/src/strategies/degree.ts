import { perCost, rankBy } from "../search/budget.js";
import { followOrder, restoreOption } from "../search/restore-first.js";
import type { SearchProblem } from "../search/scope.js";
import { defineStrategy } from "./define.js";

function orderByDegree({ candidates, costs, endpoints = [], otherEdges }: SearchProblem): number[] {
  const degrees = new Map<string | number, number>();
  const degreeOf = (node: string | number): number => degrees.get(node) ?? 0;
  for (const [source, target] of [...endpoints, ...otherEdges]) {
    for (const node of [source, target]) degrees.set(node, degreeOf(node) + 1);
  }
  return rankBy(candidates, (channel) => {
    const [source, target] = endpoints[channel];
    return perCost(degreeOf(source) + degreeOf(target), costs[channel]);
  });
}

export const degree = defineStrategy({
  name: "degree",
  summary: "Protects the edges whose ends have the most edges. Ignores the dynamics.",
  apiVersion: 1,
  wholeNetwork: true,
  needsNetwork: true,
  options: restoreOption,
  select: (context) => followOrder(context, context.reuse(orderByDegree)),
});
