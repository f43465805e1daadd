import { expect, test } from "vitest";
import { analyzeNetwork, protectNetwork } from "./index.js";

/** Two machines of 200 MVA, with a double circuit and a transformer between them. */
const grid = `mpc.baseMVA = 100;
mpc.bus = [1 3 0; 2 1 0; 3 2 100];
mpc.gen = [1 100 0 0 0 1 200 1 200 0; 3 0 0 0 0 1 200 1 200 0];
mpc.branch = [1 2 0 0.4 0 0 0 0 0 0 1; 2 1 0 0.4 0 0 0 0 0 0 1; 2 3 0 0.1 0 0 0 0 1 0 1];`;

test.each([0, 0.3])(
  "two machines behind %f swing at the frequency of the closed form",
  async (reactance) => {
    const { modes } = await analyzeNetwork(grid, {
      drift: "swing",
      reactance,
      damping: 1e-5,
      noise: 0,
    });
    const inertia = (2 * 5 * 2) / (120 * Math.PI);
    const frequency = Math.sqrt(2 / inertia / (0.3 + reactance)) / (2 * Math.PI);
    expect(modes?.map((mode) => mode.frequency)).toEqual([expect.closeTo(frequency, 6)]);
  },
);

test("a pick says its kind and its circuits, from a table that is joined to the case", async () => {
  const edges = "from,to,cost\n1,2,1\n1,2,2\n3,2,4\n";
  const answer = await protectNetwork(grid, { drift: "swing", edges, budget: 7 });
  const picks = "protected" in answer ? answer.protected.toSorted((a, b) => a.cost - b.cost) : [];
  expect(picks).toMatchObject([
    { kind: "line", circuits: 2, cost: 3 },
    { kind: "transformer", cost: 4 },
  ]);
});
