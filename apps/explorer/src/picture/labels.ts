import { colours } from "../colours.js";
import { nodeLabel } from "../picks.js";
import { cornerOf, segmentOf, type EdgeRole, type Marks, type Point, type Scene } from "./scene.js";

const MOST_LABELS = 45;
/** With more nodes than this in view, only those that are marked are named, or a few hubs. */
const CROWD = 150;
/** Among more nodes than this, every place for a name hides some. */
const MOST_AVOIDED = 3000;
const FEWEST_LABELS = 15;
const MARKED = 1e7;
const LONGEST_LABEL = 32;
const HEIGHT = 14;

function isMarkedRole(role: EdgeRole): boolean {
  return role === "chosen" || role === "by-hand" || role === "attacked";
}

interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
}

function overlaps(a: Box, b: Box): boolean {
  const isLevel = Math.abs(a.top - b.top) < HEIGHT;
  return isLevel && a.left < b.left + b.width + 4 && b.left < a.left + a.width + 4;
}

function covers({ left, top, width }: Box, [x, y]: Point, margin: number): boolean {
  return (
    x > left - margin && x < left + width + margin && y > top - margin && y < top + HEIGHT + margin
  );
}

/** Points along each protected or attacked edge, which a label should not hide. */
function markedPoints(scene: Scene, { roles }: Marks): Point[] {
  return roles.flatMap((role, edge) => {
    if (!isMarkedRole(role)) return [];
    const [[x0, y0], [x1, y1]] = segmentOf(scene, edge);
    return [0.25, 0.5, 0.75].map((t): Point => [x0 + t * (x1 - x0), y0 + t * (y1 - y0)]);
  });
}

/** Bought and disturbed nodes first, then the ends of protected edges, then the best connected. */
function toName(
  { network }: Scene,
  { roles, bought, disturbed }: Marks,
  nodes: number[],
): number[] {
  const importance = network.nodes.map((_, node): number =>
    bought.has(node) || disturbed.has(node) ? MARKED ** 2 : 0,
  );
  network.edges.forEach(({ source, target }, edge) => {
    for (const end of [source, target]) importance[end] += isMarkedRole(roles[edge]) ? MARKED : 1;
  });
  const marked = nodes.filter((node) => importance[node] >= MARKED).length;
  const wanted = nodes.length > CROWD ? Math.max(FEWEST_LABELS, marked) : nodes.length;
  return nodes
    .sort((a, b) => importance[b] - importance[a])
    .slice(0, Math.min(wanted, MOST_LABELS));
}

/** Names the nodes that matter most, each on the side where it hides the least. */
export function paintLabels(pen: CanvasRenderingContext2D, scene: Scene, marks: Marks): void {
  const { network, points, radius } = scene;
  const { clientWidth, clientHeight } = pen.canvas;
  const isInside = ([x, y]: Point): boolean =>
    x > 0 && x < clientWidth && y > 0 && y < clientHeight;
  const visible = scene.visible.nodes.filter((node) => isInside(points[node]));
  const avoided = visible.length <= MOST_AVOIDED ? visible : [];
  const obstacles = [...avoided.map((node) => points[node]), ...markedPoints(scene, marks)];
  const hidden = (box: Box): number => obstacles.filter((at) => covers(box, at, radius)).length;
  pen.font = "500 12px system-ui, sans-serif";
  pen.textBaseline = "middle";
  pen.strokeStyle = colours.paper;
  pen.fillStyle = colours.text;
  pen.lineWidth = 3.5;

  const taken: Box[] = [];
  for (const node of toName(scene, marks, visible)) {
    const name = nodeLabel({ network }, node) + (scene.positions[node].guessed ? " ?" : "");
    const text = name.length > LONGEST_LABEL ? `${name.slice(0, LONGEST_LABEL - 1)}…` : name;
    const { width } = pen.measureText(text);
    const [x, y] = points[node];
    const isMarked = marks.disturbed.has(node) || marks.bought.has(node);
    const gap = 3 + (isMarked ? cornerOf(radius) + 1 : Math.max(radius, 4));
    const beside = [x + gap, x - gap - width].map((left) => ({ left, top: y - HEIGHT / 2, width }));
    const left = Math.max(2, Math.min(x - width / 2, clientWidth - width - 2));
    const aboveAndBelow = [y - gap - HEIGHT, y + gap].map((top) => ({ left, top, width }));
    const [best] = [...(x < clientWidth / 2 ? beside.reverse() : beside), ...aboveAndBelow]
      .filter(({ left, top }) => isInside([left, top]) && isInside([left + width, top + HEIGHT]))
      .filter((box) => !taken.some((other) => overlaps(box, other)))
      .map((box) => ({ ...box, cost: hidden(box) }))
      .sort((a, b) => a.cost - b.cost);
    if (!best) continue;
    taken.push(best);
    pen.strokeText(text, best.left, best.top + HEIGHT / 2);
    pen.fillText(text, best.left, best.top + HEIGHT / 2);
  }
}
