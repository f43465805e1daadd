import { quote } from "@bilin/model/text";
import type { Draft } from "../../read/draft.js";
import { addMatrix, addNumberedNodes } from "../../read/matrix.js";
import { readRows } from "../../tables/read-table.js";
import { describe, entriesOf, isMatrix, rowsOf, sliceOf, textsOf } from "./variable.js";
import type { Dense, Matrix, Variable, Variables } from "./variable.js";

function isSquare(variable: Variable): variable is Matrix {
  if (!isMatrix(variable)) return false;
  const { shape } = variable;
  return shape.length === 2 && shape[0] === shape[1] && shape[0] > 1;
}

/** An array with an edge in each row, given one with an edge in each row or in each column. */
function asEdgeRows(variable: Variable): Dense | undefined {
  if (variable.kind !== "dense" || variable.shape.length !== 2) return undefined;
  const { shape, strides } = variable;
  const transposed = { ...variable, shape: shape.toReversed(), strides: strides.toReversed() };
  const isId = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;
  const holdsEdges = ({ shape: [rows, columns], strides: [down, across], at }: Dense): boolean => {
    if (rows === 0 || (columns !== 2 && columns !== 3)) return false;
    for (let row = 0; row < rows; row++) {
      if (!isId(at(row * down)) || !isId(at(row * down + across))) return false;
    }
    return true;
  };
  const candidates = shape[0] === 2 && shape[1] > 3 ? [transposed] : [variable];
  return candidates.find(holdsEdges);
}

/** An array without the dimensions of length 1 that it has beyond two. */
function squeezed(variable: Variable): Variable {
  if (variable.kind !== "dense" || variable.shape.length <= 2) return variable;
  const axis = variable.shape.indexOf(1);
  return axis < 0 ? variable : squeezed(sliceOf(variable, axis, 0));
}

/** Every variable, with the fields of structs under names such as Problem.A. */
function flatten(variables: Variables, prefix = ""): [string, Variable][] {
  return [...variables].flatMap(([name, variable]): [string, Variable][] =>
    variable.kind === "record"
      ? flatten(variable.fields, `${prefix}${name}.`)
      : [[prefix + name, squeezed(variable)]],
  );
}

function listed(variables: readonly [string, Variable][]): string {
  const shown = variables.slice(0, 12).map(([name, it]) => `${quote(name)} (${describe(it)})`);
  return shown.join(", ") || "nothing";
}

const usualName = /(?:^|\.)(?:a|w|adj\w*|network|graph|cij|edges?(?:_?(?:index|list))?)$/i;

/** The variable that holds the network: the one that is asked for, or the only one that could. */
function chooseVariable(all: readonly [string, Variable][], draft: Draft): [string, Variable] {
  const member = draft.options.member?.toString();
  const asked = all.filter(([name]) => member === undefined || name === member);
  if (asked.length === 0 && member !== undefined) {
    throw draft.fault(
      0,
      `it has no variable ${quote(member)}. Give \`member\` one of ${listed(all)}.`,
    );
  }
  const possible = asked.filter(([, it]) => isSquare(it) || asEdgeRows(it));
  const usual = possible.filter(([name]) => usualName.test(name));
  const squares = possible.filter(([, it]) => isSquare(it));
  const candidates = [usual, squares, possible].find(({ length }) => length > 0) ?? [];
  if (candidates.length === 1) return candidates[0];
  if (candidates.length > 1) {
    const fault = `several variables could be the network: ${listed(candidates)}.`;
    throw draft.fault(0, `${fault} Choose one with \`member\`.`, "ambiguous-format");
  }
  throw draft.fault(
    0,
    `it holds ${listed(asked)}, and no network. Save a square matrix of real numbers, an array ` +
      `with a source and a target in each row, or a system's A and B.`,
    "bad-matrix",
  );
}

function readAdjacency(matrix: Matrix, draft: Draft): void {
  addNumberedNodes(matrix.shape[0], draft);
  // NaN or infinity on the diagonal says that there is no self-loop.
  const arcs = entriesOf(matrix, draft).filter(
    ([i, j, value]) => i !== j || Number.isFinite(value),
  );
  const faulty = arcs.find(([, , value]) => !Number.isFinite(value));
  if (faulty) {
    const [row, column, value] = faulty;
    const fault = `the entry in row ${row + 1} and column ${column + 1} is ${value}.`;
    throw draft.fault(0, `${fault} Write 0 where there is no edge.`, "bad-weight");
  }
  addMatrix(arcs, draft);
}

/** Names the nodes by the file's only list of as many texts, or by the one that is called labels. */
function readLabels(all: readonly [string, Variable][], draft: Draft): void {
  const count = draft.ids.length;
  const isComplete = (texts: readonly string[] = []): boolean =>
    texts.length === count && new Set(texts.filter(Boolean)).size > count / 2;
  const lists = all.filter(([, it]) => isComplete(textsOf(it)));
  const named = lists.length === 1 ? lists : lists.filter(([name]) => /label|name/i.test(name));
  if (named.length !== 1) return;
  textsOf(named[0][1])?.forEach((label, node) => draft.nodeValues.set(node, "label", label));
  draft.note(`Took the nodes' labels from ${quote(named[0][0])}.`);
}

/** Reads the variable that is an adjacency matrix or a list of edges. */
export function readNetworkVariable(variables: Variables, draft: Draft): void {
  const all = flatten(variables);
  const [name, variable] = chooseVariable(all, draft);
  if (all.length > 1 && draft.options.member === undefined) {
    draft.note(`Read the variable ${quote(name)} as the network; \`member\` picks another.`);
  }
  const edgeRows = asEdgeRows(variable);
  const isEdgeList = draft.options.format === "edgelist" || /edge/i.test(name);
  if (edgeRows && (isEdgeList || !isSquare(variable))) {
    draft.note(`Read the ${describe(variable)} array as a list of edges.`);
    const rows = rowsOf(edgeRows, draft).map((row) => row.map(String));
    readRows(rows, draft, "edgelist");
  } else if (isMatrix(variable)) {
    readAdjacency(variable, draft);
    readLabels(all, draft);
  }
}
