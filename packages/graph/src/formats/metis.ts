import { quote } from "@bilin/model/text";
import { checkLimit } from "../limits.js";
import type { Draft } from "../read/draft.js";
import { everyLine, splitWords } from "../read/lines.js";
import { addNumberedNodes, isSymmetric, numberedNode, type Arc } from "../read/matrix.js";
import { plainNumber } from "../read/numbers.js";
import { metisHeader, type MetisHeader } from "./resemblance.js";

function readHeader(content: string, line: number, draft: Draft): MetisHeader {
  const header = metisHeader(content);
  if (!header) {
    const remedy = "Start a METIS file with its numbers of nodes and edges.";
    throw draft.fault(line, `${quote(content)} is out of place. ${remedy}`);
  }
  checkLimit("edges", header.edges, draft.name);
  addNumberedNodes(header.nodes, draft);
  return header;
}

/** Reads a METIS graph: a header, and then one line for each node with its neighbours. */
export function readMetis(text: string, draft: Draft): void {
  let header: MetisHeader | undefined;
  const arcs: Arc[] = [];
  let node = 0;
  for (const [content, line] of everyLine(text)) {
    if (content.startsWith("%") || (content === "" && (!header || node >= header.nodes))) continue;
    if (!header) {
      header = readHeader(content, line, draft);
      continue;
    }
    if (node === header.nodes) {
      throw draft.fault(line, `it declares ${node} nodes but has more lines. Correct the count.`);
    }
    // An empty line is a node without neighbours.
    const words = content === "" ? [] : splitWords(content, draft.name);
    for (let at = header.skipped; at < words.length; at += header.stride) {
      const weight = header.stride === 2 ? plainNumber(words[at + 1] ?? "") : 1;
      if (!Number.isFinite(weight)) {
        throw draft.fault(line, `the neighbour ${quote(words[at])} has no weight. Give it one.`);
      }
      arcs.push([node, numberedNode(words[at], line, draft), weight, line]);
      checkLimit("edges", arcs.length / 2, draft.name);
    }
    node++;
  }
  if (!header) return;
  // Some writers count each edge at both of its ends.
  if (arcs.length !== 2 * header.edges && arcs.length !== header.edges) {
    const fault = `it declares ${header.edges} edges but lists ${arcs.length / 2}.`;
    throw draft.fault(0, `${fault} Copy it again in full, or correct the count.`);
  }
  const isDirected = !isSymmetric(arcs, header.nodes);
  if (isDirected && draft.options.directed === undefined) {
    const fault = "some edges are not listed at both ends with one weight, as METIS requires.";
    throw draft.fault(0, `${fault} Mend the file, or use \`directed\` to read each as an arc.`);
  }
  for (const [source, target, weight, line] of arcs) {
    if (source > target && !isDirected && !draft.options.directed) continue;
    draft.weigh(draft.edge(source, target, false, line), weight);
  }
}
