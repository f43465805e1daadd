import type { Network } from "@bilin/model";
import type { Adjacency } from "./pivots.js";
import { boundingBox, inUnitSquare, type Position } from "./position.js";
import { isGeographic, placesOf, project } from "./projection.js";
import { stressLayout } from "./stress.js";

function adjacencyOf({ nodes, edges }: Network): Adjacency {
  const neighbours = nodes.map((): number[] => []);
  for (const { source, target } of edges) {
    if (source === target) continue;
    neighbours[source].push(target);
    neighbours[target].push(source);
  }
  return neighbours;
}

/** The nodes of each component, the largest component first. */
function componentsOf(neighbours: Adjacency): number[][] {
  const isSeen = new Uint8Array(neighbours.length);
  const components: number[][] = [];
  for (const start of neighbours.keys()) {
    if (isSeen[start]) continue;
    isSeen[start] = 1;
    const members = [start];
    for (const node of members) {
      for (const next of neighbours[node]) {
        if (!isSeen[next]) members.push(next);
        isSeen[next] = 1;
      }
    }
    components.push(members);
  }
  return components.sort((a, b) => b.length - a.length);
}

/** Lays out each component in a box whose area follows its size, and sets the boxes in rows. */
function computedPositions(neighbours: Adjacency): Position[] {
  const positions = new Array<Position>(neighbours.length);
  const gap = 1;
  const placeInComponent = new Int32Array(neighbours.length);
  const parts = componentsOf(neighbours).map((members) => {
    for (const [place, node] of members.entries()) placeInComponent[node] = place;
    const within = members.map((node) => neighbours[node].map((other) => placeInComponent[other]));
    const placed = inUnitSquare(stressLayout(within, members.length / neighbours.length));
    return { members, placed, box: boundingBox(placed), side: Math.sqrt(members.length) };
  });
  const area = parts.reduce(
    (sum, { box, side }) => sum + (side * box.width + gap) * (side * box.height + gap),
    0,
  );
  const rowWidth = 1.2 * Math.sqrt(area);
  let [left, top, rowHeight] = [0, 0, 0];
  for (const { members, placed, box, side } of parts) {
    if (left > 0 && left + side * box.width > rowWidth) {
      [left, top, rowHeight] = [0, top - rowHeight - gap, 0];
    }
    placed.forEach(({ x, y }, index) => {
      const down = box.bottom + box.height - y;
      positions[members[index]] = { x: left + side * (x - box.left), y: top - side * down };
    });
    left += side * box.width + gap;
    rowHeight = Math.max(rowHeight, side * box.height);
  }
  return positions;
}

/** The file's coordinates, if at least half of the nodes have some and they are not all one point. */
function coordinatesOf(network: Network): (Position | undefined)[] | undefined {
  const positions = placesOf(network);
  const given = positions.filter((position) => position !== undefined);
  const { width, height } = boundingBox(given);
  const side = Math.max(width, height);
  if (2 * given.length < positions.length || !(side > 0 && side < Infinity)) return undefined;
  return isGeographic(network) ? project(positions) : positions;
}

/** Puts each node without a position beside its placed neighbours, or else in a row below the rest. */
function withGuesses(given: readonly (Position | undefined)[], neighbours: Adjacency): Position[] {
  const positions = [...given];
  const box = boundingBox(given.filter((position) => position !== undefined));
  const side = Math.max(box.width, box.height);
  const queue = new Set([...given.keys()].filter((node) => given[node]));
  for (const node of queue) {
    for (const next of neighbours[node]) queue.add(next);
    if (positions[node]) continue;
    const around = neighbours[node].flatMap((other) => positions[other] ?? []);
    const { left, bottom, width, height } = boundingBox(around);
    const [x, y] = [left + width / 2, bottom + height / 2];
    // The side that faces away from the middle has the most room. Siblings fan out over it.
    const outward = Math.atan2(y - box.bottom - box.height / 2, x - box.left - box.width / 2);
    const angle = outward + Math.sin(2.4 * node);
    positions[node] = {
      x: x + 0.04 * side * Math.cos(angle),
      y: y + 0.04 * side * Math.sin(angle),
      guessed: true,
    };
  }
  const strays = [...given.keys()].filter((node) => !queue.has(node));
  for (const [place, node] of strays.entries()) {
    const x = box.left + (side * place) / strays.length;
    positions[node] = { x, y: box.bottom - side / 12, guessed: true };
  }
  return positions as Position[];
}

/** Whether `layoutNetwork` takes its positions from the file. */
export function hasCoordinates(network: Network): boolean {
  return coordinatesOf(network) !== undefined;
}

/**
 * A position in the unit square for each node. These are the file's coordinates where it has them,
 * projected if they are longitude and latitude. Otherwise distances in the drawing follow those in
 * the graph. The same network always gets the same positions. Needs no DOM.
 */
export function layoutNetwork(network: Network): Position[] {
  const neighbours = adjacencyOf(network);
  const given = coordinatesOf(network);
  return inUnitSquare(given ? withGuesses(given, neighbours) : computedPositions(neighbours));
}
