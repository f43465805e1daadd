import { expect, test } from "vitest";
import { withObjective } from "../objective/create.js";
import { expectClose, path } from "../testing/hard-systems.js";
import { exposuresOf, kronecker } from "../testing/kronecker.js";
import { networkSystem } from "../testing/systems.js";

const sparse = (system, body) => withObjective(system, { method: "sparse" }, body);

test("a small directed network with weights across six decades has its load found", () => {
  // prettier-ignore
  const arcs = [
    [0, 1, -762], [0, 2, 58.9], [1, 3, 0.015], [3, 4, -0.00122], [2, 5, -0.0263],
    [1, 6, 6.36], [6, 0, 0.00801], [3, 1, 0.361], [6, 2, -0.677], [5, 4, 3.84],
  ];
  const edges = arcs.map(([from, to, weight]) => {
    return { from, to, weight, noise: Math.abs(weight), directed: true };
  });
  const system = networkSystem(7, edges, { drift: "leaky", decay: 0.0541 });
  sparse(system, (objective) => {
    for (const set of [[], [5]]) {
      expectClose(objective.load(set), kronecker(system, exposuresOf(system, set)).load, 1e-7);
    }
  });
});

/** A directed ring on the nodes from `first` on, which node 0 drives. */
function drivenRing(first, size, noise) {
  const ring = path(size, size, () => ({ directed: true, noise }));
  const moved = ring.map((arc) => ({ ...arc, from: first + arc.from, to: first + arc.to }));
  return [...moved, { from: 0, to: first, directed: true }];
}

test("small loops and a large one give the load and its gradient of whichever is heaviest", () => {
  const loops = Array.from({ length: 40 }, (_, g) => drivenRing(31 + 3 * g, 3, 1 + g / 50));
  const system = networkSystem(151, [...loops.flat(), ...drivenRing(1, 30, 1.45)], {
    drift: "leaky",
  });
  const breaking = (count) => Array.from({ length: count }, (_, g) => 4 * (39 - g));
  withObjective(system, { method: "ports" }, (dense) =>
    sparse(system, (objective) => {
      const heaviest = new Set();
      for (const set of [[], breaking(1), breaking(25)]) {
        expectClose(objective.load(set), dense.load(set), 1e-7);
        const [found, expected] = [objective, dense].map((one) => one.start(set).loadGradient());
        expected.forEach((slope, k) => expectClose(found[k], slope, 1e-5, dense.load(set)));
        heaviest.add(expected.findIndex((slope) => slope > 1e-9));
      }
      expect(heaviest.size).toBe(3);
    }),
  );
});
