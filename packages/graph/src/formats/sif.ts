import type { Draft } from "../read/draft.js";
import { eachLine, splitLine, splitWords } from "../read/lines.js";
import { isPassive, signOf } from "../read/signs.js";
import { quote } from "@bilin/model/text";

/** Whether a first line names the columns, or numbers them as pandas does. */
function isHeader([source, relation = "", target = ""]: readonly string[], text: string): boolean {
  if (`${source} ${relation} ${target}` === "0 1 2") return /^.*\n[^\t\n]*\t[a-z]/i.test(text);
  const isNamed =
    /^(?:interaction|relation|sign|effect)\w*$/i.test(relation) || /^target$/i.test(target);
  return isNamed && /^(?:source|from|node|participant)/i.test(source);
}

/** Reads lines of a source, a relation and any number of targets, or of a node alone. */
export function readSif(text: string, draft: Draft): void {
  // As in Cytoscape, names may hold spaces once the file uses tabs.
  const tabbed = /\S *\t+ *\S/.test(text.slice(0, 2 ** 16));
  let first = true;
  for (const [content, line] of eachLine(text)) {
    if (content[0] === "#") continue;
    let words = tabbed
      ? splitLine(content, /\t+/, draft.name).map((word) => word.trim())
      : splitWords(content, draft.name);
    if (words.length === 1 && / [+-]?1 /.test(content)) words = splitWords(content, draft.name);
    const [from, relation, ...targets] = words;
    const isSkipped = first && isHeader(words, text);
    first = false;
    if (isSkipped) {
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
    if (sign === -1 && /[a-z]/i.test(relation) && draft.notes.length < 5) {
      draft.note(`Gave the relation ${quote(relation)} the weight -1.`);
    }
    const isBackward = isPassive(relation);
    if (isBackward && draft.notes.length < 5) {
      draft.note(`The relation ${quote(relation)} runs from the second node to the first.`);
    }
    for (const to of targets) {
      const target = draft.node(to, line);
      const edge = isBackward
        ? draft.edge(target, source, true, line)
        : draft.edge(source, target, true, line);
      draft.weigh(edge, 1);
      draft.signs.push(sign);
      draft.edgeValues.setAttribute(edge, "interaction", relation);
    }
  }
}
