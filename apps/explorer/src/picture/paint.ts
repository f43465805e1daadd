import { colours } from "../colours.js";
import type { Target } from "../picks.js";
import { paintLabels } from "./labels.js";
import { paintLand } from "./land.js";
import { cornerOf, areaOf, segmentOf, type EdgeRole, type Marks, type Scene } from "./scene.js";

type Pen = CanvasRenderingContext2D;

/** Edges are stroked in batches of one width, which is far faster than one by one. */
const WIDTH_LEVELS = 6;
/** With less room than this, only the protected edges get arrowheads. */
const ROOM_FOR_ARROWS = 0.3;
/** Nodes of a smaller radius are a faint backdrop, and lie under the protected edges. */
const SPECK = 3;
const RING = 8;
const MOST_LARGE_MARKS = 40;
/** The time to stroke a path grows faster than its length, so long ones are cut up. */
const EDGES_PER_PATH = 500;
/** With more nodes than this in view, the edges alone show where they are. */
const MOST_NODES = 10_000;

function traceEdge(pen: Pen, scene: Scene, edge: number, arrow: number): void {
  const { source, target, directed, weight } = scene.network.edges[edge];
  const [[x0, y0], [x1, y1]] = segmentOf(scene, edge);
  pen.moveTo(x0, y0);
  if (source === target) {
    const loop = 1.2 * scene.radius;
    return pen.arc(x0, y0 + loop, loop, -Math.PI / 2, 1.5 * Math.PI);
  }
  pen.lineTo(x1, y1);
  if (arrow === 0 || (!directed && weight >= 0)) return;
  const angle = Math.atan2(y0 - y1, x0 - x1);
  const [x, y] = [0.62 * x1 + 0.38 * x0, 0.62 * y1 + 0.38 * y0];
  if (weight < 0) {
    // Inhibition is a bar across the edge.
    const [dx, dy] = [-0.7 * arrow * Math.sin(angle), 0.7 * arrow * Math.cos(angle)];
    pen.moveTo(x - dx, y - dy);
    return pen.lineTo(x + dx, y + dy);
  }
  pen.moveTo(x + arrow * Math.cos(angle - 0.45), y + arrow * Math.sin(angle - 0.45));
  pen.lineTo(x, y);
  pen.lineTo(x + arrow * Math.cos(angle + 0.45), y + arrow * Math.sin(angle + 0.45));
}

function strokeEdges(pen: Pen, scene: Scene, edges: number[], width: number, arrows = true): void {
  pen.lineWidth = width;
  const arrow = arrows ? 5 + 1.5 * width : 0;
  for (let start = 0; start < edges.length; start += EDGES_PER_PATH) {
    pen.beginPath();
    for (const edge of edges.slice(start, start + EDGES_PER_PATH))
      traceEdge(pen, scene, edge, arrow);
    pen.stroke();
  }
}

/** From 0 to 1: how much room the edges have. 1 is where lines of one pixel cover 3% of the box. */
function roomOf(scene: Scene, { emphasis }: Marks): number {
  const { network, points } = scene;
  const ink = network.edges.reduce((sum, _, edge) => {
    const [[x0, y0], [x1, y1]] = segmentOf(scene, edge);
    return sum + Math.hypot(x1 - x0, y1 - y0) * (0.3 + 0.7 * emphasis[edge]);
  }, 0);
  return Math.min(1, (0.03 * areaOf(points)) / ink);
}

function thickestLine({ radius }: Scene, room: number): number {
  return 1 + Math.min(3, 0.5 * radius) * room ** 0.75;
}

function edgesWith({ visible }: Scene, { roles }: Marks, role: EdgeRole): number[] {
  return visible.edges.filter((edge) => roles[edge] === role);
}

function paintExposed(pen: Pen, scene: Scene, marks: Marks, room: number): void {
  const levelOf = (edge: number): number => Math.round(marks.emphasis[edge] * (WIDTH_LEVELS - 1));
  const [faintest, strongest] = [0.05 + 0.7 * Math.sqrt(room), 0.25 + 0.75 * Math.sqrt(room)];
  const exposed = edgesWith(scene, marks, "exposed");
  pen.strokeStyle = colours.safe;
  strokeEdges(pen, scene, edgesWith(scene, marks, "safe"), 1, room > ROOM_FOR_ARROWS);
  pen.strokeStyle = colours.exposed;
  for (let level = 0; level < WIDTH_LEVELS; level++) {
    const share = level / (WIDTH_LEVELS - 1);
    const edges = exposed.filter((edge) => levelOf(edge) === level);
    const width = 1 + (thickestLine(scene, room) - 1) * share;
    pen.globalAlpha = faintest + (strongest - faintest) * share;
    strokeEdges(pen, scene, edges, width, room > ROOM_FOR_ARROWS);
  }
  pen.globalAlpha = 1;
}

/** Puts a ring around each edge that is too short to be noticed. */
function ringShortEdges(pen: Pen, scene: Scene, edges: number[]): void {
  pen.lineWidth = 2;
  for (const edge of edges) {
    const [[x0, y0], [x1, y1]] = segmentOf(scene, edge);
    if (Math.hypot(x1 - x0, y1 - y0) > 1.5 * RING) continue;
    pen.beginPath();
    pen.arc((x0 + x1) / 2, (y0 + y1) / 2, RING, 0, 2 * Math.PI);
    pen.stroke();
  }
}

