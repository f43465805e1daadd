import type { Network } from "@bilin/model";
import type { Position } from "./position.js";

const radians = Math.PI / 180;

/** Whether the nodes' coordinates came from a column of latitudes, and all lie on the globe. */
export function isGeographic({ nodes }: Network): boolean {
  const placed = nodes.filter(({ x, y }) => x !== undefined && y !== undefined);
  const columns = Object.keys(placed[0]?.attributes ?? {});
  return (
    columns.some((name) => /^lat(itude)?\b/i.test(name)) &&
    placed.every(({ x = 0, y = 0 }) => Math.abs(x) <= 360 && Math.abs(y) <= 90)
  );
}

/** The direction, in radians, of the sum of the places' unit vectors. */
function centreOf(places: readonly Position[]): { longitude: number; latitude: number } {
  let [toGreenwich, toEast, toNorth] = [0, 0, 0];
  for (const { x, y } of places) {
    toGreenwich += Math.cos(y * radians) * Math.cos(x * radians);
    toEast += Math.cos(y * radians) * Math.sin(x * radians);
    toNorth += Math.sin(y * radians);
  }
  return {
    longitude: Math.atan2(toEast, toGreenwich),
    latitude: Math.atan2(toNorth, Math.hypot(toGreenwich, toEast)),
  };
}

/** Kavrayskiy's seventh projection of the world: x = 1.5 λ √(1/3 − (φ/π)²), y = φ. */
function onWorldMap({ x, y }: Position): Position {
  const λ = (x > 180 ? x - 360 : x) * radians;
  const φ = y * radians;
  return { x: 1.5 * λ * Math.sqrt(1 / 3 - (φ / Math.PI) ** 2), y: φ };
}

/**
 * Longitudes and latitudes on a plane. Places that fit on one hemisphere get Lambert's equal-area
 * projection about their centre, which also spans the date line. Others get a map of the world.
 */
export function project(places: readonly (Position | undefined)[]): (Position | undefined)[] {
  const given = places.filter((place) => place !== undefined);
  const { longitude: λ0, latitude: φ0 } = centreOf(given);
  // With c a place's angle from the centre, Lambert's projection scales the view from above the
  // centre by √(2 / (1 + cos c)).
  const cosineFromCentre = ({ x, y }: Position): number =>
    Math.sin(φ0) * Math.sin(y * radians) +
    Math.cos(φ0) * Math.cos(y * radians) * Math.cos(x * radians - λ0);
  const aboutCentre = (place: Position): Position => {
    const [λ, φ] = [place.x * radians - λ0, place.y * radians];
    const scale = Math.sqrt(2 / (1 + cosineFromCentre(place)));
    return {
      x: scale * Math.cos(φ) * Math.sin(λ),
      y: scale * (Math.cos(φ0) * Math.sin(φ) - Math.sin(φ0) * Math.cos(φ) * Math.cos(λ)),
    };
  };
  const projection = given.every((place) => cosineFromCentre(place) > 0) ? aboutCentre : onWorldMap;
  return places.map((place) => place && projection(place));
}
