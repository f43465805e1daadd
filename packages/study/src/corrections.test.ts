import { generateNetwork } from "@bilin/graph";
import { expect, test } from "vitest";
import { correctionOfRun, REVISION } from "./corrections.js";

const [ring, cycle] = await Promise.all(
  [false, true].map((directed) => generateNetwork("ring:9", { directed })),
);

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
])("correction %# concerns a run that was made before it, and no later one", (run, reason) => {
  expect(reasonFor(run)).toMatch(reason);
  expect(reasonFor({ ...run, revision: REVISION })).toBeUndefined();
});

test.each([
  {},
  { input: cycle },
  { load: 1.5 },
  { model: { drift: "adjacency" } },
  { settings: { disturb: ["1", "2"], observe: [2] } },
])("ordinary run %# stays as it is stored", (run) => {
  expect(reasonFor(run)).toBeUndefined();
});
