/** A model's matrices as a system file. */
import { InputError, type Entry, type SparseMatrix } from "@bilin/lyapunov";
import type { NamedSystem } from "@bilin/model";
import { quote } from "@bilin/model/text";
import type { Stored } from "./arrays.js";
import type { FileContent } from "./write.js";

/** The formats of `exportSystem`. Each is also the extension of its files. */
export const systemFormats = ["npz", "mat", "json"] as const;

export type SystemFormat = (typeof systemFormats)[number];

/** A matrix is written in full up to this many cells, and the channels up to the second number in all. */
const MOST_FULL_CELLS = 400_000;
const MOST_CHANNEL_CELLS = 6_000_000;

/** A MAT-file counts the rows of the stacked channels in 32 bits. */
const MOST_MAT_ROWS = 2 ** 31;

/** Adding a rank-one term to an entry this many times smaller would cost that entry four digits. */
const LARGEST_RATIO = 1e4;

interface RankOne {
  readonly left: readonly number[];
  readonly right: readonly number[];
}

function storedMatrix(matrix: SparseMatrix): Stored {
  return { kind: "matrix", matrix, isSparse: matrix.rows * matrix.columns > MOST_FULL_CELLS };
}

function numbers(values: readonly number[]): Stored {
  return { kind: "numbers", values };
}

function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

/** The matrix `name`, plus left · rightᵀ. The term stays apart where it would fill a large matrix or drown small entries. */
function withTerm(
  name: string,
  matrix: SparseMatrix,
  term: RankOne | undefined,
): Record<string, Stored> {
  if (!term) return { [name]: storedMatrix(matrix) };
  const { left, right } = term;
  const least = (largest(left) * largest(right)) / LARGEST_RATIO;
  const isSmall = matrix.rows * matrix.columns <= MOST_FULL_CELLS;
  if (!isSmall || matrix.entries.some(([, , value]) => Math.abs(value) < least)) {
    return {
      [name]: storedMatrix(matrix),
      [`${name}Left`]: numbers(left),
      [`${name}Right`]: numbers(right),
    };
  }
  const filled = left.flatMap((u, i) => right.map((v, j): Entry => [i, j, u * v]));
  return { [name]: storedMatrix({ ...matrix, entries: [...matrix.entries, ...filled] }) };
}

/** A + I. */
function plusIdentity(A: SparseMatrix): SparseMatrix {
  const diagonal = new Float64Array(A.rows).fill(1);
  for (const [i, j, value] of A.entries) if (i === j) diagonal[i] += value;
  const ones = Array.from(diagonal, (value, i): Entry => [i, i, value]);
  return { ...A, entries: [...A.entries.filter(([i, j]) => i !== j), ...ones] };
}

function fromRows(rows: readonly (readonly number[])[]): SparseMatrix {
  const entries = rows.flatMap((row, i) => row.map((value, j): Entry => [i, j, value]));
  return { rows: rows.length, columns: rows[0].length, entries };
}

/** What can be bought: its names and costs, and the channels that each covers unless that is its own. */
function purchaseArrays({
  channels,
  covers,
  costs,
  hasCosts,
  system,
}: NamedSystem): Record<string, Stored> {
  const seen = new Set<string>();
  const names = channels.map(({ label }, position) => {
    const name = seen.has(label) ? `${label} (${position + 1})` : label;
    seen.add(name);
    return name;
  });
  const entries = covers?.flatMap((covered, row) =>
    covered.map((channel): Entry => [row, channel, 1]),
  );
  const shape = { rows: channels.length, columns: system.channels.length };
  return {
    names: { kind: "texts", values: names },
    ...(hasCosts && { costs: numbers(costs) }),
    ...(entries && { covers: storedMatrix({ ...shape, entries }) }),
  };
}

function systemArrays(model: NamedSystem): Record<string, Stored> {
  const { size, drift, channels, input, output, time, outputRankOne, operatingPoints, swing } =
    model.system;
  const isSparse = channels.length * size * size > MOST_CHANNEL_CELLS;
  const N0 = withTerm("N0", time ? plusIdentity(drift.sparse) : drift.sparse, drift.rankOne);
  return {
    ...N0,
    ...(channels.length > 0 && { N: { kind: "matrices", matrices: channels, isSparse } }),
    B: storedMatrix(input),
    ...withTerm("C", output, outputRankOne),
    time: { kind: "word", value: time ?? "continuous" },
    ...(operatingPoints && { operatingPoints: storedMatrix(fromRows(operatingPoints)) }),
    states: { kind: "texts", values: model.states },
    ...(channels.length > 0 && purchaseArrays(model)),
    // With these, a large grid reads back onto the solver that knows its structure.
    ...(swing &&
      N0.N0Left && {
        stiffness: storedMatrix(swing.stiffness),
        inertia: numbers(swing.inertia),
        damping: numbers(swing.damping),
      }),
  };
}

/**
 * A model's matrices, at its noise scale, as a system file that reads back to the same answer.
 * `onNote` is told where a program that opens the file must put a matrix together.
 */
export async function exportSystem(
  model: NamedSystem,
  format: SystemFormat,
  onNote?: (note: string) => void,
): Promise<FileContent> {
  if (!systemFormats.includes(format)) {
    const fault = `A system cannot be written as ${quote(String(format))}.`;
    throw new InputError("bad-format", `${fault} Use one of ${systemFormats.join(", ")}.`);
  }
  if (model.outages) {
    const fault =
      "A model of outages has no channels of white noise, so it cannot be written as a system.";
    throw new InputError(
      "bad-setting",
      `${fault} Leave out \`system\`, or \`mttr\` and the failure rate.`,
    );
  }
  if (format === "mat" && model.system.size * model.system.channels.length >= MOST_MAT_ROWS) {
    throw new InputError("limit", "This system is too large for a .mat file. Write a .npz file.");
  }
  const arrays = systemArrays(model);
  for (const name of ["N0", "C"].filter((matrix) => `${matrix}Left` in arrays)) {
    onNote?.(
      `The system file keeps a term of ${name} apart: the whole matrix is ${name} + ${name}Left · ${name}Rightᵀ.`,
    );
  }
  const { writeJsonArrays, writeMat, writeNpz } = await import("./arrays.js");
  return { npz: writeNpz, mat: writeMat, json: writeJsonArrays }[format](arrays);
}