function paintMarked(pen: Pen, scene: Scene, marks: Marks, room: number): void {
  const [chosen, byHand] = [edgesWith(scene, marks, "chosen"), edgesWith(scene, marks, "by-hand")];
  const width = Math.max(3, thickestLine(scene, room) + 1.25);
  pen.strokeStyle = colours.paper;
  strokeEdges(pen, scene, [...chosen, ...byHand], width + 2);
  pen.strokeStyle = colours.chosen;
  strokeEdges(pen, scene, chosen, width);
  ringShortEdges(pen, scene, chosen);
  pen.strokeStyle = colours.byHand;
  pen.setLineDash([2 * width, width]);
  strokeEdges(pen, scene, byHand, width);
  ringShortEdges(pen, scene, byHand);
  pen.setLineDash([]);
  const attacked = edgesWith(scene, marks, "attacked");
  pen.strokeStyle = colours.attacked;
  strokeEdges(pen, scene, attacked, width);
  ringShortEdges(pen, scene, attacked);
}

function traceNodes(pen: Pen, { points, radius }: Scene, nodes: readonly number[]): void {
  pen.beginPath();
  for (const node of nodes) {
    const [x, y] = points[node];
    pen.moveTo(x + radius, y);
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  }
}

/** A node whose position was guessed is hollow. */
function paintNodes(pen: Pen, scene: Scene, { disturbed }: Marks): void {
  const { visible, positions, radius } = scene;
  if (visible.nodes.length > MOST_NODES) return;
  const plain = visible.nodes.filter((node) => !disturbed.has(node));
  traceNodes(
    pen,
    scene,
    plain.filter((node) => !positions[node].guessed),
  );
  pen.strokeStyle = colours.paper;
  pen.lineWidth = radius / 4;
  pen.fillStyle = colours.node;
  pen.globalAlpha = Math.min(1, 0.1 + radius / SPECK);
  pen.fill();
  pen.globalAlpha = 1;
  if (radius > SPECK) pen.stroke();

  traceNodes(
    pen,
    scene,
    plain.filter((node) => positions[node].guessed),
  );
  pen.fillStyle = colours.paper;
  pen.strokeStyle = colours.node;
  pen.lineWidth = 1.2;
  pen.fill();
  pen.stroke();
}

/** A filled disc inside a ring. */
function paintBought(pen: Pen, scene: Scene, { bought }: Marks): void {
  const radius = Math.max(scene.radius, 4);
  pen.strokeStyle = colours.chosen;
  pen.lineWidth = 2.5;
  traceNodes(pen, { ...scene, radius: radius + 4 }, [...bought]);
  pen.fillStyle = colours.paper;
  pen.fill();
  pen.stroke();
  traceNodes(pen, { ...scene, radius }, [...bought]);
  pen.fillStyle = colours.chosen;
  pen.fill();
}

function paintDisturbed(pen: Pen, { points, radius }: Scene, { disturbed }: Marks): void {
  // Many full-sized marks would hide the network.
  const corner = disturbed.size > MOST_LARGE_MARKS ? 1.5 * radius + 1 : cornerOf(radius);
  pen.strokeStyle = colours.paper;
  pen.fillStyle = colours.disturbed;
  pen.lineWidth = 1.5;
  for (const node of disturbed) {
    const [x, y] = points[node];
    pen.beginPath();
    pen.moveTo(x, y - corner);
    pen.lineTo(x + corner, y);
    pen.lineTo(x, y + corner);
    pen.lineTo(x - corner, y);
    pen.closePath();
    pen.fill();
    pen.stroke();
  }
}

/** Clears a canvas, matches it to its size on the screen, and gives a pen in CSS pixels. */
export function freshPen(canvas: HTMLCanvasElement): Pen {
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
  const pen = canvas.getContext("2d")!;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.lineJoin = "round";
  return pen;
}

export function paintNetwork(pen: Pen, scene: Scene, marks: Marks): void {
  const room = roomOf(scene, marks);
  const middle = scene.radius > SPECK ? [paintMarked, paintNodes] : [paintNodes, paintMarked];
  for (const paint of [
    paintLand,
    paintExposed,
    ...middle,
    paintBought,
    paintDisturbed,
    paintLabels,
  ]) {
    paint(pen, scene, marks, room);
  }
}

/** An outline, so that the colour inside it can still be seen. */
export function paintHighlight(pen: Pen, scene: Scene, { kind, index }: Target): void {
  pen.strokeStyle = colours.text;
  pen.lineCap = "round";
  if (kind === "edge") {
    strokeEdges(pen, scene, [index], 13, false);
    pen.globalCompositeOperation = "destination-out";
    strokeEdges(pen, scene, [index], 10, false);
    pen.globalCompositeOperation = "source-over";
  } else {
    pen.lineWidth = 2;
    pen.beginPath();
    pen.arc(...scene.points[index], cornerOf(scene.radius) + 2, 0, 2 * Math.PI);
    pen.stroke();
  }
}
