import { damaged } from "../../archives/bytes.js";
import { checkLimit } from "../../limits.js";
import type { Draft } from "../../read/draft.js";
import type { Arc } from "../../read/matrix.js";
import type { Numbers } from "./number-types.js";
import type { Sparse } from "./variable.js";

/** A sparse matrix's arrays. In compressed form, `major` holds where each row or column starts. */
export interface SparseParts {
  readonly layout: "rows" | "columns" | "coordinates";
  readonly major: Numbers;
  readonly minor: Numbers;
  readonly values: Numbers;
}

function isIndex(index: number, count: number): boolean {
  return Number.isInteger(index) && index >= 0 && index < count;
}

function unpack(shape: readonly number[], parts: SparseParts, draft: Draft): Arc[] {
  const { layout, major, minor, values } = parts;
  const stored = Math.min(minor.length, values.length);
  const entries: Arc[] = [];
  const add = (line: number, position: number): void => {
    if (!isIndex(position, stored)) throw damaged(draft);
    const [row, column] =
      layout === "columns" ? [minor.at(position), line] : [line, minor.at(position)];
    if (!isIndex(row, shape[0]) || !isIndex(column, shape[1])) throw damaged(draft);
    if (values.at(position) !== 0) entries.push([row, column, values.at(position), 0]);
  };
  checkLimit("edges", stored / 2, draft.name);
  if (layout === "coordinates") {
    for (let position = 0; position < major.length; position++) add(major.at(position), position);
    return entries;
  }
  if (major.length !== shape[layout === "rows" ? 0 : 1] + 1) throw damaged(draft);
  for (let line = 0; line + 1 < major.length; line++) {
    const [start, end] = [major.at(line), major.at(line + 1)];
    if (!(start <= end)) throw damaged(draft);
    for (let position = start; position < end; position++) add(line, position);
  }
  return entries;
}

/** A sparse matrix as SciPy and MATLAB store it. Its indices are checked when it is unpacked. */
export function sparseMatrix(shape: readonly number[], parts: SparseParts, draft: Draft): Sparse {
  if (shape.length !== 2 || !shape.every((length) => isIndex(length, Infinity)))
    throw damaged(draft);
  return { kind: "sparse", shape, entries: () => unpack(shape, parts, draft) };
}
