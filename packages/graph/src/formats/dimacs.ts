import { quote } from "@bilin/model/text";
import { checkLimit } from "../limits.js";
import type { Draft } from "../read/draft.js";
import { eachLine, splitWords } from "../read/lines.js";
import { addNumberedNodes, numberedNode } from "../read/matrix.js";

/** For each kind of problem, what follows the ends of an edge, and which of those is the weight. */
const problems = new Map([
  ["sp", { columns: ["length"], weight: "length" }],
  ["asn", { columns: ["unit_cost"], weight: "unit_cost" }],
  ["max", { columns: ["capacity"], weight: "capacity" }],
  ["min", { columns: ["lower_bound", "capacity", "unit_cost"], weight: "capacity" }],
]);
const otherProblem = { columns: ["weight"], weight: "weight" };

interface Problem {
  readonly columns: readonly string[];
  readonly weight: string;
  readonly edges: number;
}

/** Reads the line `p KIND NODES EDGES`. */
function readProblem(words: readonly string[], line: number, draft: Draft): Problem {
  const kind = words[1]?.toLowerCase();
  if (/^(?:w?cnf|sat|aux)$/.test(kind)) {
    const content = kind === "aux" ? "coordinates or queries" : "a logical formula";
    throw draft.fault(line, `this DIMACS file holds ${content}. Give the file of the graph.`);
  }
  if (words.length < 4 || !words.slice(2, 4).every((word) => /^\d+$/.test(word))) {
    throw draft.fault(line, "the problem line has no counts. Write it as: p sp NODES EDGES.");
  }
  checkLimit("edges", Number(words[3]), draft.name);
  addNumberedNodes(Number(words[2]), draft);
  return { ...(problems.get(kind) ?? otherProblem), edges: Number(words[3]) };
}

/** Reads a DIMACS graph: `a` lines are arcs, and `e` lines, or PACE's bare pairs, are edges. */
export function readDimacs(text: string, draft: Draft): void {
  let problem: Problem | undefined;
  for (const [content, line] of eachLine(text)) {
    // Lines with n or v describe the problem's nodes, such as the source of a flow.
    if (/^[c%#]|^[nvdx]\s/.test(content)) continue;
    const words = splitWords(content, draft.name);
    if (words[0] === "p" && !problem) {
      problem = readProblem(words, line, draft);
      continue;
    }
    if (!problem || !/^(?:a|e|\d+)$/.test(words[0])) {
      const wanted = problem ? "an edge, such as: a 1 2 5" : "the problem, such as: p sp 3 4";
      throw draft.fault(line, `${quote(content)} is out of place. Here belongs ${wanted}.`);
    }
    const [from, to, ...values] = /^\d/.test(words[0]) ? words : words.slice(1);
    const [source, target] = [numberedNode(from, line, draft), numberedNode(to, line, draft)];
    const edge = draft.edge(source, target, words[0] === "a", line);
    problem.columns.forEach((name, column) => draft.edgeValues.set(edge, name, values[column]));
    draft.weigh(edge, values[problem.columns.indexOf(problem.weight)]);
  }
  if (!problem) return;
  draft.weightName ??= problem.weight;
  // Published colouring problems count an undirected edge once or twice, however they list it.
  const listed = draft.sources.length;
  const allowed = draft.directed[0] ? [listed] : [listed, 2 * listed, listed / 2];
  if (!allowed.includes(problem.edges)) {
    const fault = `it declares ${problem.edges} edges but lists ${listed}.`;
    throw draft.fault(0, `${fault} Copy it again in full, or correct the count.`);
  }
}
