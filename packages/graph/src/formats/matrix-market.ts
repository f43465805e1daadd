import { checkLimit } from "../limits.js";
import type { Draft } from "../read/draft.js";
import { eachLine } from "../read/lines.js";
import { addMatrix, addNumberedNodes, noteMatrixSigns, type Arc } from "../read/matrix.js";
import { plainNumber } from "../read/numbers.js";
import { quote } from "@bilin/model/text";

export interface MatrixMarket {
  readonly rows: number;
  readonly columns: number;
  /** As the file lists them, counted from 0. */
  readonly entries: readonly Arc[];
  /** What multiplies an entry to give its mirror image, or 0 where the file lists both. */
  readonly mirror: number;
}

function readBanner(
  text: string,
  draft: Draft,
): { dense: boolean; pattern: boolean; mirror: number } {
  const banner = /^\s*%+ *matrix ?market(.*)/i.exec(text.slice(0, 2000))?.[1].toLowerCase();
  if (banner === undefined) draft.note("There is no %%MatrixMarket line: read a general matrix.");
  const has = (word: RegExp): boolean => word.test(banner ?? "");
  if (has(/complex/)) {
    throw draft.fault(1, "the matrix is complex. Save its real part or its absolute values.");
  }
  const mirror = has(/skew/) ? -1 : Number(has(/\b(?:symmetric|hermitian)/));
  return { dense: has(/array/), pattern: has(/pattern/), mirror };
}

export function parseMatrixMarket(text: string, draft: Draft): MatrixMarket {
  const { dense, pattern, mirror } = readBanner(text, draft);
  const entries: Arc[] = [];
  let size: { rows: number; columns: number; count: number } | undefined;
  let [found, row, column] = [0, Number(mirror < 0), 0];
  for (const [content, line] of eachLine(text)) {
    if (content[0] === "%" || content[0] === "#") continue;
    const numbers = content.split(/\s+/, 4).map((word) => plainNumber(word.replace(/d/i, "e")));
    const expect = (valid: boolean, wanted: string): void => {
      if (!valid)
        throw draft.fault(line, `${quote(content)} is out of place. Write ${wanted} here.`);
    };
    if (!size) {
      const [rows, columns, listed] = numbers;
      const whole = numbers.every((number) => Number.isInteger(number) && number >= 0);
      expect(
        whole && numbers.length === (dense ? 2 : 3),
        `the numbers of rows, columns${dense ? "" : " and entries"}`,
      );
      expect(mirror === 0 || rows === columns, "the size of a square matrix");
      const cells = mirror ? (rows * (rows + mirror)) / 2 : rows * columns;
      const count = dense ? cells : listed;
      checkLimit(dense ? "cells" : "edges", count, draft.place(line));
      checkLimit("nodes", Math.max(rows, columns), draft.place(line));
      size = { rows, columns, count };
      continue;
    }
    found++;
    if (found > size.count) continue;
    if (dense) {
      expect(numbers.length === 1 && Number.isFinite(numbers[0]), "one finite number");
      if (numbers[0] !== 0) entries.push([row, column, numbers[0], line]);
      checkLimit("edges", entries.length, draft.name);
      row++;
      if (row === size.rows) {
        // A symmetric matrix lists each column from the diagonal, and a skew one from below it.
        column++;
        row = mirror ? column + Number(mirror < 0) : 0;
      }
    } else {
      // Published files often say "pattern" and still give values, or the reverse.
      const [i, j, value = 1] = numbers;
      const within = (index: number, count: number): boolean =>
        Number.isInteger(index) && index >= 1 && index <= count;
      if (!within(i, size.rows) || !within(j, size.columns)) {
        expect(false, `a row from 1 to ${size.rows} and a column from 1 to ${size.columns}`);
      }
      expect(Number.isFinite(value) && numbers.length <= 3, "a row, a column and a finite number");
      if (pattern !== (numbers.length === 2)) {
        draft.note(
          pattern ? 'Used the values of a "pattern" matrix.' : "Took 1 for missing values.",
        );
      }
      entries.push([i - 1, j - 1, value, line]);
    }
  }
  if (!size) throw draft.fault(0, "it has no line with the matrix's size. Copy it again in full.");
  if (found !== size.count) {
    const fault = `it declares ${size.count} entries but has ${found}.`;
    throw draft.fault(0, `${fault} Copy it again in full, or correct the count.`);
  }
  return { rows: size.rows, columns: size.columns, entries, mirror };
}

/** Every entry of the matrix, with the mirror images that the file leaves out. */
export function allEntries({ entries, mirror }: MatrixMarket): readonly Arc[] {
  if (mirror === 0) return entries;
  return entries.flatMap((entry): Arc[] => {
    const [i, j, value, line] = entry;
    return i === j ? [entry] : [entry, [j, i, mirror * value, line]];
  });
}

export function readMatrixMarket(text: string, draft: Draft): void {
  const matrix = parseMatrixMarket(text, draft);
  const { rows, columns, entries, mirror } = matrix;
  if (rows !== columns) {
    const remedy = "Give an adjacency matrix, with a row and a column for each node.";
    throw draft.fault(0, `the matrix is ${rows}×${columns}. ${remedy}`, "bad-matrix");
  }
  addNumberedNodes(rows, draft);
  if (mirror === 1 && !draft.options.directed) {
    for (const [i, j, weight, line] of entries) draft.weigh(draft.edge(i, j, false, line), weight);
    noteMatrixSigns(entries, draft);
  } else addMatrix(allEntries(matrix), draft);
  const sum = entries.reduce((total, entry) => total + entry[2], 0);
  draft.listed = { edges: entries.length, weightSum: sum };
}
