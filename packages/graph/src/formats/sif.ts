import type { Draft } from "../read/draft.js";
import { eachLine, splitLine, splitWords } from "../read/lines.js";
import { signOf } from "../read/signs.js";
import { quote } from "@bilin/model/text";

/** Reads lines of a source, a relation and any number of targets, or of a node alone. */
export function readSif(text: string, draft: Draft): void {
  // As in Cytoscape, names may hold spaces once the file uses tabs.
  const tabbed = /\S *\t+ *\S/.test(text.slice(0, 2 ** 16));
  let first = true;
  for (const [content, line] of eachLine(text)) {
    if (content[0] === "#") continue;
    let words = tabbed ? splitLine(content, /\t+/).map((word) => word.trim()) : splitWords(content);
    if (words.length === 1 && / [+-]?1 /.test(content)) words = splitWords(content);
    const [from, relation, ...targets] = words;
    const isHeader = first && /^(?:interaction|relation|sign|effect)\w*$/i.test(relation ?? "");
    first = false;
    if (isHeader && /^(?:source|from|node|participant)/i.test(from)) {
      draft.note(`Skipped the header in line ${line}.`);
      continue;
    }
    const source = draft.node(from, line);
    if (relation === undefined) continue;
    if (targets.length === 0) {
      const remedy = "Write a source, a relation and a target.";
      throw draft.fault(line, `the line ${quote(content)} has no target. ${remedy}`);
    }
    const sign = signOf(relation);
    if (sign < 0 && /[a-z]/i.test(relation) && draft.notes.length < 5) {
      draft.note(`Gave the relation ${quote(relation)} the weight -1.`);
    }
    for (const to of targets) {
      const edge = draft.edge(source, draft.node(to, line), true, line);
      draft.weigh(edge, sign);
      draft.edgeValues.setAttribute(edge, "interaction", relation);
    }
  }
}
