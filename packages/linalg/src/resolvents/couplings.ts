// The *coupling* of the pairs (p, q) and (c, e) is Σ weight · Re (G_pc conj G_qe + G_pe conj G_qc): entry
// (p, q) of what `Resolvents.sandwich` makes of E_ce + E_ec. These functions do not take `single` storage.
import { slicePairs, type Pair } from "../adi/pairs.js";
import { Records, writeRecord } from "../records.js";
import type { Workspace } from "../workspace.js";
import type { FactorPattern } from "../sparse/pattern.js";
import type { Holding, Resolvents } from "./resolvents.js";

/** How many triples one task takes, and how many one job does. */
const TRIPLES_PER_TASK = 1024;
const TRIPLES_PER_JOB = 256 * TRIPLES_PER_TASK;
/** The nodes of one slice of rows. A node in two slices is solved for twice, but a wide one leaves the cache. */
const SLICE_WIDTH = 24;

/**
 * The 3×3 couplings within each triple of the pattern's entries (a, a), (b, b), (b, a), where a has the
 * earlier column. They come from the entries of G on the pattern.
 */
export function tripleCouplings(resolvents: Resolvents, triples: Int32Array): Float64Array {
  const blocks = new Float64Array(3 * triples.length);
  resolvents.forEachInverse(({ workspace }, groups, count) => {
    for (let first = 0; first < triples.length; first += 3 * TRIPLES_PER_JOB) {
      workspace.scoped(() => {
        const some = workspace.ints(triples.subarray(first, first + 3 * TRIPLES_PER_JOB));
        const length = some.length / 3;
        const part = workspace.floats(blocks.subarray(3 * first, 3 * first + 9 * length));
        const job = { tasks: Math.ceil(length / TRIPLES_PER_TASK), work: 100 * count * length };
        workspace.run("tripleBlocks", job, [groups, count, some, length, TRIPLES_PER_TASK, part]);
        blocks.set(part, 3 * first);
      });
    }
  });
  return blocks;
}

/** Some columns with their ancestors, which are all that a solve between them visits. */
class Reach {
  readonly columns: Int32Array;
  readonly placeOf = new Map<number, number>();
  readonly rows: number[] = [];
  private readonly starts = [0];

  constructor(
    private readonly pattern: FactorPattern,
    columns: readonly number[],
  ) {
    this.columns = pattern.reach(columns);
    this.columns.forEach((column, place) => this.placeOf.set(column, place));
    for (const column of this.columns) {
      for (let entry = pattern.starts[column] + 1; entry < pattern.starts[column + 1]; entry++) {
        this.rows.push(this.placeOf.get(pattern.rows[entry]) ?? 0);
      }
      this.starts.push(this.rows.length);
    }
  }

  /** The kernels' pointer to a copy. */
  layOut(workspace: Workspace): number {
    const entries = this.columns.map((column) => this.pattern.starts[column]);
    return writeRecord(workspace, "Reach", {
      size: this.columns.length,
      entries: workspace.ints(entries),
      starts: workspace.ints(this.starts),
      rows: workspace.ints(this.rows),
    });
  }
}

/** Pairs of nodes in the order in which the kernel takes them: slice by slice, from the leaves to the root. */
class SlicedPairs {
  /** The columns of the pairs' nodes, ascending. */
  readonly columns: number[];
  /** The pairs, as places among `columns`, and each one's place in the given order. */
  readonly slices: Pair[][];
  readonly origins: number[];

  constructor(position: Int32Array, nodePairs: readonly Pair[]) {
    this.columns = [...new Set(nodePairs.flat().map((node) => position[node]))].sort(
      (a, b) => a - b,
    );
    const placeOf = new Map(this.columns.map((column, place) => [column, place]));
    const pairs = nodePairs.map(([a, b]): Pair => [
      placeOf.get(position[a]) ?? 0,
      placeOf.get(position[b]) ?? 0,
    ]);
    const byFirstNode = (i: number, j: number): number =>
      Math.min(...pairs[i]) - Math.min(...pairs[j]);
    const order = [...pairs.keys()].sort(byFirstNode);
    const slices = slicePairs(
      order.map((i) => pairs[i]),
      SLICE_WIDTH,
    )
      .map((slice) => slice.map((at) => order[at]).sort(byFirstNode))
      .filter((slice) => slice.length > 0)
      .sort((a, b) => byFirstNode(a[0], b[0]));
    this.slices = slices.map((slice) => slice.map((i) => pairs[i]));
    this.origins = slices.flat();
  }

  /** The kernels' records. In a `symmetric` matrix, a slice leaves the columns before its own to earlier slices. */
  layOut(workspace: Workspace, nodes: readonly number[], symmetric: boolean): Float64Array {
    const memory = workspace.allocate(Records.numbersFor("Slice", this.slices.length));
    const records = new Records(workspace, "Slice", memory);
    let firstRow = 0;
    this.slices.forEach((pairs, index) => {
      const members = [...new Set(pairs.flat())].sort((a, b) => a - b);
      records.set(index, {
        firstRow,
        rowCount: pairs.length,
        ends: workspace.ints(pairs.flat().map((node) => members.indexOf(node))),
        members: workspace.ints(members.map((node) => nodes[node])),
        memberCount: members.length,
        firstColumn: symmetric ? firstRow : 0,
        firstNode: symmetric ? members[0] : 0,
      });
      firstRow += pairs.length;
    });
    return memory;
  }

  /** Adds the kernel's matrix to one in the given order. */
  addTo(couplings: Float64Array, part: Float64Array, symmetric: boolean): void {
    const { origins } = this;
    const size = origins.length;
    for (let i = 0; i < size; i++) {
      for (let j = symmetric ? i : 0; j < size; j++) {
        couplings[origins[i] * size + origins[j]] += part[i * size + j];
        if (symmetric && j > i) couplings[origins[j] * size + origins[i]] += part[i * size + j];
      }
    }
  }
}

/** The couplings among any pairs of nodes, row by row, and the multiply-adds that they took. */
export function couplingMatrix(
  { matrix, holdings }: Resolvents,
  nodePairs: readonly Pair[],
): { couplings: Float64Array; work: number } {
  const symmetric = matrix.lower === matrix.upper;
  const sliced = new SlicedPairs(matrix.pattern.position, nodePairs);
  const reach = new Reach(matrix.pattern, sliced.columns);
  const nodes = sliced.columns.map((column) => reach.placeOf.get(column) ?? 0);
  const couplings = new Float64Array(nodePairs.length ** 2);
  const groupWork =
    (symmetric ? 6 : 10) *
    (nodes.length * (reach.rows.length + reach.columns.length) + couplings.length);
  const scratch = 16 * (reach.columns.length + 1) + 4 * SLICE_WIDTH * nodes.length;

  const addPart = ({ bank: { workspace }, count, groups }: Holding): void => {
    const part = workspace.allocate(couplings.length);
    const job = { tasks: sliced.slices.length, work: count * groupWork, scratch };
    // prettier-ignore
    workspace.run("couplingRows", job, [
      groups.memory, count, reach.layOut(workspace), workspace.ints(nodes), nodes.length,
      workspace.ints(sliced.slices.flat(2)), nodePairs.length, sliced.layOut(workspace, nodes, symmetric), part,
    ]);
    sliced.addTo(couplings, part, symmetric);
  };
  for (const holding of holdings) holding.bank.workspace.scoped(() => addPart(holding));
  return { couplings, work: groupWork * holdings.reduce((sum, { count }) => sum + count, 0) };
}
