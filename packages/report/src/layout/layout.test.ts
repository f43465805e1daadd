import { generateNetwork, type Network } from "@bilin/graph";
import fc from "fast-check";
import { expect, test } from "vitest";
import { layoutNetwork } from "./layout.js";
import type { Position } from "./position.js";

function networkOf(
  places: readonly Partial<Position>[],
  pairs: readonly (readonly number[])[],
): Network {
  return {
    kind: "network",
    name: "net",
    file: { format: "csv", edges: pairs.length, weightSum: pairs.length },
    notes: [],
    nodes: places.map((place, node) => ({ name: `${node}`, id: `${node}`, ...place })),
    edges: pairs.map(([source, target]) => ({ source, target, directed: false, weight: 1 })),
  };
}

const distance = (a: Position, b: Position) => Math.hypot(a.x - b.x, a.y - b.y);

test("any network gets distinct positions in the unit square, and the same ones each time", () => {
  const networks = fc
    .integer({ min: 1, max: 14 })
    .chain((order) =>
      fc
        .array(fc.tuple(fc.nat(order - 1), fc.nat(order - 1)), { maxLength: 30 })
        .map((pairs) => networkOf(Array(order).fill({}), pairs)),
    );
  fc.assert(
    fc.property(networks, (network) => {
      const positions = layoutNetwork(network);
      expect(layoutNetwork(network)).toEqual(positions);
      positions.forEach((position, node) => {
        expect(Math.max(Math.abs(position.x - 0.5), Math.abs(position.y - 0.5))).toBeLessThan(
          0.5 + 1e-12,
        );
        for (const other of positions.slice(0, node))
          expect(distance(position, other)).toBeGreaterThan(0.01);
      });
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("a ring is untangled: it goes round its centre once", async () => {
  const angles = layoutNetwork(await generateNetwork("ring:40")).map(({ x, y }) =>
    Math.atan2(y - 0.5, x - 0.5),
  );
  const turns = angles.map((angle, node) => Math.sign(Math.sin(angles[(node + 1) % 40] - angle)));
  expect(new Set(turns).size).toBe(1);
});

test("the edges of a large grid are short", () => {
  const side = 30;
  const nodes = [...Array(side * side).keys()];
  const pairs = nodes.flatMap((node) => [
    ...(node % side > 0 ? [[node - 1, node]] : []),
    ...(node >= side ? [[node - side, node]] : []),
  ]);
  const positions = layoutNetwork(
    networkOf(
      nodes.map(() => ({})),
      pairs,
    ),
  );
  expect(Math.max(...pairs.map(([a, b]) => distance(positions[a], positions[b])))).toBeLessThan(
    3 / side,
  );
});

test("the file's coordinates keep their shape", () => {
  const network = networkOf(
    [
      { x: -100, y: 30 },
      { x: -60, y: 30 },
      { x: -80, y: 50 },
    ],
    [[0, 1]],
  );
  expect(layoutNetwork(network)).toEqual([
    { x: 0, y: 0.25 },
    { x: 1, y: 0.25 },
    { x: 0.5, y: 0.75 },
  ]);
});

test("a node without coordinates goes beside its neighbour, or below the rest if it has none", () => {
  const [first, second, follower, stray] = layoutNetwork(
    networkOf([{ x: 0, y: 0 }, { x: 9, y: 9 }, {}, {}], [[1, 2]]),
  );
  expect(distance(second, follower)).toBeLessThan(0.05);
  expect(stray.y).toBeLessThan(first.y);
  expect([first, follower, stray].map(({ guessed }) => guessed)).toEqual([undefined, true, true]);
});

test("coordinates that are all one point are ignored", () => {
  const pairs = [
    [0, 1],
    [1, 2],
  ];
  expect(layoutNetwork(networkOf(Array(3).fill({ x: 0, y: 0 }), pairs))).toEqual(
    layoutNetwork(networkOf(Array(3).fill({}), pairs)),
  );
});

const onGlobe = (places) =>
  layoutNetwork(
    networkOf(
      places.map(([lon, lat]) => ({ x: lon, y: lat, attributes: { lon, lat } })),
      [],
    ),
  );

test.each([10, 179.5])("at 60° north and %d° east, a degree east is half a degree north", (lon) => {
  const eastward = ((lon + 181) % 360) - 180;
  const [origin, east, north] = onGlobe([
    [lon, 60],
    [eastward, 60],
    [lon, 61],
  ]);
  expect(distance(origin, east) / distance(origin, north)).toBeCloseTo(0.5, 3);
  expect(east.x).toBeGreaterThan(origin.x);
  expect(north.y).toBeGreaterThan(origin.y);
});

test("places all round the globe keep their order from west to east", () => {
  const xs = onGlobe([-170, -80, 0, 20, 100, 170].map((lon) => [lon, 10])).map(({ x }) => x);
  expect(xs).toEqual(xs.toSorted((a, b) => a - b));
});
