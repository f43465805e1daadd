import { UndirectedGraph } from "graphology";
import { empty } from "graphology-generators/classic/index.js";
import { caveman, connectedCaveman } from "graphology-generators/community/index.js";
import { clusters, erdosRenyi, girvanNewman } from "graphology-generators/random/index.js";
import { krackhardtKite } from "graphology-generators/small/index.js";
import { florentineFamilies, karateClub } from "graphology-generators/social/index.js";
import type { AbstractGraph, GraphConstructor } from "graphology-types";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import type { GeneratorName } from "./specs.js";

function seeded(seed: number): () => number {
  const generator = xoroshiro128plus(seed);
  // Small seeds start from nearly the same state, and a jump takes them far apart.
  generator.jump();
  return () => uniformFloat64(generator);
}

/**
 * Preferential attachment (Barabási and Albert, 1999) from a star of `links` + 1 nodes: each new
 * node links to `links` distinct others, drawn in proportion to their degrees.
 */
function barabasiAlbert(
  Graph: GraphConstructor,
  { order, links, rng }: { order: number; links: number; rng: () => number },
): AbstractGraph {
  const graph = empty(Graph, order);
  const ends: number[] = [];
  for (let node = links; node < order; node++) {
    const chosen = new Set<number>();
    while (chosen.size < links) {
      chosen.add(node === links ? chosen.size : ends[Math.floor(rng() * ends.length)]);
    }
    for (const other of chosen) {
      graph.addEdge(other, node);
      ends.push(other, node);
    }
  }
  return graph;
}

export function makeOther(
  name: Exclude<GeneratorName, "ring" | "path" | "complete" | "empty" | "ladder">,
  [first, second, third]: readonly number[],
  seed: number,
): AbstractGraph {
  const rng = seeded(seed);
  switch (name) {
    case "ba":
      return barabasiAlbert(UndirectedGraph, { order: first, links: second, rng });
    case "er":
      if (second === 0) return empty(UndirectedGraph, first);
      return erdosRenyi.sparse(UndirectedGraph, { order: first, probability: second, rng });
    case "clusters":
      return clusters(UndirectedGraph, { order: first, size: second, clusters: third, rng });
    case "caveman":
      return caveman(UndirectedGraph, first, second);
    case "connected-caveman":
      return connectedCaveman(UndirectedGraph, first, second);
    case "girvan-newman":
      return girvanNewman(UndirectedGraph, { zOut: first, rng });
    case "karate":
      return karateClub(UndirectedGraph);
    case "florentine":
      return florentineFamilies(UndirectedGraph);
    case "kite":
      return krackhardtKite(UndirectedGraph);
  }
}
