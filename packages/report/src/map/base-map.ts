// The entry `@bilin/report/internal/map`: land and borders to draw under a network. The atlas is
// 750 kB of data, so a page that must start quickly imports this entry only when it has a map.
import type { Network } from "@bilin/model";
import { geoPath, type GeoContext, type GeoPermissibleObjects, type GeoProjection } from "d3-geo";
import { feature, mesh } from "topojson-client";
import atlas from "world-atlas/countries-50m.json" with { type: "json" };
import { boundingBox, type Position } from "../layout/position.js";
import { isGeographic, placesOf, projectionFor } from "../layout/projection.js";

/** The data of two SVG paths, which `Path2D` takes too. */
export interface BaseMap {
  readonly land: string;
  readonly borders: string;
}

/** A rectangle in pixels, with y pointing down. */
export type Extent = [topLeft: [number, number], bottomRight: [number, number]];

export const mapColours = { sea: "#e8f0f6", land: "#faf9f5", border: "#b9bfc6" } as const;

export const mapCredit = "Land and borders: Natural Earth (public domain).";

/** The atlas is off by a few kilometres, which would mislead on a map narrower than this. */
const NARROWEST_KM = 50;
const EARTH_RADIUS_KM = 6371;

/** Writes a path in steps of whole units of `grain`, leaving out the points too close to show. */
class PathWriter implements GeoContext {
  private readonly parts: string[] = [];
  private start = "";
  private x = 0;
  private y = 0;

  constructor(private readonly grain: number) {}

  moveTo(x: number, y: number): void {
    [this.x, this.y] = [Math.round(x / this.grain), Math.round(y / this.grain)];
    this.start = `M${this.pixels(this.x)} ${this.pixels(this.y)}l`;
  }

  lineTo(x: number, y: number): void {
    const [dx, dy] = [Math.round(x / this.grain) - this.x, Math.round(y / this.grain) - this.y];
    if (Math.abs(dx) + Math.abs(dy) < 3) return;
    this.parts.push(`${this.start || " "}${this.pixels(dx)} ${this.pixels(dy)}`);
    [this.start, this.x, this.y] = ["", this.x + dx, this.y + dy];
  }

  closePath(): void {
    if (!this.start) this.parts.push("z");
  }

  // An atlas has no points, so these two are never called.
  beginPath(): void {}
  arc(): void {}

  toString(): string {
    return this.parts.join("").replaceAll(" -", "-");
  }

  private pixels(units: number): number {
    return Number((units * this.grain).toFixed(3));
  }
}

/** The projection that takes each place to its point, if `points` are a scaled copy of the layout. */
function fitted(
  places: readonly (Position | undefined)[],
  points: readonly Position[],
): GeoProjection | undefined {
  const projection = projectionFor(places);
  const pairs = places.flatMap((place, node) => {
    const onPlane = place && projection([place.x, place.y]);
    return onPlane ? [{ from: { x: onPlane[0], y: onPlane[1] }, to: points[node] }] : [];
  });
  const plane = boundingBox(pairs.map(({ from }) => from));
  const drawn = boundingBox(pairs.map(({ to }) => to));
  const span = Math.max(plane.width, plane.height);
  if (!(span * EARTH_RADIUS_KM >= NARROWEST_KM)) return undefined;
  const scale = Math.max(drawn.width, drawn.height) / span;
  const [left, top] = [drawn.left - scale * plane.left, drawn.bottom - scale * plane.bottom];
  const isCopy = pairs.every(
    ({ from, to }) =>
      Math.hypot(left + scale * from.x - to.x, top + scale * from.y - to.y) < 1e-3 * scale * span,
  );
  return isCopy ? projection.scale(scale).translate([left, top]) : undefined;
}

/**
 * The land and borders within `extent`, for a network whose nodes are drawn at `points`, in pixels
 * with y pointing down. Details finer than `grain` pixels are left out.
 *
 * Undefined unless the file gives longitudes and latitudes, they span 50 km or more, and `points`
 * are those of `layoutNetwork`, moved and scaled.
 */
export function baseMap(
  network: Network,
  points: readonly Position[],
  extent: Extent,
  grain = 0.5,
): BaseMap | undefined {
  const projection = isGeographic(network) && fitted(placesOf(network), points);
  if (!projection) return undefined;
  const draw = (shape: GeoPermissibleObjects): string => {
    const writer = new PathWriter(grain);
    geoPath(projection.clipExtent(extent), writer)(shape);
    return writer.toString();
  };
  const { land, countries } = atlas.objects;
  return {
    land: draw(feature(atlas, land)),
    borders: draw(mesh(atlas, countries, (a, b) => a !== b)),
  };
}
