import type { Network } from "@bilin/model";
import {
  geoAzimuthalEqualArea,
  geoCentroid,
  geoDistance,
  geoProjection,
  type GeoProjection,
} from "d3-geo";
import type { Position } from "./position.js";

/** Longitude and latitude are system 4326 in the EPSG registry, which tables of geometries name. */
const NAMES_DEGREES = /^lat(itude)?\b|srid.?4326/i;

/** Whether the file says that its coordinates are longitudes and latitudes, and all lie on the globe. */
export function isGeographic({ nodes, edges, file }: Network): boolean {
  const placed = nodes.filter(({ x, y }) => x !== undefined && y !== undefined);
  const columns = Object.keys({ ...placed[0]?.attributes, ...edges[0]?.attributes });
  return (
    (file.format === "geojson" || columns.some((name) => NAMES_DEGREES.test(name))) &&
    placed.every(({ x = 0, y = 0 }) => Math.abs(x) <= 360 && Math.abs(y) <= 90)
  );
}

/** Each node's coordinates, if the file gives them. */
export function placesOf({ nodes }: Network): (Position | undefined)[] {
  return nodes.map(({ x = NaN, y = NaN }) =>
    Number.isFinite(x) && Number.isFinite(y) ? { x, y } : undefined,
  );
}

/** Kavrayskiy's seventh projection of the world: x = 1.5 λ √(1/3 − (φ/π)²), y = φ. */
function kavrayskiy(λ: number, φ: number): [number, number] {
  return [1.5 * λ * Math.sqrt(1 / 3 - (φ / Math.PI) ** 2), φ];
}

/**
 * The projection for these longitudes and latitudes, for a globe of radius 1, with y pointing down.
 * Places that fit on one hemisphere get Lambert's equal-area projection about their centre, which
 * also spans the date line. Others get a map of the world.
 */
export function projectionFor(places: readonly (Position | undefined)[]): GeoProjection {
  const coordinates = places
    .filter((place) => place !== undefined)
    .map(({ x, y }): [number, number] => [x, y]);
  const centre = geoCentroid({ type: "MultiPoint", coordinates });
  const projection = coordinates.every((place) => geoDistance(place, centre) < Math.PI / 2)
    ? geoAzimuthalEqualArea().rotate([-centre[0], -centre[1]])
    : geoProjection(kavrayskiy);
  return projection.scale(1).translate([0, 0]);
}

/** Longitudes and latitudes on a plane, with y pointing up. */
export function project(places: readonly (Position | undefined)[]): (Position | undefined)[] {
  const projection = projectionFor(places);
  return places.map((place) => {
    const point = place && projection([place.x, place.y]);
    return point ? { x: point[0], y: -point[1] } : undefined;
  });
}
