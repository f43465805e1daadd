/** An edge's course on the map is kept as a column in well-known text (WKT), as GIS tables have it. */

export type Point = readonly [x: number, y: number];

/** A line through two or more points. */
export type Line = readonly Point[];

export function wellKnownText(lines: readonly Line[]): string {
  const parts = lines.map((line) => `(${line.map(([x, y]) => `${x} ${y}`).join(", ")})`);
  return parts.length === 1 ? `LINESTRING ${parts[0]}` : `MULTILINESTRING (${parts.join(", ")})`;
}

/** The lines of a LINESTRING or a MULTILINESTRING, without heights. Any other value has none. */
export function linesIn(value: unknown): Line[] {
  if (typeof value !== "string" || !/^(?:SRID=\d+;)?(?:MULTI)?LINESTRING\b/i.test(value)) return [];
  const pointOf = (text: string): Point => {
    const [x, y] = text.trim().split(/\s+/).map(Number);
    return [x, y];
  };
  const lines = [...value.matchAll(/\(([^()]+)\)/g)].map((part) => part[1].split(",").map(pointOf));
  return lines.every((line) => line.length > 1 && line.flat().every(Number.isFinite)) ? lines : [];
}
