import type { PortChannel } from "./channels.js";
import type { Reduction } from "./reduction.js";
import type { Resolvent } from "./resolvent.js";
import { addLines, copyOf, zeros } from "./vectors.js";

/**
 * T as a resolvent plus Σ left_i right_iᵀ. It never changes, so states share it freely, and one more
 * step costs O(d · rank) where rewriting T would cost O(d²).
 */
export class UpdatedResolvent {
  /** T_UU of every channel, end to end, once someone has asked. */
  private allBlocks?: Float64Array;

  constructor(
    private readonly reduction: Reduction,
    readonly base: Resolvent,
    readonly left: readonly Float64Array[] = [],
    readonly right: readonly Float64Array[] = [],
    /** The blocks of an earlier T, and how many terms it had. */
    private readonly known?: { readonly blocks: Float64Array; readonly rank: number },
  ) {}

  get rank(): number {
    return this.left.length;
  }

  plus(left: readonly Float64Array[], right: readonly Float64Array[]): UpdatedResolvent {
    const { reduction, base, allBlocks, rank } = this;
    const known = allBlocks ? { blocks: allBlocks, rank } : this.known;
    return new UpdatedResolvent(
      reduction,
      base,
      this.left.concat(left),
      this.right.concat(right),
      known,
    );
  }

  /** Columns of T, or its rows. */
  lines(ports: Int32Array, rows: boolean): Float64Array[] {
    const { reduction, left, right } = this;
    reduction.work += 4 * ports.length * (this.rank + 4) * reduction.source.length;
    const lines = this.base.lines(ports, rows);
    addLines(lines, ports, rows ? right : left, rows ? left : right);
    return lines;
  }

  /** T_UU at each channel's offset. Given `some` channels, only theirs need be filled in. */
  blocks(some?: readonly PortChannel[]): Float64Array {
    if (this.allBlocks) return this.allBlocks;
    const { reduction, known } = this;
    const { length } = reduction.cells.rows;
    const blocks = known ? copyOf(known.blocks) : zeros(length);
    const entry = known ? undefined : this.base.entries(some?.flatMap(({ ports }) => [...ports]));
    if (!some) this.fill(blocks, 0, length, entry);
    else
      for (const { offset, block } of some) this.fill(blocks, offset, offset + block.length, entry);
    return some ? blocks : (this.allBlocks = blocks);
  }

  /** Brings a range of cells up to date, from the resolvent's entries or else from what was known. */
  private fill(
    blocks: Float64Array,
    from: number,
    end: number,
    entry?: (p: number, q: number) => number,
  ): void {
    const { reduction, left, right } = this;
    const { rows, columns } = reduction.cells;
    if (entry) for (let at = from; at < end; at++) blocks[at] = entry(rows[at], columns[at]);
    let i = this.known?.rank ?? 0;
    reduction.work += 4 * (end - from) * (left.length - i + 1);
    for (; i + 3 <= left.length; i += 3) {
      const a = left[i],
        b = left[i + 1],
        c = left[i + 2];
      const u = right[i],
        v = right[i + 1],
        w = right[i + 2];
      for (let at = from; at < end; at++) {
        const p = rows[at],
          q = columns[at];
        blocks[at] += a[p] * u[q] + b[p] * v[q] + c[p] * w[q];
      }
    }
    for (; i < left.length; i++) {
      const a = left[i],
        u = right[i];
      for (let at = from; at < end; at++) blocks[at] += a[rows[at]] * u[columns[at]];
    }
  }
}
