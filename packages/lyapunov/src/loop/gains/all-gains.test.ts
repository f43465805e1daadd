import { finish } from "@bilin/linalg";
import { expect, onTestFinished, test } from "vitest";
import { buildObjective } from "../../objective/create.js";
import { createSystem } from "../../system/system.js";
import { networkSystem, randomNetwork } from "../../testing/systems.js";

function stateOf(system, method, load, protectedChannels = []) {
  const unscaled = buildObjective(system, { method });
  const objective = unscaled.rescale(Math.sqrt(load / unscaled.load()));
  onTestFinished(() => [objective, unscaled].forEach((each) => each.dispose()));
  return objective.start(protectedChannels);
}

test.each([
  ["undirected", "consensus", "adjacency", 0.5],
  ["undirected", "leaky", "diffusive", 0.95],
  ["directed", "leaky", "adjacency", 0.5],
  ["mixed", "leaky", "diffusive", 0.8],
])(
  "all gains of a %s %s %s network agree with the dense route",
  (direction, drift, coupling, load) => {
    const kind = { direction, drift, coupling, signed: false };
    const { input, output } = networkSystem(350, []);
    const system = { ...randomNetwork(3, kind, { size: 350, chords: 30 }), input, output };
    const { gains, relativeError } = finish(stateOf(system, "sparse", load, [7]).gainsAtOnce());
    const exact = stateOf(system, "ports", load, [7]).gains();
    expect(gains[7]).toBe(0);
    exact.forEach((gain, k) =>
      expect(Math.abs(gains[k] - gain)).toBeLessThanOrEqual(relativeError * gain),
    );
  },
);

test("edges that are alike tie", () => {
  const edges = Array.from({ length: 400 }, (_, i) => ({ from: i + 1, to: Math.floor(i / 4) }));
  const system = networkSystem(401, edges, { drift: "leaky" });
  const { gains } = finish(stateOf(system, "sparse", 0.9).gainsAtOnce());
  for (let first = 100; first < 400; first += 4) {
    expect(new Set(gains.slice(first, first + 4)).size).toBe(1);
  }
});

test("a channel of three states has no gains at once", () => {
  const N0 = [
    [-2, 1, 0],
    [1, -2, 1],
    [0, 1, -2],
  ];
  const N = [
    [
      [0, 1, 0],
      [1, 0, 1],
      [0, 1, 0],
    ],
  ];
  const state = stateOf(createSystem({ N0, N }), "sparse", 0.5);
  expect(finish(state.gainsAtOnce())).toBeUndefined();
});

test.each([0.3, 0.8, 0.95])(
  "on a ring at load %s, where errors add up, all gains tie and hold",
  (load) => {
    const edges = Array.from({ length: 400 }, (_, i) => ({ from: i, to: (i + 1) % 400 }));
    const state = stateOf(
      networkSystem(400, edges, { drift: "leaky", decay: 0.01 }),
      "sparse",
      load,
    );
    const { gains, relativeError } = finish(state.gainsAtOnce());
    expect(new Set(gains).size).toBe(1);
    expect(Math.abs(gains[0] / state.gainsOf([0])[0] - 1)).toBeLessThan(relativeError / 2);
  },
);

test("gains far from the only disturbance are too small to be found at once", () => {
  const edges = Array.from({ length: 99 }, (_, i) => ({ from: i, to: i + 1 }));
  const system = networkSystem(100, edges, { drift: "leaky", disturb: [0] });
  expect(finish(stateOf(system, "sparse", 0.5).gainsAtOnce())).toBeUndefined();
});
