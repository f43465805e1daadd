import {
  createSystem,
  InputError,
  swingSystem,
  type BilinearSystem,
  type Entry,
  type SparseMatrix,
  type SystemInput,
} from "@bilin/lyapunov";
import type { SystemFile } from "@bilin/model";
import { quoteSome, terminalText } from "@bilin/model/text";
import { checkLimit } from "../../limits.js";
import type { Draft } from "../../read/draft.js";
import { checkDeclaredNodes, type Arc } from "../../read/matrix.js";
import { describe, entriesOf, isMatrix, sizeOf, sliceOf } from "../arrays/variable.js";
import {
  textsOf,
  vectorOf,
  type Matrix,
  type Variable,
  type Variables,
} from "../arrays/variable.js";
import { readPurchases } from "./purchases.js";

export const swingNames = ["stiffness", "inertia", "damping"];

/** The variables that mean something in a system file, beside N1, N2 and so on. */
export const systemNames = [
  ...["N0", "A", "N", "B", "C", "D", "E", "time", "Ts", "operatingPoints", "states"],
  ...["names", "costs", "cost", "covers", "N0Left", "N0Right", "CLeft", "CRight"],
  ...swingNames,
];

/** A variable as the matrix `name`. A flat list is a row for C and for an operating point, and otherwise a column. */
function matrixInput(variable: Variable, name: string, draft: Draft): SparseMatrix {
  if (!isMatrix(variable) || variable.shape.length > 2) {
    const remedy = "Save it as a matrix of real numbers.";
    throw draft.fault(0, `${name} is ${describe(variable)}. ${remedy}`, "bad-matrix");
  }
  let matrix = variable;
  if (matrix.kind === "dense" && matrix.shape.length < 2) {
    const length = sizeOf(matrix.shape);
    matrix = {
      ...matrix,
      shape: ["C", "operatingPoints"].includes(name) ? [1, length] : [length, 1],
      strides: [1, 1],
    };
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

/** The square matrices that stand one below another in a tall one. */
function unstack(matrix: Matrix, draft: Draft): Variable[] {
  const [rows, size] = matrix.shape;
  checkDeclaredNodes(rows / size, draft);
  const blocks = Array.from({ length: rows / size }, (): Arc[] => []);
  for (const [row, column, value] of entriesOf(matrix, draft)) {
    blocks[Math.floor(row / size)].push([row % size, column, value, 0]);
  }
  return blocks.map((block) => ({ kind: "sparse", shape: [size, size], entries: () => block }));
}

/**
 * The matrices in a list, in a stack, one below another, or in a single matrix. NumPy stacks along the first axis and
 * MATLAB along the last, which decides only where the stack is a cube.
 */
export function channelsIn(variable: Variable, draft: Draft): readonly Variable[] {
  if (variable.kind === "list") return variable.items;
  if (isMatrix(variable) && sizeOf(variable.shape) === 0) return [];
  if (isMatrix(variable) && variable.shape.length === 2) {
    const [rows, columns] = variable.shape;
    if (rows % columns === 0) return unstack(variable, draft);
  }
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

/** N1, N2 and so on, or else the matrices in N. */
function channelsOf(variables: Variables, draft: Draft): SparseMatrix[] {
  const numbered: Variable[] = [];
  while (variables.has(`N${numbered.length + 1}`))
    numbered.push(variables.get(`N${numbered.length + 1}`)!);
  const N = variables.get("N");
  const channels = N && numbered.length === 0 ? channelsIn(N, draft) : numbered;
  return channels.map((channel, k) => matrixInput(channel, `channel ${k + 1} of N`, draft));
}

/** What the variable `time` says, or else discrete time if there is a sample time. */
function timeOf(variables: Variables, draft: Draft): SystemInput["time"] {
  // createSystem refuses any other word.
  const stated = textsOf(variables.get("time"))?.[0]?.toLowerCase() as SystemInput["time"];
  if (stated !== undefined || !vectorOf(variables.get("Ts"), draft)?.[0]) return stated;
  draft.note("The sample time Ts is not 0, so the system is in discrete time.");
  return "discrete";
}

/** The rows of the matrix, or its only column. */
function operatingPointsIn(
  { rows, columns, entries }: SparseMatrix,
  size: number,
  draft: Draft,
): Float64Array[] {
  checkLimit("cells", rows * columns, draft.name);
  const values = new Float64Array(rows * columns);
  for (const [row, column, value] of entries) values[row * columns + column] += value;
  if (columns === 1 && rows === size) return [values];
  return Array.from({ length: columns && rows }, (_, row) =>
    values.subarray(row * columns, (row + 1) * columns),
  );
}

function systemOf(variables: Variables, draft: Draft): BilinearSystem {
  const matrix = (name: string): SparseMatrix | undefined => {
    const variable = variables.get(name);
    return variable && matrixInput(variable, name, draft);
  };
  const vector = (name: string): number[] | undefined => vectorOf(variables.get(name), draft);
  const termOf = (name: string): SystemInput["rankOne"] => {
    const [left, right] = [vector(`${name}Left`), vector(`${name}Right`)];
    return (left ?? right) && { left: left ?? [], right: right ?? [] };
  };
  const drift = variables.get("N0") ?? variables.get("A") ?? { kind: "list", items: [] };
  const N0 = matrixInput(drift, "N0", draft);
  const points = matrix("operatingPoints");
  const system = createSystem({
    N0,
    rankOne: termOf("N0"),
    N: channelsOf(variables, draft),
    B: matrix("B"),
    C: matrix("C"),
    outputRankOne: termOf("C"),
    time: timeOf(variables, draft),
    operatingPoints: points && operatingPointsIn(points, N0.rows, draft),
  });
  const [inertia, damping] = [vector("inertia"), vector("damping")];
  const stiffness = system.drift.rankOne && matrix("stiffness");
  if (!stiffness || !inertia || !damping) return system;
  return { ...system, swing: swingSystem({ stiffness, inertia, damping }).swing };
}

/** `systemOf`, with the file's name before any message that lacks it. */
function checkedSystem(variables: Variables, draft: Draft): BilinearSystem {
  try {
    return systemOf(variables, draft);
  } catch (error) {
    if (!(error instanceof InputError) || error.message.startsWith(draft.name)) throw error;
    throw draft.fault(0, terminalText(error.message), error.code);
  }
}

/** Reads a system from the variables of a .mat, .npz or JSON file. */
export function readSystemVariables(variables: Variables, draft: Draft): SystemFile {
  checkStandardForm(variables, draft);
  const system = checkedSystem(variables, draft);
  const count = system.channels.length;
  const isKnown = (name: string): boolean =>
    systemNames.includes(name) || (/^N\d+$/.test(name) && Number(name.slice(1)) <= count);
  const others = [...variables.keys()].filter((name) => !isKnown(name));
  if (others.length > 0) draft.note(`Read a system, and ignored ${quoteSome(others)}.`);
  if ((draft.options.nodes ?? draft.options.directed ?? draft.options.weight) !== undefined) {
    draft.note("`nodes`, `directed` and `weight` do nothing for a system file.");
  }
  if (!variables.has("B")) draft.note("There is no B, so every state is disturbed.");
  const covers = variables.get("covers");
  const offered = {
    names: textsOf(variables.get("names")),
    costs: vectorOf(variables.get("costs") ?? variables.get("cost"), draft),
    covers: covers && matrixInput(covers, "covers", draft),
  };
  return {
    kind: "system",
    name: draft.name,
    file: { format: "system", edges: count, weightSum: count },
    notes: draft.notes,
    system,
    ...readPurchases(offered, count, draft),
  };
}
