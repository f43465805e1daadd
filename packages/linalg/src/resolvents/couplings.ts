// The *coupling* of the pairs (p, q) and (c, e) is Σ weight · Re (G_pc conj G_qe + G_pe conj G_qc): entry
// (p, q) of what `Resolvents.sandwich` makes of E_ce + E_ec. These functions do not take `single` storage.
import { Numbering, slicePairs, type Pair } from "../adi/pairs.js";
import { writeRecord } from "../records.js";
import type { Workspace } from "../workspace.js";
import type { FactorPattern } from "../sparse/pattern.js";
import type { Holding, Resolvents } from "./resolvents.js";

/** How many triples one task takes, and how many one job does. */
const TRIPLES_PER_TASK = 1024;
const TRIPLES_PER_JOB = 256 * TRIPLES_PER_TASK;
/** The nodes of one slice of rows. A node in two slices is solved for twice, but a wide one leaves the cache. */
const SLICE_WIDTH = 24;

function addTo(sum: Float64Array, offset: number, part: Float64Array): void {
  for (let i = 0; i < part.length; i++) sum[offset + i] += part[i];
}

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

/** A slice of rows as the kernel reads it. */
function describeSlice(pairs: readonly Pair[], rows: readonly number[]): number[] {
  const members = new Numbering<number>();
  const described = rows.flatMap((row) => [
    row,
    members.of(pairs[row][0]),
    members.of(pairs[row][1]),
  ]);
  return [members.keys.length, rows.length, ...members.keys, ...described];
}

/** The couplings among any pairs of nodes, row by row, and the multiply-adds that they took. */
export function couplingMatrix(
  { matrix, holdings }: Resolvents,
  nodePairs: readonly Pair[],
): { couplings: Float64Array; work: number } {
  const { position } = matrix.pattern;
  const columns = new Numbering<number>();
  const pairs = nodePairs.map(([a, b]): Pair => [columns.of(position[a]), columns.of(position[b])]);
  const reach = new Reach(matrix.pattern, columns.keys);
  const nodes = columns.keys.map((column) => reach.placeOf.get(column) ?? 0);
  const slices = slicePairs(pairs, SLICE_WIDTH).map((rows) => describeSlice(pairs, rows));
  const couplings = new Float64Array(pairs.length ** 2);
  const groupWork =
    10 * (nodes.length * (reach.rows.length + reach.columns.length) + couplings.length);
  const scratch = 16 * reach.columns.length + 4 * SLICE_WIDTH * nodes.length;

  const addPart = ({ bank: { workspace }, count, groups }: Holding): void => {
    const pointer = (values: readonly number[]): number => workspace.ints(values).byteOffset;
    const part = workspace.allocate(couplings.length);
    // prettier-ignore
    workspace.run("couplingRows", { tasks: slices.length, work: count * groupWork, scratch }, [
      groups.memory, count, reach.layOut(workspace), pointer(nodes), nodes.length,
      pointer(pairs.flat()), pairs.length, pointer(slices.map(pointer)), part.byteOffset,
    ]);
    addTo(couplings, 0, part);
  };
  for (const holding of holdings) holding.bank.workspace.scoped(() => addPart(holding));
  return { couplings, work: groupWork * holdings.reduce((sum, { count }) => sum + count, 0) };
}
