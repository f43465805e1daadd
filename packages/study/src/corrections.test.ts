import { generateNetwork } from "@bilin/graph";
import { expect, test } from "vitest";
import { correctionOfRun, REVISION } from "./corrections.js";

const [ring, cycle] = await Promise.all(
  [false, true].map((directed) => generateNetwork("ring:9", { directed })),
);

/** Each bus draws 1 MW. The reference bus must take up what the plant at the next one makes too much. */
function gridWith(output: number) {
  const plants = [
    { reference: true, generators: [{ output: 4, rating: 9 }] },
    { generators: [{ output, rating: 99 }] },
  ];
  const nodes = ring.nodes.map((node, at) => ({ ...node, bus: { load: 1, ...plants[at] } }));
  return { ...ring, nodes, grid: { baseMva: 100 } };
}

function reasonFor({ input = ring, settings = {}, model = {}, load = 0.5, revision = undefined }) {
  const record = {
    ...{ status: "selected", nodes: 9, revision, before: { load }, after: { load: 0.1 } },
    model: { drift: "leaky", noise: 1, noiseFrom: "load", ...model },
  };
  return correctionOfRun({ input, settings, record })?.reason;
}

test.each([
  [{ settings: { decay: 1e-6 } }, /orders of magnitude/],
  [{ input: cycle, model: { drift: "adjacency" } }, /far from symmetric/],
  [{ settings: { disturb: ["1"], observe: ["5"] } }, /not disturbed/],
  [{ load: 0.9995 }, /nearly 1/],
  [{ model: { noise: 1e6 } }, /nearly 0/],
  [{ revision: 1, model: { drift: "swing", route: "sparse" } }, /understated/],
  [{ revision: 1, model: { drift: "swing" }, input: gridWith(50) }, /motor/],
])("correction %# concerns a run that was made before it, and no later one", (run, reason) => {
  expect(reasonFor(run)).toMatch(reason);
  expect(reasonFor({ ...run, revision: REVISION })).toBeUndefined();
});

test.each([
  {},
  { input: cycle },
  { load: 1.5 },
  { revision: 1, model: { drift: "swing" }, input: gridWith(5) },
  { model: { drift: "adjacency" } },
  { settings: { disturb: ["1", "2"], observe: [2] } },
])("ordinary run %# stays as it is stored", (run) => {
  expect(reasonFor(run)).toBeUndefined();
});
