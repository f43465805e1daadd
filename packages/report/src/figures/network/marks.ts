import * as Plot from "@observablehq/plot";
import { palette } from "../../palette.js";
import type { Key, Panel } from "../../svg/frame.js";
import { plotPanel } from "../../svg/plot.js";
import { fitNames } from "../../svg/text.js";
import { labelSize, placeLabels, type Disc, type Label } from "./labels.js";
import { lengthOf, type Scene, type SceneEdge, type SceneNode } from "./scene.js";

export const roles = ["inert", "exposed", "earlier", "protected", "attacked"] as const;

export const edgeKeys: Readonly<Record<SceneEdge["role"], Key>> = {
  inert: { label: "not a candidate", color: palette.inert, line: { width: 1.5 } },
  exposed: { label: "exposed", color: palette.exposed, line: { width: 2 } },
  earlier: {
    label: "protected already",
    color: palette.protected,
    line: { width: 2, dash: "5,3" },
  },
  protected: { label: "protected", color: palette.protected, line: { width: 4 } },
  attacked: { label: "attacked", color: palette.attacked, line: { width: 4 } },
};

/** Up to this many edges, each shows its direction and sign. Past it, only protected ones do. */
const mostHeads = 400;
/** An edge shorter than this, in pixels, has no room for a head. */
const shortestWithHead = 12;
/** Directed edges curve by this many degrees, so that two opposite ones stay apart. */
const bend = 14;

/** Up to this many nodes, each shows its name under the pointer. */
const mostTitles = 500;

function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(high, value));
}

export function isMarked({ role }: Pick<SceneEdge, "role">): boolean {
  return role === "protected" || role === "earlier" || role === "attacked";
}

/** The edge between the rims of its nodes, with a gap before its head. */
function trimmed(edge: SceneEdge): SceneEdge {
  const { from, to } = edge;
  const length = lengthOf(edge);
  const toward = (node: SceneNode, other: SceneNode, gap: number): SceneNode => {
    const part = Math.min(0.35, (node.radius + gap) / length);
    return {
      ...node,
      x: node.x + part * (other.x - node.x),
      y: node.y + part * (other.y - node.y),
    };
  };
  return { ...edge, from: toward(from, to, edge.directed ? 0 : 3), to: toward(to, from, 3) };
}

/** The bars across the ends at which a negative edge acts: the usual sign for inhibition. */
function inhibitionBars(edge: SceneEdge): SceneEdge[] {
  const { from, to, directed } = edge;
  const arrival =
    Math.atan2(to.y - from.y, to.x - from.x) + (directed ? bend * (Math.PI / 180) : 0);
  const reach = isMarked(edge) ? 6 : 4.5;
  const [dx, dy] = [-reach * Math.sin(arrival), reach * Math.cos(arrival)];
  return (directed ? [to] : [from, to]).map((end) => ({
    ...edge,
    from: { ...end, x: end.x - dx, y: end.y - dy },
    to: { ...end, x: end.x + dx, y: end.y + dy },
  }));
}

/** The width and opacity of edges. The more ink they would spread, the thinner and lighter they are. */
function edgeWeights({ edges, width, height }: Scene): {
  strokeWidth: (edge: SceneEdge) => number;
  strokeOpacity: (edge: SceneEdge) => number;
} {
  let [ink, strongInk] = [0, 0];
  for (const edge of edges) {
    const covered = lengthOf(edge) / (width * height);
    ink += covered;
    strongInk += covered * (edge.strength ?? 0);
  }
  const thinnest = clamp(12 / Math.sqrt(edges.length), 0.5, 1.2);
  const faintest = clamp(0.16 / ink, 0.16, 0.85);
  const boldest = clamp(0.12 / strongInk, faintest, 0.9);
  const widening = clamp(0.12 / strongInk, 0.5, edges.length > 100 ? 3 : 4);
  return {
    strokeWidth({ role, strength }) {
      if (role === "protected" || role === "attacked") return 2.2 + 2.8 * (strength ?? 0.5);
      if (role === "earlier") return 2.2;
      return thinnest + (strength === undefined ? thinnest / 2 : widening * strength);
    },
    strokeOpacity: (edge) =>
      isMarked(edge) ? 1 : faintest + (boldest - faintest) * (edge.strength ?? 0),
  };
}

function edgeMarks(scene: Scene, role: SceneEdge["role"]): Plot.Markish[] {
  const { strokeWidth, strokeOpacity } = edgeWeights(scene);
  const style = {
    x1: ({ from }: SceneEdge) => from.x,
    y1: ({ from }: SceneEdge) => from.y,
    x2: ({ to }: SceneEdge) => to.x,
    y2: ({ to }: SceneEdge) => to.y,
    stroke: edgeKeys[role].color,
    strokeDasharray: edgeKeys[role].line?.dash,
    strokeLinecap: role === "earlier" ? "butt" : "round",
    strokeWidth,
    strokeOpacity: isMarked({ role }) ? 1 : strokeOpacity,
  };
  const edges = scene.edges.filter((edge) => edge.role === role);
  const isLoop = ({ from, to }: SceneEdge): boolean => from.index === to.index;
  const hasHead = (edge: SceneEdge): boolean =>
    (edge.directed || edge.inhibits) &&
    (isMarked(edge) || scene.edges.length <= mostHeads) &&
    lengthOf(edge) > shortestWithHead;
  const plain = edges.filter((edge) => !isLoop(edge) && !hasHead(edge));
  const headed = edges.filter(hasHead).map(trimmed);
  const arrows = headed.filter(({ inhibits }) => !inhibits);
  const negative = headed.filter(({ inhibits }) => inhibits);
  const curvedStems = negative.filter(({ directed }) => directed);
  const straightStems = negative.filter(({ directed }) => !directed);
  const { x1: x, y1: y, stroke, strokeDasharray } = style;
  return [
    Plot.link([...plain, ...straightStems], style),
    Plot.arrow(arrows, { ...style, bend, headLength: 8 }),
    Plot.arrow(curvedStems, { ...style, bend, headLength: 0, ariaDescription: "inhibits" }),
    Plot.link(negative.flatMap(inhibitionBars), {
      ...style,
      strokeDasharray: undefined,
      strokeLinecap: "butt",
      strokeWidth: (edge: SceneEdge) => clamp(strokeWidth(edge), 2, 3.5),
    }),
    Plot.dot(edges.filter(isLoop), { x, y, r: 8, dy: -9, stroke, strokeDasharray, strokeWidth }),
  ];
}

