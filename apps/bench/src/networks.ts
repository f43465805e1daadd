import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

export function seeded(): () => number {
  const generator = xoroshiro128plus(0x5eed_1234);
  generator.jump();
  return () => uniformFloat64(generator);
}

/** The junctions along each side of a town, and its streets for each junction. */
const TOWN_SIDE = 24;
const STREETS_PER_JUNCTION = 1.35;
/** The mean number of nodes that lie along a street, and along a road between towns. */
const STREET_NODES = 1.5;
const ROAD_NODES = 15;
const ROADS_BETWEEN_TOWNS = 3;

function asTable(pairs: readonly (readonly number[])[], weight = 1): string {
  return ["source,target,weight", ...pairs.map(([a, b]) => `${a},${b},${weight}`)].join("\n");
}

/** A random spanning tree of a square lattice, plus other lattice edges until there are `edges` in all. */
function thinnedLattice(nodes: number, edges: number, random: () => number): number[][] {
  const side = Math.ceil(Math.sqrt(nodes));
  const links = Array.from({ length: nodes }, (_, node) => node)
    .flatMap((node) => [[node, node + side], ...((node + 1) % side > 0 ? [[node, node + 1]] : [])])
    .filter(([, other]) => other < nodes)
    .map((pair) => ({ pair, rank: random() }))
    .sort((a, b) => a.rank - b.rank);
  const parent = Array.from({ length: nodes }, (_, node) => node);
  const root = (node: number): number =>
    parent[node] === node ? node : (parent[node] = root(parent[node]));
  let spare = edges - (nodes - 1);
  const kept = links.filter(({ pair }) => {
    const [a, b] = pair.map(root);
    parent[a] = b;
    return a !== b || spare-- > 0;
  });
  return kept.map(({ pair }) => pair);
}

/** A CSV edge list shaped like a transmission grid. */
export function gridLike(nodes: number, edges: number): string {
  return asTable(thinnedLattice(nodes, edges, seeded()));
}

/**
 * A CSV edge list shaped like a road map, with at least `nodes` nodes. Towns lie on a square lattice, and a
 * few roads join each to its neighbours. Most nodes are bends in a street or a road, with two neighbours.
 */
export function roadLike(nodes: number): string {
  const random = seeded();
  const junctions = TOWN_SIDE ** 2;
  const streets = Math.round(STREETS_PER_JUNCTION * junctions);
  const townsPerRow = Math.ceil(Math.sqrt(nodes / (junctions + STREET_NODES * streets)));
  const pairs: number[][] = [];
  const firstJunctions: number[] = [];
  let count = 0;
  const join = (from: number, to: number, meanBends: number): void => {
    let last = from;
    for (; random() < meanBends / (meanBends + 1); count++) {
      pairs.push([last, count]);
      last = count;
    }
    pairs.push([last, to]);
  };
  while (count < nodes) {
    const [town, first] = [firstJunctions.length, count];
    firstJunctions.push(first);
    count += junctions;
    for (const [a, b] of thinnedLattice(junctions, streets, random))
      join(first + a, first + b, STREET_NODES);
    for (let road = 0; road < ROADS_BETWEEN_TOWNS; road++) {
      const along = Math.floor(((road + random()) * TOWN_SIDE) / ROADS_BETWEEN_TOWNS);
      const [west, north] = [firstJunctions[town - 1], firstJunctions[town - townsPerRow]];
      const row = along * TOWN_SIDE;
      if (town % townsPerRow > 0) join(west + row + TOWN_SIDE - 1, first + row, ROAD_NODES);
      if (town >= townsPerRow)
        join(north + junctions - TOWN_SIDE + along, first + along, ROAD_NODES);
    }
  }
  return asTable(pairs);
}

/** A CSV edge list of a square mesh, or of a cube, with this many nodes along each side. */
export function lattice(side: number, dimensions: number): string {
  const strides = Array.from({ length: dimensions }, (_, axis) => side ** axis);
  const pairs = Array.from({ length: side ** dimensions }, (_, node) =>
    strides
      .filter((stride) => Math.floor(node / stride) % side < side - 1)
      .map((stride) => [node, node + stride]),
  );
  return asTable(pairs.flat());
}

/** A CSV list of arcs of weight ½, one each way along every edge of a triangle of nodes with this many rows. */
export function triangularLattice(rows: number): string {
  const pairs: number[][] = [];
  for (let row = 1, node = 0; row <= rows; row++) {
    for (let place = 1; place <= row; place++, node++) {
      const beside = place < row ? [node + 1] : [];
      const below = row < rows ? [node + row, node + row + 1] : [];
      for (const other of [...beside, ...below]) pairs.push([node, other], [other, node]);
    }
  }
  return asTable(pairs, 0.5);
}

/** A CSV list of arcs with uneven degrees and whole weights, shaped like a small nervous system. */
export function nerveLike(nodes: number, arcs: number): string {
  const random = seeded();
  const rows = new Map<string, number>();
  while (rows.size < arcs) {
    const [source, target] = [random(), random() ** 2].map((share) => Math.floor(share * nodes));
    if (source !== target) rows.set(`${source},${target}`, Math.ceil(-3 * Math.log(1 - random())));
  }
  return ["source,target,weight,type", ...[...rows].map((row) => `${row.join()},directed`)].join(
    "\n",
  );
}
