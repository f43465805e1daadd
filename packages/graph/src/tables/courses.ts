/** Tables in which each row is a line on a map, given as well-known text (WKT). */
import { counted } from "@bilin/model/text";
import type { Draft } from "../read/draft.js";
import { linesIn, wellKnownText, type Line, type Point } from "../read/geometry.js";
import { describesEnds, findEnds, findPair } from "./names.js";
import type { Headed } from "./table.js";

/** The column that holds the lines, or -1. */
export function courseColumn({ header = [], rows }: Headed): number {
  const sample = rows.slice(0, 100);
  return header
    .slice(0, 1000)
    .findIndex((_, it) => sample.some((row) => linesIn(row[it]).length > 0));
}

/** A point as a node's id. Points that differ only by the rounding of a projection get the same. */
export function pointId(point: Point): string {
  return point.map((value) => Number(value.toPrecision(11))).join(" ");
}

function endsOf(lines: readonly Line[]): Point[] {
  return lines.length === 0 ? [] : [lines[0][0], lines[lines.length - 1].at(-1)!];
}

/** Whether two columns have the names of ends, and are filled. Streets have "from" and "to" for house numbers too. */
export function namesEnds({ header = [], rows }: Headed): boolean {
  const isFilled = (column: number): boolean => rows.every((row) => row[column]);
  const names = header.map((name, column) =>
    isFilled(column) && !/add?r?$|h(?:ouse)?n/i.test(name) ? name : "",
  );
  const stemOf = (name: string): string => name.replace(/^(?:from|start|source)/i, "");
  const usual = findEnds(names);
  if (usual && !describesEnds(stemOf(names[usual[0]]))) return true;
  const pair = findPair(names.filter((name) => name !== "" && !/left|right/i.test(name)));
  return pair !== undefined && !describesEnds(pair.stem);
}

/** Lines join only at their ends, so one that ends in the middle of another is not joined to it. */
function noteMissedJoints(lines: readonly Line[], draft: Draft): void {
  const ends = new Set(lines.flatMap((line) => endsOf([line]).map(pointId)));
  const missed = new Set(
    lines.flatMap((line) => line.slice(1, -1).map(pointId)).filter((id) => ends.has(id)),
  );
  if (missed.size === 0) return;
  draft.note(
    `At ${counted(missed.size, "point")} a line ends on the middle of another, and the two are not joined. ` +
      "If they should be, split the lines where they meet, as QGIS's Split with lines does.",
  );
}

/** One row for each line, with two more columns for the points at which it ends. */
export function withEndPoints(table: Headed, column: number, draft: Draft): Headed {
  const { header = [] } = table;
  const parts = table.rows.flatMap((row, index) =>
    linesIn(row[column]).map((line) => ({ line, index })),
  );
  draft.spend(parts.length * header.length);
  const rows = parts.map(({ line, index }) => [
    ...header.map((_, it) =>
      it === column ? wellKnownText([line]) : (table.rows[index][it] ?? ""),
    ),
    ...endsOf([line]).map(pointId),
  ]);
  const skipped = table.rows.length - new Set(parts.map(({ index }) => index)).size;
  if (skipped > 0) draft.note(`Skipped ${counted(skipped, "row")} without a line.`);
  draft.note(
    "The nodes are the points at which lines end. If columns name them, use `source` and `target`.",
  );
  noteMissedJoints(
    parts.map(({ line }) => line),
    draft,
  );
  const lines = parts.map(({ index }) => table.lines[index]);
  return { ...table, header: [...header, "source", "target"], rows, lines };
}

/**
 * Puts each node where its lines end. `courses` go by the draft's edges. A line may be drawn against
 * its row, which shows where the other lines of its nodes end at its opposite points.
 */
export function placeNodes(courses: readonly string[], draft: Draft): void {
  const edges = courses
    .map((course, edge) => ({
      nodes: [draft.sources[edge], draft.targets[edge]],
      points: endsOf(linesIn(course)),
    }))
    .filter(({ points }) => points.length > 0);
  const meetings = new Map<string, number>();
  const keyOf = (node: number, [x, y]: Point): string => `${node} ${x} ${y}`;
  for (const { nodes, points } of edges) {
    for (const key of nodes.flatMap((node) => points.map((point) => keyOf(node, point)))) {
      meetings.set(key, (meetings.get(key) ?? 0) + 1);
    }
  }
  const support = (nodes: readonly number[], points: readonly Point[]): number =>
    nodes.reduce((sum, node, end) => sum + (meetings.get(keyOf(node, points[end])) ?? 0), 0);
  for (const { nodes, points } of edges) {
    const turned = points.toReversed();
    const best = support(nodes, turned) > support(nodes, points) ? turned : points;
    nodes.forEach((node, end) => {
      draft.nodeValues.setField(node, "x", best[end][0]);
      draft.nodeValues.setField(node, "y", best[end][1]);
    });
  }
}
