import { generateNetwork } from "@bilin/graph";
import { expect, test } from "vitest";
import { contentOf, needsOf } from "./keys.js";

const ring = await generateNetwork("ring:3");

/** The reference bus has these facts, and takes up what a plant of this output makes beyond a load of 9 MW. */
function hashWith(facts: object, unit: object, output = 5) {
  const buses = [
    { load: 0, reference: true, generators: [{ output: 0, rating: 9, ...unit }], ...facts },
    { load: 0, generators: [{ output, rating: 99 }] },
    { load: 9 },
  ];
  const nodes = ring.nodes.map((node, at) => ({ ...node, bus: buses[at] }));
  return contentOf({ ...ring, nodes, grid: { baseMva: 100 } }, needsOf({ drift: "swing" })).hash;
}

test("a grid keeps its stored key, unless a new fact changes its answer", () => {
  expect(hashWith({ numericName: "12" }, {})).toBe(hashWith({ name: "12" }, {}));
  expect(hashWith({}, { isExternal: true })).toBe(hashWith({}, {}));
  expect(hashWith({}, { isExternal: true }, 50)).not.toBe(hashWith({}, {}, 50));
});
