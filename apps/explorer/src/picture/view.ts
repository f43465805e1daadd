import type { Network } from "@bilin/model";
import type { Position } from "@bilin/report";
import { pointer, select } from "d3-selection";
import { zoom, zoomIdentity, zoomTransform, type ZoomTransform } from "d3-zoom";
import { byId } from "../dom.js";
import type { Target } from "../picks.js";
import { freshPen, paintHighlight, paintNetwork } from "./paint.js";
import {
  areaOf,
  extent,
  targetAt,
  twoWayArcs,
  type Marks,
  type Point,
  type Scene,
  visibleIn,
} from "./scene.js";

const MARGIN = 36;
const ZOOM_STEP = 1.5;
const PAN_STEP = 60;
const DEEPEST_ZOOM = 2000;
/** Zooming in on an edge makes it at least this long, in pixels. */
const CLEAR_LENGTH = 30;
/** A network with more edges than this is too slow to paint at each step of a gesture. */
const MOST_EDGES_FOLLOWED = 8000;
/** It is painted once the gesture has rested for this many milliseconds. */
const GESTURE_PAUSE = 200;

export interface Drawing {
  readonly network: Network;
  readonly positions: readonly Position[];
}

/** Centres the positions in a box, at one scale for both axes. */
function fit(positions: readonly Position[], width: number, height: number): Point[] {
  const [x, y] = (["x", "y"] as const).map((axis) => {
    const side = axis === "x" ? width : height;
    const [low, high] = extent(positions.map((point) => point[axis]));
    return {
      middle: (low + high) / 2,
      scale: (side - 2 * MARGIN) / (high - low || Number.EPSILON),
    };
  });
  const scale = Math.min(x.scale, y.scale);
  return positions.map((point) => [
    width / 2 + (point.x - x.middle) * scale,
    height / 2 - (point.y - y.middle) * scale,
  ]);
}

/** The network on a canvas, which needs no WebGL. A second canvas above it takes the highlight. */
export class NetworkView {
  private readonly canvas = byId<HTMLCanvasElement>("network");
  private readonly tip = byId("tip");
  private readonly zoom = zoom<HTMLCanvasElement, unknown>();
  private readonly selection = select(this.canvas);
  private drawing?: Drawing & Pick<Scene, "twoWay">;
  private marks?: Marks;
  private scene?: Scene;
  private highlighted?: Target;
  private selected?: Target;
  private frame = 0;
  private pause?: ReturnType<typeof setTimeout>;
  /** The last full painting: the zoom that it shows, and if it was slow, a copy of it. */
  private painted?: { readonly transform: ZoomTransform; readonly copy?: OffscreenCanvas };

  constructor(
    private readonly describe: (target: Target) => string,
    inspect: (target: Target | undefined) => void,
  ) {
    this.zoom
      .scaleExtent([0.5, DEEPEST_ZOOM])
      .clickDistance(4)
      .filter((event: Event) => this.takesGesture(event))
      .on("zoom", () => this.follow());
    this.selection.call(this.zoom).on("dblclick.zoom", null);
    this.canvas.onclick = (event) => inspect(this.targetOf(event));
    this.canvas.onmousemove = (event) => this.hover(event);
    this.canvas.onmouseleave = () => this.highlight(undefined);
    this.bindMoves();
    new ResizeObserver(() => this.repaint()).observe(this.canvas);
  }

  show(drawing: Drawing | undefined, marks: Marks | undefined): void {
    if (drawing?.network !== this.drawing?.network) {
      this.drawing = drawing && { ...drawing, twoWay: twoWayArcs(drawing.network) };
      this.scene = undefined;
      this.painted = undefined;
      this.highlight(undefined);
      this.zoom.transform(this.selection, zoomIdentity);
    }
    this.marks = marks;
    if (this.highlighted) this.tip.textContent = this.describe(this.highlighted);
    this.repaint();
  }

  highlight(target: Target | undefined): void {
    this.highlighted = target;
    this.tip.hidden = true;
    this.paintOverlay();
  }

  /** Outlines something until something else is selected. */
  select(target: Target | undefined): void {
    this.selected = target;
    this.paintOverlay();
  }

  /** Brings a node or an edge into view, and zooms in if it is too small to see. */
  zoomTo(target: Target): void {
    if (!this.scene) return;
    const { points, network } = this.scene;
    const { kind, index } = target;
    const edge =
      kind === "edge"
        ? network.edges[index]
        : network.edges.find(({ source, target: end }) => source === index || end === index);
    if (!edge) return this.reveal(target);
    const [from, to] = [points[edge.source], points[edge.target]];
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    if (length > CLEAR_LENGTH / 2 || length === 0) return this.reveal(target);
    const { transform } = this.painted!;
    this.zoom.scaleTo(this.selection, (transform.k * CLEAR_LENGTH) / length);
    this.zoom.translateTo(this.selection, ...transform.invert([from[0], from[1]]));
  }

