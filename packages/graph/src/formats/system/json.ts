/** Turns a system file in JSON into the variables of a .mat file, so that both follow one set of rules. */
import type { SystemFile } from "@bilin/model";
import type { Draft } from "../../read/draft.js";
import type { Arc } from "../../read/matrix.js";
import { plainNumber } from "../../read/numbers.js";
import type { Dense, Variable } from "../arrays/variable.js";
import { isObject, property, type JsonObject } from "../json-text.js";
import { readSystemVariables, swingNames, systemNames } from "./variables.js";

const isList = (value: unknown): value is unknown[] => Array.isArray(value);

function numberOf(value: unknown): number {
  if (typeof value === "number") return value;
  return typeof value === "string" ? plainNumber(value.trim()) : NaN;
}

function dense(shape: readonly number[], values: readonly number[]): Dense {
  const strides = shape.length === 2 ? [shape[1], 1] : [1];
  return { kind: "dense", shape, strides, at: (position) => values[position] };
}

function isSparse(value: unknown): value is JsonObject {
  return isObject(value) && isList(value.entries) && typeof value.rows === "number";
}

/** `{ rows, columns, entries }`, where an entry is [row, column, value], counted from 0. */
function readSparse({ rows, columns, entries }: JsonObject, name: string, draft: Draft): Variable {
  const shape = [rows, columns].map(numberOf);
  const arcs = (entries as unknown[]).map((entry, index): Arc => {
    const [row, column, value] = [entry].flat().map(numberOf);
    const isInside = [row, column].every(
      (at, axis) => Number.isInteger(at) && at >= 0 && at < shape[axis],
    );
    if (isInside && Number.isFinite(value)) return [row, column, value, 0];
    const remedy = "Write it as [row, column, value], with rows and columns counted from 0.";
    throw draft.fault(
      0,
      `entry ${index + 1} of ${name} is not in the matrix. ${remedy}`,
      "bad-matrix",
    );
  });
  return { kind: "sparse", shape, entries: () => arcs };
}

/** A path, a sparse matrix, or rows. MATLAB writes a 1×1 matrix as a number, and a vector as a flat list. */
async function readMatrix(value: unknown, name: string, draft: Draft): Promise<Variable> {
  if (typeof value === "string" && Number.isNaN(numberOf(value))) {
    return (await import("./matrix-file.js")).loadMatrix(value, name, draft);
  }
  if (isSparse(value)) return readSparse(value, name, draft);
  const items = isList(value) ? value : [value];
  const isFlat = !items.some(isList);
  const rows = (isFlat ? items.map((item) => [item]) : items).map((row) =>
    isList(row) ? row.map(numberOf) : [NaN],
  );
  const faulty = rows.findIndex(
    (row) => row.length !== rows[0].length || !row.every(Number.isFinite),
  );
  if (faulty < 0) return dense(isFlat ? [rows.length] : [rows.length, rows[0].length], rows.flat());
  const fault = rows[faulty].every(Number.isFinite)
    ? "is not as long as row 1"
    : "is no list of finite numbers";
  throw draft.fault(
    0,
    `row ${faulty + 1} of ${name} ${fault}. Write a matrix as ` +
      `[[1, 0], [0, 1]], or give the path of a Matrix Market, CSV or .npy file.`,
    "bad-matrix",
  );
}

interface ListedChannel {
  readonly matrix: unknown;
  readonly name?: unknown;
  readonly cost?: unknown;
}

/** A channel is a matrix, or `{ name, cost, matrix }`. */
function listedChannel(item: unknown, key?: string): ListedChannel {
  if (!isObject(item) || isSparse(item)) return { matrix: item, name: key };
  const [name, cost] = [property(item, "name", "label"), property(item, "cost")];
  return { matrix: property(item, "matrix", "n", "file", "path"), name: name ?? key, cost };
}

/** N is one matrix, a list of channels, or an object of channels by their names. */
function listChannels(N: unknown): ListedChannel[] {
  if (isObject(N) && !isSparse(N) && property(N, "matrix") === undefined) {
    return Object.entries(N).map(([name, item]) => listedChannel(item, name));
  }
  if (!isList(N)) return [listedChannel(N)];
  const [first] = N;
  const isOneMatrix = isList(first) && first.length === N.length && !first.some(isList);
  return isOneMatrix ? [{ matrix: N }] : N.map((item) => listedChannel(item));
}

function textsIn(value: unknown): Variable {
  const textOf = (item: unknown): string =>
    typeof item === "string" ? item : JSON.stringify(item);
  return { kind: "text", lines: [value].flat().map((item) => textOf(item ?? "")) };
}

/** A missing cost is NaN, and one that is no number is infinite. */
function costsIn(value: unknown): Variable {
  const costs = [value].flat().map((cost) => {
    if (cost === undefined || cost === null) return NaN;
    return Number.isNaN(numberOf(cost)) ? Infinity : numberOf(cost);
  });
  return dense([costs.length], costs);
}

/** N, with the names and costs that its channels give themselves. */
async function channelVariables(N: unknown, draft: Draft): Promise<[string, Variable][]> {
  if (typeof N === "string") {
    return [["N", await (await import("./matrix-file.js")).loadMatrix(N, "N", draft)]];
  }
  const channels = listChannels(N);
  const items: Variable[] = [];
  for (const { matrix } of channels) {
    items.push(await readMatrix(matrix, `channel ${items.length + 1} of N`, draft));
  }
  return [
    ["N", { kind: "list", items }],
    ["names", textsIn(channels.map(({ name }) => name))],
    ["costs", costsIn(channels.map(({ cost }) => cost))],
  ];
}

/** Keys count in any letter case. */
export async function readSystemFile(document: JsonObject, draft: Draft): Promise<SystemFile> {
  const variables = new Map(await channelVariables(property(document, "n") ?? [], draft));
  // Without a rank-one term it is no swing system, and these are free to be descriptions.
  const isSwing = property(document, "n0left") !== undefined;
  const names = systemNames.filter((name) => isSwing || !swingNames.includes(name));
  for (const [key, value] of Object.entries(document)) {
    const known = names.find((name) => name.toLowerCase() === key.toLowerCase());
    const name = /^n\d+$/i.test(key) ? key.toUpperCase() : known;
    if (value === null || name === "N") continue;
    if (name === undefined) variables.set(key, { kind: "unreadable", what: "no part of a system" });
    else if (["time", "names", "states"].includes(name)) variables.set(name, textsIn(value));
    else if (name === "costs" || name === "cost") variables.set("costs", costsIn(value));
    else variables.set(name, await readMatrix(value, name === "A" ? "N0" : name, draft));
  }
  return readSystemVariables(variables, draft);
}
