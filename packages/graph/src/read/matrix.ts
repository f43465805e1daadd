import { quote } from "@bilin/model/text";
import { checkLimit } from "../limits.js";
import type { Draft } from "./draft.js";

/** An entry of an adjacency matrix: the edge from one node index to another. */
export type Arc = readonly [source: number, target: number, weight: number, line: number];

/** Whether each arc has a mirror image of the same weight, but for rounding in the last digits. */
export function isSymmetric(arcs: readonly Arc[], order: number): boolean {
  /** The sum at each place of one triangle, since a sparse matrix may list a place several times. */
  const half = (keep: (arc: Arc) => boolean): [place: number, weight: number][] => {
    const listed = arcs
      .filter(keep)
      .map(([i, j, weight]): [number, number] => [Math.min(i, j) * order + Math.max(i, j), weight])
      .sort((a, b) => a[0] - b[0]);
    const sums: typeof listed = [];
    for (const entry of listed) {
      const last = sums.at(-1);
      if (last?.[0] === entry[0]) last[1] += entry[1];
      else sums.push(entry);
    }
    return sums.filter(([, weight]) => weight !== 0);
  };
  const [upper, lower] = [half(([i, j]) => i < j), half(([i, j]) => i > j)];
  return (
    upper.length === lower.length &&
    upper.every(
      ([place, weight], k) =>
        place === lower[k][0] && Math.abs(weight - lower[k][1]) <= 1e-12 * Math.abs(weight),
    )
  );
}

/** Whether the diagonal is positive and nearly all else negative, as in a Laplacian or an admittance matrix. */
function hasLaplacianSigns(arcs: readonly Arc[]): boolean {
  const diagonal = arcs.filter(([i, j]) => i === j);
  const others = arcs.length - diagonal.length;
  const negative = arcs.filter(([i, j, value]) => i !== j && value < 0).length;
  const positive = diagonal.filter(([, , value]) => value > 0).length;
  return (
    positive > 1 && positive >= 0.95 * diagonal.length && negative > 0 && negative >= 0.95 * others
  );
}

/**
 * Says where the signs show that a matrix is no adjacency matrix. The diagonal of a stable state
 * matrix sums to less than zero, and that of a network hardly ever.
 */
export function noteMatrixSigns(arcs: readonly Arc[], draft: Draft): void {
  if (hasLaplacianSigns(arcs)) {
    draft.note(
      "The matrix has the signs of a Laplacian or an admittance matrix, but was read as an adjacency " +
        "matrix, whose negative edges inhibit. For the network behind it, give the negated matrix.",
    );
  }
  const trace = arcs.reduce((sum, [i, j, value]) => (i === j ? sum + value : sum), 0);
  if (trace >= 0) return;
  const path = JSON.stringify(draft.name.split(/[/\\]/).at(-1));
  draft.note(
    `The diagonal is negative, as in a negated Laplacian or the state matrix A of dx/dt = A x, but the matrix was read as ` +
      `a network. To use it as A, give a system file that names it: {"N0": ${path}}.`,
  );
}

/** Adds a matrix's entries as edges. A symmetric one is undirected, and gives its upper triangle. */
export function addMatrix(arcs: readonly Arc[], draft: Draft): void {
  const undirected = draft.options.directed !== true && isSymmetric(arcs, draft.ids.length);
  for (const [source, target, weight, line] of arcs) {
    if (undirected && source > target) continue;
    draft.weigh(draft.edge(source, target, !undirected, line), weight);
  }
  noteMatrixSigns(arcs, draft);
  const triangular = arcs.every(([i, j]) => i <= j) || arcs.every(([i, j]) => i >= j);
  if (triangular && !undirected && draft.options.directed === undefined) {
    draft.note(
      "The matrix is triangular, so its edges are directed. If not, use `directed: false`.",
    );
  }
}

/** The nodes that a file may declare beyond one for each of its bytes. Most would have no edge. */
const mostUnlistedNodes = 100_000;

/** Throws where a file declares more nodes than the limit, or far more than it could mention. */
export function checkDeclaredNodes(count: number, draft: Draft): void {
  checkLimit("nodes", count, draft.name);
  if (count <= mostUnlistedNodes + draft.size) return;
  const [declared, limit] = [count, mostUnlistedNodes].map((it) => it.toLocaleString("en-US"));
  const fault = `it declares ${declared} nodes in ${draft.size} bytes, which passes the limit of ${limit} nodes that are never mentioned.`;
  throw draft.fault(0, `${fault} Check that the file is whole, or correct the count.`, "limit");
}

/** Adds the nodes "1" to `count`, unless the file has named them already. */
export function addNumberedNodes(count: number, draft: Draft): void {
  checkDeclaredNodes(count, draft);
  for (let node = 1; node <= count; node++) draft.node(String(node), 0);
}

/** The index of the node that `word` numbers from 1, among those that the file has declared. */
export function numberedNode(word: string | undefined, line: number, draft: Draft): number {
  const number = Number(word);
  if (Number.isInteger(number) && number >= 1 && number <= draft.ids.length) return number - 1;
  const remedy = `Use a number from 1 to ${draft.ids.length}, as the file declares.`;
  throw draft.fault(line, `${quote(word ?? "")} is no vertex. ${remedy}`);
}