  /** Pans to a node or an edge that zooming has left outside the picture. */
  reveal({ kind, index }: Target): void {
    if (!this.scene) return;
    const { points, network } = this.scene;
    const [x, y] = points[kind === "node" ? index : network.edges[index].source];
    if (x > 0 && x < this.canvas.clientWidth && y > 0 && y < this.canvas.clientHeight) return;
    this.zoom.translateTo(this.selection, ...this.painted!.transform.invert([x, y]));
  }

  /** The wheel and a single finger scroll the page until the user has turned to the picture. */
  private takesGesture(event: Event): boolean {
    if (event instanceof WheelEvent) return event.ctrlKey || document.activeElement === this.canvas;
    if (event instanceof MouseEvent) return event.button === 0;
    return (event as TouchEvent).touches.length > 1 || zoomTransform(this.canvas).k > 1;
  }

  private bindMoves(): void {
    const scale = (factor: number) => () => this.zoom.scaleBy(this.selection, factor);
    const pan = (right: number, down: number) => () => {
      const step = -PAN_STEP / zoomTransform(this.canvas).k;
      this.zoom.translateBy(this.selection, right * step, down * step);
    };
    const showAll = (): void => this.zoom.transform(this.selection, zoomIdentity);
    byId("zoom-in").onclick = scale(ZOOM_STEP);
    byId("zoom-out").onclick = scale(1 / ZOOM_STEP);
    byId("zoom-fit").onclick = showAll;
    const moves: Partial<Record<string, () => void>> = {
      "+": scale(ZOOM_STEP),
      "=": scale(ZOOM_STEP),
      "-": scale(1 / ZOOM_STEP),
      "0": showAll,
      ArrowLeft: pan(-1, 0),
      ArrowRight: pan(1, 0),
      ArrowUp: pan(0, -1),
      ArrowDown: pan(0, 1),
    };
    this.canvas.onkeydown = (event) => {
      const move = moves[event.key];
      if (!move || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      move();
    };
  }

  private targetOf(event: MouseEvent): Target | undefined {
    return this.scene && targetAt(this.scene, pointer(event, this.canvas));
  }

  private hover(event: MouseEvent): void {
    const target = event.buttons ? undefined : this.targetOf(event);
    this.highlight(target);
    this.canvas.style.cursor = target ? "pointer" : "";
    if (!target) return;
    const { tip, canvas } = this;
    tip.textContent = this.describe(target);
    tip.hidden = false;
    const [x, y] = pointer(event, canvas);
    const left = Math.min(x + 14, canvas.clientWidth - tip.offsetWidth - 4);
    const top = y < canvas.clientHeight / 2 ? y + 18 : y - tip.offsetHeight - 12;
    tip.style.translate = `${Math.max(4, left)}px ${top}px`;
  }

  /** Follows a gesture. A large network is stretched meanwhile, and painted once the gesture rests. */
  private follow(): void {
    const { canvas, painted } = this;
    if (!painted?.copy) return this.repaint();
    const now = zoomTransform(canvas);
    const [left, top] = now.apply(painted.transform.invert([0, 0]));
    const scale = now.k / painted.transform.k;
    freshPen(byId("highlight"));
    freshPen(canvas).drawImage(
      painted.copy,
      left,
      top,
      scale * canvas.clientWidth,
      scale * canvas.clientHeight,
    );
    this.repaint();
  }

  private repaint(): void {
    cancelAnimationFrame(this.frame);
    clearTimeout(this.pause);
    // Results come in quick succession, and a large network is painted once for all of them.
    if (this.painted?.copy) this.pause = setTimeout(() => this.paint(), GESTURE_PAUSE);
    else this.frame = requestAnimationFrame(() => this.paint());
  }

  private paint(): void {
    const { canvas, drawing, marks } = this;
    const pen = freshPen(canvas);
    const { clientWidth: width, clientHeight: height } = canvas;
    if (!drawing || !marks || width === 0) return;
    const transform = zoomTransform(canvas);
    const points = fit(drawing.positions, width, height).map(([x, y]) => transform.apply([x, y]));
    // Nodes grow more slowly than the zoom, so that zooming parts them.
    const spacing = Math.sqrt(areaOf(points) / points.length) / transform.k ** 0.25;
    const radius = Math.max(1.2, Math.min(8, spacing / 10));
    const visible = visibleIn(drawing.network, points, width, height);
    this.scene = { ...drawing, points, radius, visible };
    paintNetwork(pen, this.scene, marks);
    this.paintOverlay();
    const isSlow = drawing.network.edges.length > MOST_EDGES_FOLLOWED;
    const copy = isSlow ? new OffscreenCanvas(canvas.width, canvas.height) : undefined;
    copy?.getContext("2d")!.drawImage(canvas, 0, 0);
    this.painted = { transform, copy };
  }

  private paintOverlay(): void {
    const pen = freshPen(byId("highlight"));
    for (const target of [this.selected, this.highlighted]) {
      if (this.scene && target) paintHighlight(pen, this.scene, target);
    }
  }
}
