// A network with too many edges to draw one by one is drawn in outline. Its nodes are merged cell by
// cell of a fine grid, so that the file's size follows the picture's and not the network's.
import { palette } from "../../palette.js";
import { largest } from "../shares.js";
import { isMarked } from "./marks.js";
import { lengthOf, type Overview, type Scene, type SceneEdge } from "./scene.js";

/** Above this many edges, a network is drawn in outline. */
const mostDrawnEdges = 2000;
/** The most lines of an outline, for each pixel of its width. */
const linesPerPixel = 22;
/** The sides of the grid's cells to try, in pixels. */
const cellSizes = [1.5, 2, 3, 4, 6];
/** How many exposed edges, and how many nodes of a kind, are still drawn on top of an outline. */
const mostOnTop = 200;

/** The nodes that fall in one square of the grid. */
interface Cell {
  count: number;
  sumX: number;
  sumY: number;
  /** The other cells that an edge leads to. */
  readonly links: Set<Cell>;
}

export function needsOutline({ edges }: Scene): boolean {
  return edges.length > mostDrawnEdges;
}

function mergeNodes(scene: Scene, cellSize: number): { cells: Cell[]; lines: number } {
  const cells = new Map<number, Cell>();
  const cellOf = scene.nodes.map(({ x, y }) => {
    const key = Math.floor(y / cellSize) * scene.width + Math.floor(x / cellSize);
    const cell = cells.get(key) ?? { count: 0, sumX: 0, sumY: 0, links: new Set<Cell>() };
    cells.set(key, cell);
    cell.count++;
    cell.sumX += x;
    cell.sumY += y;
    return cell;
  });
  let lines = 0;
  for (const { from, to } of scene.edges) {
    const [start, end] = [cellOf[from.index], cellOf[to.index]];
    if (start === end || start.links.has(end)) continue;
    start.links.add(end);
    end.links.add(start);
    lines++;
  }
  return { cells: [...cells.values()], lines };
}

/** Uses up the links, and gives them as walks. A line that goes on from the last is short to write. */
function* walksThrough(cells: readonly Cell[]): Generator<Cell[]> {
  for (const start of cells) {
    while (start.links.size > 0) {
      const walk = [start];
      for (const here of walk) {
        const [next] = here.links;
        if (!next) break;
        here.links.delete(next);
        next.links.delete(here);
        walk.push(next);
      }
      yield walk;
    }
  }
}

function pathOf(walk: readonly Cell[]): { data: string; length: number } {
  const xs = walk.map(({ sumX, count }) => Math.round(sumX / count));
  const ys = walk.map(({ sumY, count }) => Math.round(sumY / count));
  const steps = xs.slice(1).map((x, step) => [x - xs[step], ys[step + 1] - ys[step]]);
  return {
    data: `M${xs[0]} ${ys[0]}l${steps.flat().join(" ").replaceAll(" -", "-")}`,
    length: steps.reduce((sum, [dx, dy]) => sum + Math.hypot(dx, dy), 0),
  };
}

/** All of the scene's edges as thin grey lines. */
export function outlineMarkup(scene: Scene): string {
  const mostLines = linesPerPixel * scene.width;
  let merged = mergeNodes(scene, cellSizes[0]);
  for (const cellSize of cellSizes.slice(1)) {
    if (merged.lines > mostLines) merged = mergeNodes(scene, cellSize);
  }
  // Merging cannot thin out a tangle of long edges, so only a sample of those is drawn.
  const stride = Math.ceil(merged.lines / mostLines);
  const paths = [...walksThrough(merged.cells)]
    .filter((_, walk) => walk % stride === 0)
    .map(pathOf);
  const ink = paths.reduce((sum, { length }) => sum + length, 0) / (scene.width * scene.height);
  const width = Math.max(0.1, Math.min(0.7, 0.3 / ink)).toFixed(2);
  return (
    `<path aria-label="outline" fill="none" stroke="${palette.outline}" stroke-width="${width}" ` +
    `stroke-linejoin="round" d="${paths.map(({ data }) => data).join("")}"/>\n`
  );
}

/** What is drawn on top of an outline: the protected edges, the strongest others, the marked nodes. */
export function highlightsOf(overview: Overview): Scene {
  const { nodes, edges, named } = overview;
  const strengths = edges.map(({ strength = 0 }) => strength);
  const strongest: SceneEdge[] = [];
  // Long edges would soon hide the outline, so their total length is limited too.
  let lengthLeft = 2 * overview.width;
  for (const edge of largest(strengths, mostOnTop)) {
    lengthLeft -= lengthOf(edges[edge]);
    if (strengths[edge] > 0 && lengthLeft > 0) strongest.push(edges[edge]);
  }
  const radii = nodes.map(({ radius }) => radius);
  const smallest = radii.reduce((a, b) => Math.min(a, b));
  const large = largest(radii, mostOnTop).filter((node) => radii[node] > 1.5 * smallest);
  const disturbed = nodes.filter((node) => node.disturbed);
  const stride = Math.ceil(disturbed.length / (5 * mostOnTop));
  const sample = disturbed.filter((_, place) => place % stride === 0);
  return {
    ...overview,
    edges: [...new Set<SceneEdge>([...strongest, ...edges.filter(isMarked)])],
    nodes: [...new Set([...large.map((node) => nodes[node]), ...sample, ...named])],
  };
}
