import { expect, test } from "vitest";
import { buildObjective } from "../objective/create.js";
import { modelKinds, randomNetwork } from "../testing/systems.js";

test.each([0, 15])("T built in batches gives the gains that fresh solves do (kind %i)", (kind) => {
  const system = randomNetwork(1, modelKinds[kind], { size: 150, chords: 400 });
  const unscaled = buildObjective(system, { method: "ports", threads: 1 });
  const objective = unscaled.rescale(Math.sqrt(0.7 / unscaled.load()));
  const state = objective.start([5]);
  expect([...state.prepareGains([0])]).toEqual([]);
  expect([...state.prepareGains()].length).toBeGreaterThan(2);
  expect([...state.prepareGains()]).toEqual([]);
  const gains = state.gains();
  for (const channel of [gains.indexOf(Math.max(...gains)), 0, 549]) {
    const fresh = state.excess - objective.start([5, channel]).excess;
    expect(Math.abs(gains[channel] - fresh)).toBeLessThan(1e-10 * state.excess);
  }
});
