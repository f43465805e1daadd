import { checkLimit } from "../limits.js";
import type { Draft } from "../read/draft.js";
import { eachLine, splitWords } from "../read/lines.js";
import { addMatrix, addNumberedNodes, numberedNode, type Arc } from "../read/matrix.js";
import { looksNumeric, plainNumber } from "../read/numbers.js";
import { quote } from "@bilin/model/text";

/** Reads the lines below one `*Keyword`. */
interface Section {
  line(words: readonly string[], line: number): void;
  end?(): void;
}

const ignored: Section = { line: () => undefined };

function vertices(draft: Draft): Section {
  return {
    line([number, label, x, y], line) {
      const node = numberedNode(number, line, draft);
      draft.nodeValues.set(node, "label", label);
      draft.nodeValues.set(node, "x", x);
      // Pajek's y points down.
      if (y !== undefined) draft.nodeValues.set(node, "y", 1 - plainNumber(y));
    },
  };
}

function pairs(directed: boolean, draft: Draft): Section {
  return {
    line([from, to, weight, next], line) {
      const edge = draft.edge(
        numberedNode(from, line, draft),
        numberedNode(to, line, draft),
        directed,
        line,
      );
      // The weight may be left out before a time such as [1-3] or a parameter such as `c Blue`.
      const isOther = /^\[/.test(weight) || (next !== undefined && /^[a-z]+\d?$/i.test(weight));
      if (!isOther) draft.weigh(edge, weight);
    },
  };
}

function lists(directed: boolean, draft: Draft): Section {
  return {
    line([from, ...others], line) {
      const source = numberedNode(from, line, draft);
      for (const to of others) draft.edge(source, numberedNode(to, line, draft), directed, line);
    },
  };
}

/** A two-mode matrix has a row for each of the first `firstMode` vertices, and a column for the rest. */
function matrix(firstMode: number, start: number, draft: Draft): Section {
  const rows = firstMode || draft.ids.length;
  const columns = draft.ids.length - firstMode;
  checkLimit("cells", rows * columns, draft.name);
  const arcs: Arc[] = [];
  let count = 0;
  return {
    line(words, line) {
      for (const word of words) {
        const weight = plainNumber(word);
        if (!Number.isFinite(weight)) {
          throw draft.fault(
            line,
            `${quote(word)} is not a finite number. Write a decimal such as 0.5.`,
          );
        }
        const [source, target] = [Math.floor(count / columns), firstMode + (count % columns)];
        if (weight !== 0) arcs.push([source, target, weight, line]);
        if (weight !== 0 && firstMode > 0) arcs.push([target, source, weight, line]);
        count++;
        checkLimit("cells", count, draft.name);
        checkLimit("edges", arcs.length / 2, draft.name);
      }
    },
    end() {
      if (count === rows * columns) return addMatrix(arcs, draft);
      const fault = `the *Matrix has ${count} numbers, not ${rows} × ${columns}.`;
      throw draft.fault(start, `${fault} Give it a row for each vertex.`);
    },
  };
}

/** Reads the first network of a Pajek file or project. */
export function readPajek(text: string, draft: Draft): void {
  let section: Section | undefined;
  let firstMode = 0;
  for (const [content, line] of eachLine(text)) {
    if (content[0] === "%" || content[0] === "#") continue;
    const words = splitWords(content, draft.name);
    if (content[0] !== "*") {
      if (section) section.line(words, line);
      else draft.note("Skipped the text above *Vertices.");
      continue;
    }
    section?.end?.();
    const keyword = words[0].slice(1).toLowerCase().replace(/:.*/s, "");
    const started = draft.ids.length > 0;
    if (keyword === "vertices" && !started) {
      const count = plainNumber(words[1] ?? "");
      firstMode = looksNumeric(words[2] ?? "") ? Number(words[2]) : 0;
      if (![count, firstMode].every(Number.isInteger) || firstMode < 0 || firstMode >= count) {
        throw draft.fault(line, "*Vertices has no count. Write the number of vertices after it.");
      }
      checkLimit("nodes", count, draft.place(line));
      addNumberedNodes(count, draft);
      section = vertices(draft);
    } else if (
      /^(?:network|vertices|partition|vector|permutation|cluster|hierarchy)$/.test(keyword)
    ) {
      if (started) return draft.note(`Read only the first network, up to line ${line}.`);
      section = ignored;
    } else if (!started) {
      throw draft.fault(line, "the vertices are not declared. Start the file with *Vertices N.");
    } else if (/^(?:arc|edge)s$/.test(keyword)) section = pairs(keyword === "arcs", draft);
    else if (/^(?:arc|edge)slist$/.test(keyword)) section = lists(keyword === "arcslist", draft);
    else if (keyword === "matrix") section = matrix(firstMode, line, draft);
    else {
      const remedy = "Use *Arcs, *Edges, *Arcslist, *Edgeslist or *Matrix.";
      throw draft.fault(line, `${quote(words[0])} is no section of a Pajek network. ${remedy}`);
    }
  }
  section?.end?.();
}
