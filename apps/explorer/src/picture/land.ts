import { baseMap, mapColours, mapCredit, type Extent } from "@bilin/report/internal/map";
import { byId } from "../dom.js";
import type { Scene } from "./scene.js";

/** Paints land and borders, if the nodes have places on Earth. */
export function paintLand(pen: CanvasRenderingContext2D, { network, points }: Scene): void {
  const { clientWidth: width, clientHeight: height } = pen.canvas;
  const corners: Extent = [
    [-2, -2],
    [width + 2, height + 2],
  ];
  const map = baseMap(
    network,
    points.map(([x, y]) => ({ x, y })),
    corners,
  );
  byId("map-credit").textContent = map ? mapCredit : "";
  if (!map) return;
  const land = new Path2D(map.land);
  pen.fillStyle = mapColours.sea;
  pen.fillRect(0, 0, width, height);
  pen.fillStyle = mapColours.land;
  pen.fill(land);
  pen.strokeStyle = mapColours.border;
  pen.lineWidth = 0.7;
  pen.stroke(land);
  pen.stroke(new Path2D(map.borders));
}
