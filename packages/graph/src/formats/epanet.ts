import { counted, quote, quoteSome } from "@bilin/model/text";
import { checkLimit } from "../limits.js";
import type { Draft } from "../read/draft.js";
import { eachLine, splitWords } from "../read/lines.js";

/** The sections that list nodes or links, each with the columns that follow the ids. */
const nodeSections = new Map([
  ["JUNCTIONS", ["elevation", "demand"]],
  ["RESERVOIRS", ["head"]],
  ["TANKS", ["elevation"]],
]);
const linkSections = new Map([
  ["PIPES", ["length", "diameter", "roughness"]],
  ["PUMPS", []],
  ["VALVES", ["diameter"]],
]);

/** Calls `visit` for each line of data, with its section in capitals. A semicolon starts a comment. */
function eachRecord(
  text: string,
  visit: (section: string, words: string[], line: number) => void,
): void {
  let section = "";
  for (const [whole, line] of eachLine(text)) {
    const content = whole.split(";", 1)[0].trim();
    if (content[0] === "[") section = /^\[(\w*)/.exec(content)?.[1].toUpperCase() ?? "";
    else if (content !== "") visit(section, splitWords(content), line);
    if (section === "END") return;
  }
}

/** The ids of the links that start closed, and that no control or rule could open. */
function closedLinks(text: string, draft: Draft): Set<string> {
  const closed = new Set<string>();
  const controlled = new Set<string>();
  eachRecord(text, (section, words) => {
    const isClosed = /^closed$/i.test(words.at(-1) ?? "");
    if (section === "PIPES" && isClosed) closed.add(words[0]);
    else if (section === "STATUS" && isClosed) closed.add(words[0]);
    else if (section === "STATUS") controlled.add(words[0]);
    else if (section === "CONTROLS") controlled.add(words[1]);
    else if (section === "RULES" && /^(?:link|pipe|pump|valve)$/i.test(words[1] ?? "")) {
      controlled.add(words[2]);
    } else if (section === "CONDUITS") {
      throw draft.fault(0, "it is a SWMM model, which is not read. Export its conduits as CSV.");
    }
    checkLimit("edges", closed.size + controlled.size, draft.name);
  });
  return new Set([...closed].filter((id) => !controlled.has(id)));
}

function readNodes(text: string, draft: Draft): void {
  eachRecord(text, (section, [id, ...values], line) => {
    const columns = nodeSections.get(section);
    if (!columns) return;
    const node = draft.declare(id, line);
    draft.nodeValues.set(node, "type", section.slice(0, -1).toLowerCase());
    columns.forEach((name, column) => draft.nodeValues.set(node, name, values[column]));
  });
}

/** Reads an EPANET water network. Its pipes, pumps and valves are undirected edges of weight 1. */
export function readEpanet(text: string, draft: Draft): void {
  // The sections may come in any order, so each pass takes those that the next one needs.
  const closed = closedLinks(text, draft);
  readNodes(text, draft);
  const leftOut: string[] = [];
  eachRecord(text, (section, words, line) => {
    const [id, from, to, ...values] = words;
    const node = section === "COORDINATES" ? draft.indexOf(id) : undefined;
    if (node !== undefined) {
      draft.nodeValues.set(node, "x", words[1]);
      draft.nodeValues.set(node, "y", words[2]);
    }
    const columns = linkSections.get(section);
    if (!columns) return;
    if (to === undefined) {
      throw draft.fault(line, `the link ${quote(id)} has no two nodes. Write them after its id.`);
    }
    if (closed.has(id)) {
      leftOut.push(id);
      return;
    }
    const edge = draft.edge(draft.node(from, line), draft.node(to, line), false, line);
    draft.edgeValues.set(edge, "id", id);
    draft.edgeValues.set(edge, "type", section.slice(0, -1).toLowerCase());
    columns.forEach((name, column) => draft.edgeValues.set(edge, name, values[column]));
  });
  if (leftOut.length > 0) {
    const links = counted(leftOut.length, "closed link");
    draft.note(`Left out ${links} that no control opens: ${quoteSome(leftOut, 3)}.`);
  }
}
