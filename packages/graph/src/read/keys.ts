/** An attribute's or column's name without case, spacing or a unit in brackets. */
export function keyOf(name: string): string {
  return name.toLowerCase().replace(/\([^()]*\)|\[[^[\]]*\]|[^\p{L}\p{N}]/gu, "") || name;
}

/** The usual names of a weight, best first. */
export const weightKeys = ["weight", "weights", "edgeweight", "value", "count"];
export const edgeKeys = [...weightKeys, "noise", "cost"];
export const labelKeys = ["label", "name"];
export const xKeys = ["longitude", "lon", "lng", "long", "x"];
export const yKeys = ["latitude", "lat", "y"];
export const nodeKeys = [...labelKeys, "decay", ...xKeys, ...yKeys];
