/**
 * What one channel of a model's objective stands for: something whose protection can be bought.
 * That is one edge, unless the setting `by` makes it a node or a group.
 */
export interface Channel {
  /** The first of `edges`. */
  readonly index: number;
  /** What it protects: indices in the model's `network.edges`, or in a system file's N (from 0). */
  readonly edges: readonly number[];
  /** "a – b", "a → b", a node's or a group's name, or "channel 3". */
  readonly label: string;
  /** 1 unless the file gives costs. */
  readonly cost: number;
  /** The names of the ends, if it is one edge of a network. */
  readonly source?: string;
  readonly target?: string;
  /** The node's index, if it is a node. */
  readonly node?: number;
  /** The value that its edges have in the column `by`, if it is a group. */
  readonly group?: string;
}
