import { createObjective, scaleNoise, withPurchases } from "@bilin/lyapunov";
import fc from "fast-check";
import {
  modelKinds,
  networkSystem,
  randomDenseSystem,
  randomNetwork,
  seeded,
} from "../../../lyapunov/src/testing/systems.js";

export async function objectiveAt(system, load, method) {
  const unscaled = await createObjective(system, { threads: 1, method });
  return unscaled.rescale(Math.sqrt(load / unscaled.load()));
}

export function ringEdges(size) {
  return Array.from({ length: size }, (_, from) => ({ from, to: (from + 1) % size }));
}

export function completeEdges(size) {
  const nodes = [...Array(size).keys()];
  return nodes.flatMap((from) => nodes.slice(from + 1).map((to) => ({ from, to })));
}

/** A ring at unit noise, disturbed at its first node. With 10 nodes, stability takes 3 edges. */
export function ring(size, noise = 1) {
  return createObjective(scaleNoise(networkSystem(size, ringEdges(size), { disturb: [0] }), noise));
}

export function sparseNetwork(size, chords, load, seed = 1) {
  return objectiveAt(randomNetwork(seed, modelKinds[0], { size, chords }), load);
}

const shapes = {
  network: (seed, kind) => randomNetwork(seed, kind, { size: 5, chords: 3 }),
  dense: (seed) => randomDenseSystem(seed, 3, 5),
  // These two are full of ties, and the second of symmetries.
  ring: (seed) => networkSystem(7, ringEdges(7), { disturb: seed % 2 ? [0] : undefined }),
  twins: (seed, { coupling }) =>
    networkSystem(5, completeEdges(5).slice(seed % 3), {
      coupling,
      disturb: seed % 2 ? [0] : undefined,
    }),
};

/** Ways to bundle the channels into purchases. */
const bundlings = {
  // Each node's edges: these overlap, and keep the network's symmetries.
  nodes: ({ size, channels }) =>
    Array.from({ length: size }, (_, node) =>
      [...channels.keys()].filter((k) =>
        channels[k].entries.some(([i, j]) => i === node || j === node),
      ),
    ),
  // Disjoint pairs, with the first channel left to nobody.
  pairs: ({ channels }) =>
    [...channels.keys()]
      .filter((k) => k % 2)
      .map((k) => (k + 1 < channels.length ? [k, k + 1] : [k])),
  anyhow: ({ channels }, random) =>
    Array.from({ length: 6 }, () => [...channels.keys()].filter(() => random() < 0.3)),
};

const pricings = {
  unit: () => 1,
  whole: (random) => 1 + Math.floor(2 * random()),
  real: (random) => (random() < 0.1 ? 0 : 0.1 + 3 * random()),
};

/** Small problems of every kind, as recipes for `solveByEnumeration`. */
export const recipes = fc.record({
  seed: fc.integer({ min: 1, max: 1e6 }),
  kind: fc.constantFrom(...modelKinds),
  shape: fc.constantFrom("network", "network", "network", "dense", "ring", "twins", "twins"),
  pricing: fc.constantFrom(...Object.keys(pricings)),
  load: fc.constantFrom(1e-4, 0.5, 0.9, 0.9999, 1.1, 1.6, 3),
});

/** The same with purchases for candidates. */
export const purchaseRecipes = fc
  .tuple(recipes, fc.constantFrom(...Object.keys(bundlings)))
  .map(([recipe, bundling]) => ({ ...recipe, bundling }));

/** For a longer hunt, set RUNS and SEED in the environment. */
export function forAllProblems(numRuns, seed, law, source = recipes) {
  const property = fc.asyncProperty(source, async (recipe) =>
    law(await solveByEnumeration(recipe)),
  );
  return fc.assert(property, {
    numRuns: Number(process.env.RUNS ?? numRuns),
    seed: seed + Number(process.env.SEED ?? 0),
    endOnFailure: true,
  });
}

/** A problem with the truth about it: every selection, each solved afresh and on its own. */
export async function solveByEnumeration({ seed, kind, shape, pricing, load, bundling, route }) {
  const system = shapes[shape](seed, kind);
  const plain = await objectiveAt(system, load, route);
  const random = seeded(seed + 1);
  const covers = bundling ? bundlings[bundling](system, random) : undefined;
  const objective = covers ? withPurchases(plain, covers) : plain;
  const costs = Array.from({ length: objective.size }, () => pricings[pricing](random));
  const endpoints = covers
    ? undefined
    : system.channels.map(({ entries }) => entries[0].slice(0, 2));
  const selections = Array.from({ length: 2 ** costs.length }, (_, bits) => {
    const channels = [...costs.keys()].filter((k) => (bits >> k) & 1);
    const cost = channels.reduce((sum, k) => sum + costs[k], 0);
    return { channels, cost, excess: objective.start(channels).excess };
  });
  const total = selections.at(-1).cost;
  const budgets = [0.15, 0.3, 0.5, 0.8].map((share) => share * total + random());
  const leastOf = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
  return {
    objective,
    costs,
    endpoints,
    selections,
    budgets,
    /** The least excess within a budget. */
    optimum: (budget) =>
      leastOf(selections.filter((s) => s.cost <= budget + 1e-12).map((s) => s.excess)),
    /** The least cost of an excess below a level. */
    leastCost: (level) => leastOf(selections.filter((s) => s.excess < level).map((s) => s.cost)),
    /** How far two excesses may differ and count as equal. */
    slack: (excess) =>
      excess < Infinity ? 2e-9 * excess + 4 * Number.EPSILON * objective.floor : 0,
  };
}

export function plugin(select, more = {}) {
  return { name: "mine", summary: "A test.", apiVersion: 1, select, ...more };
}
