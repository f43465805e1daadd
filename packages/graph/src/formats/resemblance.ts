/** Tests for the formats whose files carry no keyword, and would otherwise pass for tables. */
import type { Head } from "./format.js";

/** The lines of a head, without the last if that may be cut off. */
function linesOf(text: string, { isWhole }: Head): string[] {
  const lines = text.split("\n");
  return isWhole ? lines : lines.slice(0, -1);
}

function wordsIn(line: string): string[] {
  return line.split(/\s+/).filter(Boolean);
}

/** SIF as Cytoscape writes it: every line has one of its usual relations in the middle. */
export function resemblesSif({ body }: Head): boolean {
  const relation = /^(?:pp|pd|pr|rc|cr|gl|pm|mp|activates|inhibits|interacts[ -]with)$/i;
  const rows = body
    .split("\n", 20)
    .map((line) => line.trim().split(/\t/.test(line) ? /\t+/ : / +/));
  const full = rows.slice(0, -1).filter((cells) => cells.length > 1);
  return full.length > 0 && full.every((cells) => cells.length > 2 && relation.test(cells[1]));
}

/** A list of nodes, a line with # alone, and then edges between those nodes. */
export function resemblesTgf(head: Head): boolean {
  const rows = linesOf(head.body, head)
    .map(wordsIn)
    .filter((words) => words.length > 0);
  const divider = rows.findIndex((words) => words.join() === "#");
  const ids = new Set(rows.slice(0, Math.max(0, divider)).map(([id]) => id));
  const edges = rows.slice(divider + 1);
  const linksNodes = ([source, target]: string[]): boolean => ids.has(source) && ids.has(target);
  return divider > 1 && ids.size === divider && edges.length > 0 && edges.every(linksNodes);
}

/** The first line of a METIS file, which says what each of the other lines holds. */
export interface MetisHeader {
  readonly nodes: number;
  readonly edges: number;
  /** How many numbers about the node itself come before its neighbours. */
  readonly skipped: number;
  /** 2 where a weight follows each neighbour, and otherwise 1. */
  readonly stride: number;
}

export function metisHeader(line: string): MetisHeader | undefined {
  const match = /^(\d+)\s+(\d+)(?:\s+([01]{1,3})(?:\s+(\d+))?)?$/.exec(line.trim());
  if (!match) return undefined;
  const [, nodes, edges, code = "", nodeWeights = "1"] = match;
  const [hasSize, hasNodeWeights, hasEdgeWeights] = [...code.padStart(3, "0")].map(Number);
  const skipped = hasSize + hasNodeWeights * Math.max(1, Number(nodeWeights));
  return { nodes: Number(nodes), edges: Number(edges), skipped, stride: 1 + hasEdgeWeights };
}

function metisLines(head: Head): [MetisHeader | undefined, string[]] {
  const firstLine = head.body.slice(0, head.body.indexOf("\n"));
  const header = metisHeader(firstLine);
  const lines = header ? linesOf(head.body, head).slice(1) : [];
  return [header, lines.filter((line) => !line.startsWith("%"))];
}

/** Counts in the first line, and then line i lists j exactly if line j lists i. */
export function resemblesMetis(head: Head): boolean {
  const [header, lines] = metisLines(head);
  if (!header || lines.slice(header.nodes).some((line) => line.trim() !== "")) return false;
  const neighbours = lines.map((line) => {
    const words = wordsIn(line).slice(header.skipped);
    return new Set(words.filter((_, at) => at % header.stride === 0).map(Number));
  });
  const arcs = neighbours.flatMap((targets, line) => [...targets].map((it) => [line + 1, it]));
  if (head.isWhole && arcs.length !== 2 * header.edges) return false;
  const checkable = arcs.filter(([, target]) => head.isWhole || target <= lines.length);
  return (
    checkable.length > 3 &&
    checkable.every(([source, target]) => source !== target && neighbours[target - 1]?.has(source))
  );
}

/** Edge lists go by .graph too, but their lines are all of one length. */
export function confirmsMetis(head: Head): boolean {
  const [header, lines] = metisLines(head);
  const lengths = new Set(lines.map((line) => wordsIn(line).length).filter(Boolean));
  const isEdgeList = lengths.size === 1 && (lengths.has(2) || lengths.has(3));
  return header !== undefined && (!isEdgeList || resemblesMetis(head));
}
