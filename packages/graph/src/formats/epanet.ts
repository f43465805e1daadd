import { counted, quote, quoteSome } from "@bilin/model/text";
import { checkLimit } from "../limits.js";
import type { Draft } from "../read/draft.js";
import { wellKnownText, type Point } from "../read/geometry.js";
import { eachLine, splitWords } from "../read/lines.js";
import { plainNumber } from "../read/numbers.js";

/** The sections that list nodes or links, by their first letters, with the columns that follow the ids. */
const nodeSections = new Map([
  ["JUNC", { type: "junction", columns: ["elevation", "demand"] }],
  ["RESE", { type: "reservoir", columns: ["head"] }],
  ["TANK", { type: "tank", columns: ["elevation"] }],
]);
const linkSections = new Map([
  ["PIPE", { type: "pipe", columns: ["length", "diameter", "roughness"] }],
  ["PUMP", { type: "pump", columns: [] }],
  ["VALV", { type: "valve", columns: ["diameter"] }],
]);

type Visit = (section: string, words: string[], line: number) => void;

/**
 * Calls `visit` for each line of data, with the first four letters of its section, which are all that
 * older files agree on. A semicolon starts a comment.
 */
function eachRecord(text: string, draft: Draft, visit: Visit): void {
  let section = "";
  for (const [whole, line] of eachLine(text)) {
    const content = whole.split(";", 1)[0].trim();
    if (content[0] === "[") section = /^\[(\w{0,4})/.exec(content)?.[1].toUpperCase() ?? "";
    else if (content !== "") visit(section, splitWords(content, draft.name), line);
    if (section === "END") return;
  }
}

interface Link {
  readonly section: string;
  /** Its id, its two nodes and its values. */
  readonly words: readonly string[];
  readonly line: number;
  isClosed: boolean;
  /** Whether a pattern, a control or a rule may open it. */
  isControlled: boolean;
  readonly bends: Point[];
}

function readLink(section: string, words: readonly string[], line: number, draft: Draft): Link {
  if (words.length < 3) {
    throw draft.fault(
      line,
      `the link ${quote(words[0])} has no two nodes. Write them after its id.`,
    );
  }
  const values = words.slice(3).join(" ");
  const isPump = section === "PUMP";
  const isClosed = isPump ? /\bspeed 0*\.?0*(?: |$)/i.test(values) : /\bclosed$/i.test(values);
  return {
    section,
    words,
    line,
    isClosed,
    isControlled: isPump && /\bpatt/i.test(values),
    bends: [],
  };
}

/** Whether an id lies in a range of ids: by number if both bounds are numbers, and otherwise as text. */
function isInRange(id: string, first: string, last: string): boolean {
  const [number, low, high] = [id, first, last].map((text) => parseInt(text, 10));
  return low > 0 && high > 0 ? low <= number && number <= high : first <= id && id <= last;
}

/** A status is a word or a setting. The setting of a pump is its speed, and that of a pipe means nothing. */
function setStatus(link: Link, status: string): void {
  const setting = plainNumber(status);
  if (Number.isNaN(setting)) link.isClosed = /^closed/i.test(status);
  else if (link.section !== "PIPE") link.isClosed = link.section === "PUMP" && setting === 0;
}

/** Applies the sections that say more about links. */
function describeLinks(text: string, links: readonly Link[], draft: Draft): void {
  const byId = new Map(links.map((link) => [link.words[0], link]));
  const control = (id: string, value = ""): void => {
    const link = byId.get(id);
    if (link && !/^closed/i.test(value)) link.isControlled = true;
  };
  let isAction = false;
  eachRecord(text, draft, (section, words) => {
    const [first, second = ""] = words;
    if (section === "STAT" && words.length > 2) {
      draft.spend(links.length);
      const named = links.filter((link) => isInRange(link.words[0], first, second));
      for (const link of named) setStatus(link, words[2]);
    } else if (section === "STAT" && byId.has(first)) setStatus(byId.get(first)!, second);
    else if (section === "CONT") control(second, words[2]);
    else if (section === "VERT")
      byId.get(first)?.bends.push([plainNumber(second), plainNumber(words[2] ?? "")]);
    else if (section === "RULE") {
      // A rule's conditions come before THEN, and change nothing.
      if (!/^(?:and|or)$/i.test(first)) isAction = /^(?:then|else)$/i.test(first);
      if (isAction) control(words[2], words[5]);
    }
  });
}

/** Applies the sections that say more about nodes, and returns the nodes' places. */
function describeNodes(text: string, draft: Draft): Map<number, Point> {
  const places = new Map<number, Point>();
  const demands = new Map<number, number>();
  eachRecord(text, draft, (section, [id, first = "", second = ""]) => {
    const node = draft.indexOf(id);
    if (node === undefined) return;
    if (section === "COOR") places.set(node, [plainNumber(first), plainNumber(second)]);
    // The categories of this section together replace a junction's own demand.
    if (section === "DEMA") demands.set(node, (demands.get(node) ?? 0) + plainNumber(first));
  });
  for (const [node, demand] of demands) draft.nodeValues.set(node, "demand", demand);
  for (const [node, [x, y]] of places) draft.nodeValues.setAll(node, { x, y });
  return places;
}

function addLink(
  { section, words, line, bends }: Link,
  places: Map<number, Point>,
  draft: Draft,
): void {
  const [id, from, to, ...values] = words;
  const { type, columns } = linkSections.get(section)!;
  const [source, target] = [draft.node(from, line), draft.node(to, line)];
  const edge = draft.edge(source, target, false, line);
  draft.edgeValues.setAll(edge, { id, type });
  columns.forEach((name, column) => draft.edgeValues.set(edge, name, values[column]));
  const [start, end] = [places.get(source), places.get(target)];
  if (bends.length > 0 && start && end) {
    draft.edgeValues.set(edge, "geometry", wellKnownText([[start, ...bends, end]]));
  }
}

/** Reads an EPANET water network. Its pipes, pumps and valves are undirected edges of weight 1. */
export function readEpanet(text: string, draft: Draft): void {
  const links: Link[] = [];
  // The sections may come in any order, so each pass takes those that the next one needs.
  eachRecord(text, draft, (section, words, line) => {
    if (section === "COND") {
      throw draft.fault(0, "it is a SWMM model, which is not read. Export its conduits as CSV.");
    }
    if (linkSections.has(section)) links.push(readLink(section, words, line, draft));
    checkLimit("edges", links.length, draft.name);
    const kind = nodeSections.get(section);
    if (!kind) return;
    const node = draft.declare(words[0], line);
    draft.nodeValues.set(node, "type", kind.type);
    kind.columns.forEach((name, column) => draft.nodeValues.set(node, name, words[column + 1]));
  });
  describeLinks(text, links, draft);
  const places = describeNodes(text, draft);
  const isIdle = ({ isClosed, isControlled }: Link): boolean => isClosed && !isControlled;
  for (const link of links) if (!isIdle(link)) addLink(link, places, draft);
  const leftOut = links.filter(isIdle).map(({ words }) => words[0]);
  if (leftOut.length > 0) {
    const closed = counted(leftOut.length, "closed link");
    draft.note(`Left out ${closed} that no control opens: ${quoteSome(leftOut, 3)}.`);
  }
  draft.note(
    "Only the layout of a water network is read: the model has no heads, pumping or friction.",
  );
}
