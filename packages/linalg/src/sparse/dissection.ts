// Nested dissection (George, 1973) eliminates a separator after the two sides that it keeps apart, so that no
// fill joins them, and treats each side in the same way. Small parts are left to minimum degree.
import type { Adjacency } from "./adjacency.js";
import { separate, SEPARATOR } from "./separator.js";

const LARGEST_UNDIVIDED = 100;

/** Some nodes of the whole graph, and the graph among them. */
interface Part {
  readonly nodes: Int32Array;
  readonly graph: Adjacency;
}

/** The connected pieces that are left of a part without the nodes flagged in `isRemoved`, if they are large. */
function largePieces({ nodes, graph }: Part, isRemoved: Uint8Array): Part[] {
  const { size, starts, neighbours } = graph;
  const pieces: Part[] = [];
  const placeOf = new Int32Array(size).fill(-1);
  const members = new Int32Array(size);
  const pieceStarts = new Int32Array(size + 1);
  const pieceNeighbours = new Int32Array(neighbours.length);
  for (let root = 0; root < size; root++) {
    if (isRemoved[root] || placeOf[root] >= 0) continue;
    placeOf[root] = 0;
    members[0] = root;
    let count = 1;
    let links = 0;
    for (let head = 0; head < count; head++) {
      for (let at = starts[members[head]]; at < starts[members[head] + 1]; at++) {
        const neighbour = neighbours[at];
        if (isRemoved[neighbour]) continue;
        if (placeOf[neighbour] < 0) {
          placeOf[neighbour] = count;
          members[count++] = neighbour;
        }
        pieceNeighbours[links++] = placeOf[neighbour];
      }
      pieceStarts[head + 1] = links;
    }
    if (count <= LARGEST_UNDIVIDED) continue;
    pieces.push({
      nodes: members.slice(0, count).map((member) => nodes[member]),
      graph: {
        size: count,
        starts: pieceStarts.slice(0, count + 1),
        neighbours: pieceNeighbours.slice(0, links),
      },
    });
  }
  return pieces;
}

/**
 * The nodes of all separators in the order of their elimination. Nodes flagged in `isLeftOut` take no part.
 * Undefined if a separator has more nodes than `longest`.
 */
export function dissect(
  graph: Adjacency,
  isLeftOut: Uint8Array,
  longest: number,
): number[] | undefined {
  const whole = { nodes: new Int32Array(graph.size).map((_, node) => node), graph };
  const lastFirst: number[] = [];
  const pending = largePieces(whole, isLeftOut);
  for (let part = pending.pop(); part; part = pending.pop()) {
    const isInSeparator = separate(part.graph)?.map((side) => Number(side === SEPARATOR));
    if (!isInSeparator) continue;
    const separator = part.nodes.filter((_, i) => isInSeparator[i]);
    if (separator.length > longest) return undefined;
    lastFirst.push(...separator);
    for (const piece of largePieces(part, isInSeparator)) pending.push(piece);
  }
  return lastFirst.reverse();
}
