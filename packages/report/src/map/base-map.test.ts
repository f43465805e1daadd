import { buildSystem, type Network } from "@bilin/graph";
import { expect, test } from "vitest";
import { layoutNetwork, networkFigure } from "../index.js";
import { read } from "../testing/fixtures.js";
import { baseMap } from "./base-map.js";

/** A chain through places that are given as [longitude, latitude]. */
async function chain(places: number[][], [x, y] = ["longitude", "latitude"]) {
  const nodes = places.map((place, id) => ({ id, [x]: place[0], [y]: place[1] }));
  const links = nodes.slice(1).map(({ id }) => ({ source: id - 1, target: id }));
  return (await read(JSON.stringify({ nodes, links }), { name: "net.json" })) as Network;
}

const inPixels = (network: Network) =>
  layoutNetwork(network).map(({ x, y }) => ({ x: 50 + 500 * x, y: 550 - 500 * y }));

const extent: [[number, number], [number, number]] = [
  [0, 0],
  [600, 600],
];

/** Whether a point lies within the rings of a path, by counting crossings. */
function isInside(path: string, { x, y }: { x: number; y: number }): boolean {
  let crossings = 0;
  for (const ring of path.split("M").slice(1)) {
    const numbers = ring.match(/-?[\d.]+/g)!.map(Number);
    const corners = [[numbers[0], numbers[1]]];
    for (let i = 2; i < numbers.length; i += 2) {
      const [lastX, lastY] = corners.at(-1)!;
      corners.push([lastX + numbers[i], lastY + numbers[i + 1]]);
    }
    corners.forEach(([x1, y1], i) => {
      const [x2, y2] = corners[(i + 1) % corners.length];
      if (y1 > y !== y2 > y && x < x1 + ((y - y1) * (x2 - x1)) / (y2 - y1)) crossings++;
    });
  }
  return crossings % 2 === 1;
}

test.each([
  [
    "Madrid, Paris, Biscay and the North Sea",
    [
      [-3.7, 40.4],
      [2.35, 48.9],
      [-5, 45.5],
      [3, 56],
    ],
  ],
  [
    "either side of the date line",
    [
      [135, -25],
      [176, -39],
      [-170, -30],
      [160, -35],
    ],
  ],
  [
    "the whole world",
    [
      [-100, 40],
      [135, -25],
      [-30, -30],
      [75, -20],
    ],
  ],
])("the land lies under the nodes that are on land: %s", async (_, places) => {
  const network = await chain(places);
  const points = inPixels(network);
  const { land } = baseMap(network, points, extent)!;
  expect(points.map((point) => isInside(land, point))).toEqual([true, true, false, false]);
});

test("there is no map under plain coordinates, a single town, or positions of the caller's own", async () => {
  const places = [
    [-3.7, 40.4],
    [2.35, 48.9],
    [12.5, 41.9],
  ];
  const [europe, plain] = [await chain(places), await chain(places, ["x", "y"])];
  const town = await chain([
    [2.3, 48.8],
    [2.4, 48.9],
  ]);
  expect(baseMap(plain, inPixels(plain), extent)).toBeUndefined();
  expect(baseMap(town, inPixels(town), extent)).toBeUndefined();
  expect(baseMap(europe, inPixels(europe).reverse(), extent)).toBeUndefined();
  expect(networkFigure(buildSystem(europe, { noise: 1 }))).toContain("Natural Earth");
  expect(networkFigure(buildSystem(plain, { noise: 1 }))).not.toContain("Natural Earth");
});

test("GeoJSON, and geometries in system 4326, are maps", async () => {
  const coordinates = [
    [4.35, 50.85],
    [2.35, 48.9],
  ];
  const features = [
    { type: "Feature", properties: {}, geometry: { type: "LineString", coordinates } },
  ];
  const files = {
    "a.geojson": JSON.stringify({ type: "FeatureCollection", features }),
    "a.csv": 'source,target,wkt_srid_4326\na,b,"SRID=4326;LINESTRING(4.35 50.85,2.35 48.9)"\n',
  };
  for (const [name, text] of Object.entries(files)) {
    const network = (await read(text, { name })) as Network;
    expect(baseMap(network, inPixels(network), extent)?.borders, name).toMatch(/^M/);
  }
});