/** The nodes that lie under the protected edges, and those that lie over them. */
function nodeMarks(nodes: readonly SceneNode[]): { under: Plot.Markish; over: Plot.Markish } {
  const areFew = nodes.length <= mostTitles;
  const style = {
    x: "x",
    y: "y",
    r: "radius",
    sort: null,
    ...(areFew && { title: "name", stroke: "#fff", strokeWidth: 0.8 }),
  };
  const placed = nodes.filter(({ guessed }) => !guessed);
  const ordinary = placed.filter(({ disturbed, featured }) => !disturbed && !featured);
  const featured = placed.filter(({ disturbed, featured }) => !disturbed && featured);
  const disturbed = placed.filter(({ disturbed }) => disturbed);
  const guessed = nodes.filter(({ guessed }) => guessed);
  const hollow = { ...style, fill: "#fff", strokeWidth: 1.2 };
  return {
    under: Plot.dot(ordinary, { ...style, fill: palette.node, fillOpacity: areFew ? 1 : 0.55 }),
    over: [
      Plot.dot(featured, { ...style, title: "name", fill: palette.node }),
      Plot.dot(
        nodes.filter(({ bought }) => bought),
        { ...style, title: "name", fill: palette.protected },
      ),
      // A diamond is larger than a square, so that a node which is both shows both.
      Plot.dot(
        nodes.filter(({ observed }) => observed),
        {
          ...style,
          r: ({ radius }: SceneNode) => 1.3 * radius,
          symbol: "diamond2",
          fill: palette.observed,
        },
      ),
      Plot.dot(disturbed, { ...style, symbol: "square", fill: palette.disturbed }),
      Plot.dot(
        guessed.filter((node) => !node.disturbed),
        { ...hollow, stroke: palette.node },
      ),
      Plot.dot(
        guessed.filter((node) => node.disturbed),
        { ...hollow, symbol: "square", stroke: palette.disturbed },
      ),
    ],
  };
}

/** A ring around edges that are too short to see, with the letter of their inset if they have one. */
export interface Ring extends Disc {
  readonly letter?: string;
}

export function encloses(ring: Disc, { x, y }: SceneNode): boolean {
  return Math.hypot(x - ring.x, y - ring.y) < ring.radius;
}

/** The rings' letters, and then as many of the names as have room. */
function labelsFor(scene: Scene, named: readonly SceneNode[], rings: readonly Ring[]): Label[] {
  const letters = rings.flatMap((ring) =>
    ring.letter ? [{ ...ring, text: ring.letter, isBold: true }] : [],
  );
  const outside = named.filter((node) => !letters.some((ring) => encloses(ring, node)));
  const texts = fitNames(
    outside.map(({ name }) => name),
    Math.min(140, 0.6 * scene.width),
    labelSize,
  );
  const names = outside.map((node, index) => ({
    ...(rings.find((ring) => encloses(ring, node)) ?? node),
    text: node.guessed ? `${texts[index]} ?` : texts[index],
  }));
  const mostAvoided = 300;
  const avoided = scene.edges.length <= mostAvoided ? scene.edges : scene.edges.filter(isMarked);
  return placeLabels([...letters, ...names], avoided.slice(0, mostAvoided), scene);
}

/** Draws every node and edge of a scene, with names for `named`. */
export function scenePanel(
  scene: Scene,
  named: readonly SceneNode[],
  rings: readonly Ring[] = [],
): Panel {
  const [inert, exposed, earlier, chosen, attacked] = roles.map((role) => edgeMarks(scene, role));
  const { under, over } = nodeMarks(scene.nodes);
  const labels = labelsFor(scene, named, rings);
  const text = { x: "x", y: "y", text: "text", stroke: "#fff", strokeWidth: 3 };
  return plotPanel({
    width: scene.width,
    height: scene.height,
    margin: 0,
    x: { type: "identity", axis: null },
    y: { type: "identity", axis: null },
    r: { type: "identity" },
    opacity: { type: "identity" },
    marks: [
      [inert, exposed, under, earlier, chosen, attacked, over],
      Plot.dot(rings, { x: "x", y: "y", r: "radius", stroke: palette.protected }),
      Plot.text(
        labels.filter(({ isBold }) => !isBold),
        { ...text, fontSize: labelSize, fill: palette.ink },
      ),
      Plot.text(
        labels.filter(({ isBold }) => isBold),
        { ...text, fontSize: labelSize + 2, fontWeight: "bold", fill: palette.protected },
      ),
    ],
  });
}
