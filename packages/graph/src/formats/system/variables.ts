import type { Entry, MatrixInput, SparseMatrix } from "@bilin/lyapunov";
import type { SystemFile } from "@bilin/model";
import { quoteSome } from "@bilin/model/text";
import { checkLimit } from "../../limits.js";
import type { Draft } from "../../read/draft.js";
import { checkDeclaredNodes } from "../../read/matrix.js";
import { describe, entriesOf, isMatrix, sizeOf, sliceOf } from "../arrays/variable.js";
import { textsOf, vectorOf, type Variable, type Variables } from "../arrays/variable.js";
import { assembleSystem } from "./assemble.js";

/** A variable as the matrix `name`. A flat list is a row for C, and otherwise a column. */
export function matrixInput(variable: Variable, name: string, draft: Draft): SparseMatrix {
  if (!isMatrix(variable) || variable.shape.length > 2) {
    const remedy = "Save it as a matrix of real numbers.";
    throw draft.fault(0, `${name} is ${describe(variable)}. ${remedy}`, "bad-matrix");
  }
  let matrix = variable;
  if (matrix.kind === "dense" && matrix.shape.length < 2) {
    const length = sizeOf(matrix.shape);
    matrix = { ...matrix, shape: name === "C" ? [1, length] : [length, 1], strides: [1, 1] };
  }
  const [rows, columns] = matrix.shape;
  checkLimit("nodes", Math.max(rows, columns), draft.name);
  if (name === "N0") checkDeclaredNodes(rows, draft);
  const entries = entriesOf(matrix, draft).map(([row, column, value]): Entry => [
    row,
    column,
    value,
  ]);
  return { rows, columns, entries };
}

/**
 * The matrices in a list, in a stack, or in a single matrix. NumPy stacks along the first axis and
 * MATLAB along the last, which decides only where the stack is a cube.
 */
export function channelsIn(variable: Variable, draft: Draft): readonly Variable[] {
  if (variable.kind === "list") return variable.items;
  if (isMatrix(variable) && sizeOf(variable.shape) === 0) return [];
  if (variable.kind !== "dense" || variable.shape.length !== 3) return [variable];
  const [first, second, third] = variable.shape;
  checkLimit("cells", first * second * third, draft.name);
  const isCube = first === second && second === third;
  const isLast = isCube ? draft.format === "mat" : first === second;
  const axis = isLast ? 2 : 0;
  checkLimit("nodes", variable.shape[axis], draft.name);
  return Array.from({ length: variable.shape[axis] }, (_, index) => sliceOf(variable, axis, index));
}

/** Whether the variables are a system's. Alone, A is as often an adjacency matrix. */
export function holdsSystem(variables: Variables): boolean {
  const A = variables.get("A");
  if (variables.has("N0") && !isMatrix(A)) return true;
  if (!isMatrix(A)) return false;
  const [size = 1] = A.shape;
  const shapeOf = (name: string): readonly number[] => {
    const variable = variables.get(name);
    return isMatrix(variable) ? variable.shape : [];
  };
  // Beside a network, N may be its number of nodes, and C a column of communities.
  const hasChannels = ["N", "N1"].some(
    (name) => shapeOf(name).filter((it) => it === size).length > 1,
  );
  const hasOutput = shapeOf("C").at(-1) === size;
  return variables.has("B") || hasOutput || hasChannels || variables.get("N")?.kind === "list";
}

/** Throws for a mass matrix E or a direct term D, since leaving either out would change the answer. */
function checkStandardForm(variables: Variables, draft: Draft): void {
  const entries = (name: string): readonly Entry[] | undefined => {
    const variable = variables.get(name);
    if (!isMatrix(variable) || sizeOf(variable.shape) === 0) return undefined;
    return matrixInput(variable, name, draft).entries;
  };
  const E = variables.get("E");
  const mass = entries("E");
  const isIdentity =
    isMatrix(E) && mass?.length === E.shape[0] && mass.every(([i, j, it]) => i === j && it === 1);
  if (mass && !isIdentity) {
    const remedy = "Save E\\A, E\\B and each E\\N in their places, without E.";
    throw draft.fault(0, `it has a mass matrix E, as in E dx/dt = A x. ${remedy}`, "bad-matrix");
  }
  if (entries("D")?.length) {
    const remedy = "Remove D to measure C x alone.";
    throw draft.fault(
      0,
      `its direct term D is not zero, and the model has none. ${remedy}`,
      "bad-matrix",
    );
  }
}

/** Reads A or N0, with B, C and N or N1, N2, …, from the variables of a .mat or .npz file. */
export function readSystemVariables(variables: Variables, draft: Draft): SystemFile {
  checkStandardForm(variables, draft);
  const used = new Set(["D", "E"]);
  const take = (...names: string[]): Variable | undefined => {
    const name = names.find((it) => variables.has(it)) ?? "";
    used.add(name);
    return variables.get(name);
  };
  const optional = (name: string): MatrixInput | undefined => {
    const variable = take(name);
    return variable && matrixInput(variable, name, draft);
  };
  const stack = variables.has("N1") ? undefined : take("N");
  const channels = stack ? [...channelsIn(stack, draft)] : [];
  for (let next = take("N1"); next; next = take(`N${channels.length + 1}`)) channels.push(next);
  const period = vectorOf(take("Ts"), draft)?.[0];
  if (period) draft.note("The sample time Ts is not 0, so the system is in discrete time.");
  const parts = {
    N0: matrixInput(take("N0", "A") ?? { kind: "list", items: [] }, "N0", draft),
    N: channels.map((channel, k) => matrixInput(channel, `channel ${k + 1} of N`, draft)),
    B: optional("B"),
    C: optional("C"),
    time: textsOf(take("time"))?.[0] ?? (period ? "discrete" : undefined),
    names: textsOf(take("names")),
    costs: vectorOf(take("costs", "cost"), draft),
  };
  const others = [...variables.keys()].filter((name) => !used.has(name));
  if (others.length > 0) draft.note(`Read a system, and ignored ${quoteSome(others)}.`);
  return assembleSystem(parts, draft);
}
