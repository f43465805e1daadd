/** Reads the features of GeoJSON, or of ArcGIS's JSON. Each line is a row of a table of edges. */
import { counted } from "@bilin/model/text";
import type { Draft } from "../read/draft.js";
import { wellKnownText, type Line, type Point } from "../read/geometry.js";
import { plainNumber } from "../read/numbers.js";
import { pointId } from "../tables/courses.js";
import { readEdgeTable } from "../tables/edge-table.js";
import { addRow, type Table } from "../tables/table.js";
import { featuresIn, isObject, parseJson, type JsonObject } from "./json-text.js";

interface Feature {
  /** Its place in the file, from 1. */
  readonly number: number;
  readonly properties: JsonObject;
  readonly lines: readonly Line[];
  readonly point?: Point;
  /** Whether it has no geometry at all, as an edge whose place is unknown. */
  readonly isBare: boolean;
}

function readFeature(item: unknown, number: number, draft: Draft): Feature {
  const { id, properties, attributes, geometry } = isObject(item) ? item : ({} as JsonObject);
  const { type, coordinates, paths } = isObject(geometry) ? geometry : ({} as JsonObject);
  const faulty = (): Error =>
    draft.fault(
      number,
      "its coordinates are faulty. Give a line two or more points, each as [x, y].",
    );
  const listOf = (value: unknown): unknown[] => {
    if (Array.isArray(value)) return value;
    throw faulty();
  };
  const pointOf = (value: unknown): Point => {
    const [x, y] = listOf(value).map((coordinate) => plainNumber(cellOf(coordinate)));
    if (Number.isFinite(x) && Number.isFinite(y)) return [x, y];
    throw faulty();
  };
  let parts: unknown = paths ?? [];
  if (type === "LineString") parts = [coordinates];
  if (type === "MultiLineString") parts = coordinates;
  const lines = listOf(parts).map((part) => listOf(part).map(pointOf));
  const own = properties ?? attributes;
  return {
    number,
    properties: { ...(id !== undefined && { id }), ...(isObject(own) && own) },
    lines: lines.filter((line) => line.length > 1),
    point: type === "Point" && listOf(coordinates).length > 0 ? pointOf(coordinates) : undefined,
    isBare: !isObject(geometry),
  };
}

function cellOf(value: unknown): string {
  return typeof value === "string" ? value : (JSON.stringify(value ?? undefined) ?? "");
}

function readLines(features: readonly Feature[], draft: Draft): void {
  const keys = new Set(features.flatMap(({ properties }) => Object.keys(properties)));
  keys.delete("geometry");
  const names = [...keys];
  draft.spend(names.length * features.length);
  const table: Table = { rows: [], lines: [], comments: [] };
  for (const { number, properties, lines } of features) {
    const cells = names.map((name) =>
      Object.hasOwn(properties, name) ? cellOf(properties[name]) : "",
    );
    addRow(table, [...cells, lines.length > 0 ? wellKnownText(lines) : ""], number);
  }
  readEdgeTable({ ...table, header: [...names, "geometry"] }, draft);
}

/** Gives the nodes the properties of the points that stand for them: by a shared id, or by their place. */
function describeNodes(points: readonly Feature[], draft: Draft): void {
  const byPlace = points.map(({ point }) => draft.indexOf(pointId(point!)));
  const keys = Object.keys(points[0].properties).slice(0, 100);
  const byKey = keys.map((key) =>
    points.map(({ properties }) => draft.indexOf(cellOf(properties[key]))),
  );
  const found = (nodes: readonly unknown[]): number => new Set([undefined, ...nodes]).size - 1;
  const nodes = [byPlace, ...byKey].reduce((best, other) =>
    found(other) > found(best) ? other : best,
  );
  const idKey = keys[byKey.indexOf(nodes)];
  points.forEach(({ properties, point = [] }, position) => {
    const node = nodes[position];
    if (node === undefined) return;
    // The lines call their ends by this key, so another must not rename them.
    draft.nodeValues.setAll(node, { ...properties, x: point[0], y: point[1] }, [idKey]);
  });
  const others = nodes.filter((node) => node === undefined).length;
  if (others > 0) draft.note(`Skipped ${counted(others, "point")} at which no line ends.`);
}

/** The coordinate system that GeoJSON named before RFC 7946, and that GIS programs still write. */
function systemName(document: unknown): unknown {
  const crs = isObject(document) ? document.crs : undefined;
  return isObject(crs) && isObject(crs.properties) ? crs.properties.name : undefined;
}

export function readFeatures(document: unknown, draft: Draft): void {
  const items = featuresIn(document);
  if (!items) {
    throw draft.fault(
      0,
      "this JSON has no features. Save the layer as GeoJSON, or leave `format` out.",
    );
  }
  const crs = systemName(document);
  if (typeof crs === "string") draft.amend = (network) => ({ ...network, crs });
  draft.format = "geojson";
  draft.place = (number) => (number > 0 ? `${draft.name}, feature ${number}` : draft.name);
  const features = items.map((item, index) => readFeature(item, index + 1, draft));
  const edges = features.filter(({ lines, isBare }) => lines.length > 0 || isBare);
  const points = features.filter(({ point }) => point);
  if (edges.length === 0) {
    throw draft.fault(
      0,
      "this GeoJSON has no lines, and so no edges. Give the layer of the lines.",
    );
  }
  readLines(edges, draft);
  if (points.length > 0) describeNodes(points, draft);
  const others = features.length - edges.length - points.length;
  if (others > 0)
    draft.note(`Skipped ${counted(others, "feature")}, such as areas, for being no line or point.`);
}

export function readGeoJson(text: string, draft: Draft): void {
  readFeatures(parseJson(text, draft), draft);
}
