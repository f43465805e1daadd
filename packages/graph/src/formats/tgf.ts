import { quote } from "@bilin/model/text";
import type { Draft } from "../read/draft.js";
import { eachLine } from "../read/lines.js";

/** Reads the Trivial Graph Format: ids with labels, a line with # alone, and edges with labels. */
export function readTgf(text: string, draft: Draft): void {
  let areEdges = false;
  for (const [content, line] of eachLine(text)) {
    if (content[0] === "#") {
      areEdges ||= content === "#" || draft.ids.length > 0;
      continue;
    }
    const [, first, rest] = /^(\S+)\s*(.*)$/s.exec(content) ?? [];
    if (!areEdges) {
      draft.nodeValues.set(draft.declare(first, line), "label", rest || undefined);
      continue;
    }
    const [, second, label] = /^(\S+)\s*(.*)$/s.exec(rest) ?? [];
    if (second === undefined) {
      throw draft.fault(line, `the edge ${quote(content)} has no target. Write two ids.`);
    }
    const edge = draft.edge(draft.node(first, line), draft.node(second, line), false, line);
    draft.edgeValues.set(edge, "label", label);
  }
  if (!areEdges) {
    throw draft.fault(0, "no line with # divides its nodes from its edges. Add one between them.");
  }
}
