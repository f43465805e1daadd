import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { buildObjective } from "../objective/create.js";
import { expectClose, path } from "../testing/hard-systems.js";
import { denseDrift } from "../testing/kronecker.js";
import { networkSystem } from "../testing/systems.js";

/** A chain with arcs both ways, whose weight and noise are `back` times as large on the way back. */
function lopsidedChain(size, back, options) {
  const forward = path(size, size - 1, () => ({ directed: true }));
  const backward = forward.map(({ from, to }) => {
    return { from: to, to: from, directed: true, weight: back, noise: back };
  });
  return networkSystem(size, [...forward, ...backward], options);
}

describe.each(["ports", "schur"])("the load by the %s route", (method) => {
  test.each(["adjacency", "diffusive"])(
    "is right where noise flows mostly one way: %s",
    (coupling) => {
      const system = lopsidedChain(30, 0.1, { drift: "leaky", coupling });
      // In units that grow by √10 a node, the drift is symmetric. Units do not change the load.
      const even = (M) => ({
        ...M,
        entries: M.entries.map(([i, j, v]) => [i, j, v * 10 ** ((j - i) / 2)]),
      });
      const twin = {
        ...system,
        drift: { sparse: even(system.drift.sparse) },
        channels: system.channels.map(even),
      };
      expect(Matrix.sub(denseDrift(twin), denseDrift(twin).transpose()).norm()).toBeLessThan(1e-14);
      const [actual, expected] = [system, twin].map((one) =>
        buildObjective(one, { method }).start(),
      );
      expectClose(actual.load(), expected.load());
      // The bracket of a subtraction-free power iteration on the Kronecker matrices.
      if (coupling === "adjacency") expectClose(actual.load(), 0.04983982317, 2e-9);
      expectClose(actual.loadGradient()[14], expected.loadGradient()[14], 1e-7);
    },
  );

  test("is that of one link for a chain of followers under consensus", () => {
    // The gap g across a link obeys dg = −g dt − g dW, plus what comes from upstream.
    const edges = path(30, 29, () => ({ directed: true }));
    const objective = buildObjective(networkSystem(30, edges, { coupling: "diffusive" }), {
      method,
    });
    expectClose(objective.load(), 0.5);
    expectClose(objective.load([3]), 0.5);
  });
});
