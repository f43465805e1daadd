/** GeoJSON (RFC 7946), with a line for each edge or a point for each node. */
import { InputError } from "@bilin/lyapunov";
import type { Network, NetworkEdge, NetworkNode } from "@bilin/model";
import { counted, safeJson } from "@bilin/model/text";
import { linesIn, type Line, type Point } from "../read/geometry.js";
import { cellText } from "./csv.js";
import { attributeNames, isPresent, valuesOf, type Annotated, type Field } from "./fields.js";
import { jsonList } from "./json.js";
import { edgeTable } from "./tables.js";

function pointOf({ x, y }: NetworkNode): Point | undefined {
  return x === undefined || y === undefined ? undefined : [x, y];
}

/** The column in which the file gives its edges' courses. */
function courseColumn({ edges }: Network): string | undefined {
  const sample = edges.slice(0, 1000);
  return attributeNames(sample).find((name) =>
    sample.some((edge) => linesIn(valuesOf(edge, name)[0]).length > 0),
  );
}

/** Each edge's own course, or else the straight line between its ends, or else no line. */
function coursesOf(network: Network): Line[][] {
  const column = courseColumn(network);
  return network.edges.map((edge: NetworkEdge) => {
    const own = column === undefined ? [] : valuesOf(edge, column).flatMap(linesIn);
    const [from, to] = [pointOf(network.nodes[edge.source]), pointOf(network.nodes[edge.target])];
    return own.length === 0 && from && to ? [[from, to]] : own;
  });
}

/** Throws `InputError` if nothing would show on a map. Otherwise it says what may look wrong there. */
export function mapNotes(network: Network, of: "edge" | "node"): string[] {
  const places =
    of === "edge"
      ? coursesOf(network).map((lines) => lines[0]?.[0])
      : network.nodes.map((node) => pointOf(node));
  const known = places.filter((point) => point !== undefined);
  if (known.length === 0) {
    throw new InputError(
      "bad-format",
      `${network.name} has no coordinates, so it cannot be written as GeoJSON. ` +
        "Add them with `nodes`, from a table with the columns id, longitude and latitude.",
    );
  }
  const notes = [];
  if (known.length < places.length) {
    const unplaced = counted(places.length - known.length, of);
    notes.push(`The GeoJSON has ${unplaced} without coordinates, which a map will not show.`);
  }
  if (!network.crs && known.some(([x, y]) => Math.abs(x) > 360 || Math.abs(y) > 90)) {
    notes.push(
      "The coordinates are no longitudes and latitudes, which GeoJSON assumes. " +
        "Set the layer's coordinate system in your GIS.",
    );
  }
  return notes;
}

function featureCollection(
  geometries: readonly (object | null)[],
  table: readonly Field[],
  crs: string | undefined,
): string {
  const features = geometries.map((geometry, row) => {
    const properties = table.map(([name, { [row]: value }]) => {
      const shown = typeof value === "string" ? cellText(value) : value;
      return [cellText(name), isPresent(shown) ? shown : null] as const;
    });
    return { type: "Feature", properties: Object.fromEntries(properties), geometry };
  });
  const system = crs ? `  "crs": ${safeJson({ type: "name", properties: { name: crs } })},\n` : "";
  return `{\n  "type": "FeatureCollection",\n${system}  "features": ${jsonList(features)}\n}\n`;
}

export function writeEdgeFeatures(annotated: Annotated): string {
  const { network } = annotated;
  const courses = coursesOf(network);
  // A GIS layer has one type of geometry.
  const isMulti = courses.some((lines) => lines.length > 1);
  const geometries = courses.map((lines) => {
    if (lines.length === 0) return null;
    if (isMulti) return { type: "MultiLineString", coordinates: lines };
    return { type: "LineString", coordinates: lines[0] };
  });
  const column = courseColumn(network);
  const table = edgeTable(annotated).filter(([name]) => name !== column);
  return featureCollection(geometries, table, network.crs);
}

export function writeNodeFeatures(
  { nodes, crs }: Pick<Network, "nodes" | "crs">,
  table: readonly Field[],
): string {
  const points = nodes.map(pointOf);
  const geometries = points.map((coordinates) =>
    coordinates ? { type: "Point", coordinates } : null,
  );
  return featureCollection(geometries, table, crs);
}
