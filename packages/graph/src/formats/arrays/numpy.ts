import { damaged, hasMagic, viewOf } from "../../archives/bytes.js";
import { unzip } from "../../archives/inflate.js";
import { checkLimit } from "../../limits.js";
import type { Draft } from "../../read/draft.js";
import { sparseMatrix, type SparseParts } from "./compressed.js";
import { numbersIn, type Numbers } from "./number-types.js";
import { sizeOf, stridesOf, textsOf, vectorOf, type Variable, type Variables } from "./variable.js";

/** Texts of `width` characters each, padded with zeros. */
function readTexts(codes: Numbers, count: number, width: number, draft: Draft): Variable {
  checkLimit("nodes", count, draft.name);
  if (codes.length < count * width) throw damaged(draft);
  const lines = Array.from({ length: count }, (_, index) => {
    const points = Array.from({ length: Math.min(width, 1000) }, (_, at) =>
      codes.at(index * width + at),
    );
    return String.fromCodePoint(...points.filter((point) => point > 0 && point <= 0x10ffff));
  });
  return { kind: "text", lines };
}

const unreadableTypes = new Map([
  ["O", "pickled Python objects"],
  ["c", "complex numbers"],
]);

/** Reads a .npy file: a Python dictionary that describes one array, and then its bytes. */
export function parseNpy(bytes: Uint8Array, draft: Draft): Variable {
  if (!hasMagic(bytes, "\x93NUMPY") || bytes.length < 12) throw damaged(draft);
  const view = viewOf(bytes);
  const start = bytes[6] === 1 ? 10 : 12;
  const end = start + (bytes[6] === 1 ? view.getUint16(8, true) : view.getUint32(8, true));
  const header = new TextDecoder().decode(bytes.subarray(start, Math.min(end, 2 ** 16)));
  const dimensions = /'shape': *\(([\d, L]{0,200})\)/.exec(header)?.[1];
  const order = /'fortran_order': *(True|False)/.exec(header)?.[1];
  if (dimensions === undefined || order === undefined) throw damaged(draft);
  const shape = (dimensions.match(/\d{1,15}/g) ?? []).map(Number);
  const [, byteOrder, kind, width] = /'descr': *'([<>|=])(\w)(\d*)/.exec(header) ?? [];
  const isText = kind === "U" || kind === "S";
  const textType = kind === "U" ? "u4" : "u1";
  const numbers = numbersIn(
    bytes.subarray(end),
    isText ? textType : kind + width,
    byteOrder !== ">",
  );
  if (!numbers)
    return { kind: "unreadable", what: unreadableTypes.get(kind) ?? "records or dates" };
  if (isText) return readTexts(numbers, sizeOf(shape), Number(width), draft);
  if (!(numbers.length >= sizeOf(shape))) throw damaged(draft);
  return { kind: "dense", shape, strides: stridesOf(shape, order === "True"), at: numbers.at };
}

const layouts = new Map<string, [SparseParts["layout"], major: string, minor: string]>([
  ["csr", ["rows", "indptr", "indices"]],
  ["csc", ["columns", "indptr", "indices"]],
  ["coo", ["coordinates", "row", "col"]],
]);

/** The sparse matrix whose parts have this prefix, as scipy.sparse.save_npz writes them. */
function joinSparse(arrays: Variables, prefix: string, draft: Draft): Variable | undefined {
  const part = (name: string): Numbers | undefined => {
    const array = arrays.get(prefix + name);
    return array?.kind === "dense" ? { length: sizeOf(array.shape), at: array.at } : undefined;
  };
  const format = textsOf(arrays.get(`${prefix}format`))?.[0];
  const shape = vectorOf(arrays.get(`${prefix}shape`), draft);
  const [layout, majorName = "", minorName = ""] = layouts.get(format ?? "csr") ?? [];
  const [major, minor, values] = [majorName, minorName, "data"].map(part);
  if (shape && layout && major && minor && values) {
    return sparseMatrix(shape, { layout, major, minor, values }, draft);
  }
  if (!shape || format === undefined) return undefined;
  return { kind: "unreadable", what: "a sparse matrix other than a real CSR, CSC or COO one" };
}

/** Reads a .npz file: a zip archive of .npy files. The parts of a sparse matrix become one variable. */
export function parseNpz(bytes: Uint8Array, draft: Draft): Variables {
  const variables = new Map<string, Variable>();
  for (const [path, content] of unzip(bytes, /^[^/]+\.npy$/, draft)) {
    variables.set(path.slice(0, -".npy".length), parseNpy(content, draft));
  }
  draft.size = Math.max(draft.size, draft.inflatedBytes);
  for (const name of [...variables.keys()].filter((it) => it.endsWith("shape"))) {
    const prefix = name.slice(0, -"shape".length);
    const matrix = joinSparse(variables, prefix, draft);
    if (!matrix) continue;
    for (const part of [
      "shape",
      "format",
      "data",
      "indices",
      "indptr",
      "row",
      "col",
      "_is_array",
    ]) {
      variables.delete(prefix + part);
    }
    variables.set(prefix.replace(/[_.]$/, "") || "matrix", matrix);
  }
  return variables;
}
