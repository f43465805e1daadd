import type { MatrixInput } from "@bilin/lyapunov";
import type { SystemFile } from "@bilin/model";
import { quoteSome } from "@bilin/model/text";
import type { Draft } from "../../read/draft.js";
import { plainNumber } from "../../read/numbers.js";
import { isObject, property, type JsonObject } from "../json-text.js";
import { assembleSystem } from "./assemble.js";

const isList = (value: unknown): value is unknown[] => Array.isArray(value);

function numberOf(value: unknown): number {
  if (typeof value === "number") return value;
  return typeof value === "string" ? plainNumber(value.trim()) : NaN;
}

async function loadMatrices(path: string, name: string, draft: Draft): Promise<MatrixInput[]> {
  return (await import("./matrix-file.js")).loadMatrices(path, name, draft);
}

/** MATLAB writes a 1×1 matrix as a number, and a single row or column as a flat list. */
async function readMatrix(value: unknown, name: string, draft: Draft): Promise<MatrixInput> {
  if (typeof value === "string") return (await loadMatrices(value, name, draft))[0];
  let rows = isList(value) ? value : [value];
  if (!rows.some(isList)) rows = name === "C" ? [rows] : rows.map((entry) => [entry]);
  return rows.map((row, index) => {
    const numbers = isList(row) ? row.map(numberOf) : [NaN];
    if (numbers.every(Number.isFinite)) return numbers;
    throw draft.fault(
      0,
      `row ${index + 1} of ${name} is no list of finite numbers. Write a matrix as ` +
        `[[1, 0], [0, 1]], or give the path of a Matrix Market, CSV or .npy file.`,
      "bad-matrix",
    );
  });
}

interface ListedChannel {
  readonly matrix: unknown;
  readonly name?: unknown;
  readonly cost?: unknown;
}

/** A channel is a matrix, or `{ name, cost, matrix }`. */
function listedChannel(item: unknown, key?: string): ListedChannel {
  if (!isObject(item)) return { matrix: item, name: key };
  const [name, cost] = [property(item, "name", "label"), property(item, "cost")];
  return { matrix: property(item, "matrix", "n", "file", "path"), name: name ?? key, cost };
}

/** N is one matrix, a list of channels, or an object of channels by their names. */
function listChannels(N: unknown): ListedChannel[] {
  if (isObject(N) && property(N, "matrix") === undefined) {
    return Object.entries(N).map(([name, item]) => listedChannel(item, name));
  }
  if (!isList(N)) return [listedChannel(N)];
  const [first] = N;
  const isOneMatrix = isList(first) && first.length === N.length && !first.some(isList);
  return isOneMatrix ? [{ matrix: N }] : N.map((item) => listedChannel(item));
}

function textOf(value: unknown): string | undefined {
  if (value === undefined || value === null) return undefined;
  return typeof value === "string" ? value : JSON.stringify(value);
}

/** Reads `{ N0, N, B, C, time, names, costs }`, where each matrix is a list of rows or a file's path. */
export async function readSystemFile(document: JsonObject, draft: Draft): Promise<SystemFile> {
  const part = (...names: string[]): unknown => property(document, ...names) ?? undefined;
  const driftKey = part("n0") === undefined ? "a" : "n0";
  const known = [driftKey, "n", "b", "c", "time", "names", "costs"];
  const others = Object.keys(document).filter((key) => !known.includes(key.toLowerCase()));
  if (others.length > 0) {
    draft.note(`Ignored ${quoteSome(others)}: only N0, N, B, C, time, names and costs count.`);
  }
  const listed = part("n") ?? [];
  const channels = typeof listed === "string" ? [] : listChannels(listed);
  const N = typeof listed === "string" ? await loadMatrices(listed, "N", draft) : [];
  for (const { matrix } of channels) {
    N.push(await readMatrix(matrix, `channel ${N.length + 1} of N`, draft));
  }
  const optional = async (name: string): Promise<MatrixInput | undefined> => {
    const value = part(name.toLowerCase());
    return value === undefined ? undefined : readMatrix(value, name, draft);
  };
  const names = [part("names") ?? channels.map(({ name }) => name)].flat();
  const costs = [part("costs") ?? channels.map(({ cost }) => cost)].flat();
  const parts = {
    N0: await readMatrix(part(driftKey), "N0", draft),
    N,
    B: await optional("B"),
    C: await optional("C"),
    time: textOf(part("time")),
    names: names.map(textOf),
    costs: costs.map((cost) => (cost === undefined || cost === null ? undefined : numberOf(cost))),
  };
  return assembleSystem(parts, draft);
}
