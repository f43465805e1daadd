import { InputError, type Block, type Workspace } from "@bilin/linalg";
import { nearField, seriesFactor } from "@bilin/linalg/internal";
import { Slots } from "./slots.js";

/** Up to this many ports, factoring I − K D beats iterating on it. */
export const MOST_DIRECT = 200;

/** K, the map R from ports to ports, ready for solving. It depends on the drift alone. */
export class Coupling {
  readonly workspace: Workspace;
  /** The number of ports. */
  readonly size: number;
  /** Room for matrices of K's shape. */
  readonly slots: Slots;
  private readonly nearFields: Int32Array[];

  constructor(
    private readonly block: Block,
    /** Whether K is symmetric. */
    readonly symmetric: boolean,
    /** The identity matrix, on the ports. */
    readonly identity: Float64Array,
  ) {
    this.workspace = block.workspace;
    this.size = block.rows;
    this.slots = new Slots(this.workspace, this.size);
    const near = this.size > MOST_DIRECT ? nearField(block) : [];
    this.nearFields = (symmetric ? [false] : [false, true]).map((transposed) =>
      seriesFactor(this.workspace, this.size, near, transposed),
    );
  }

  /** K. The memory of a disposed workspace holds other numbers, so this then throws. */
  get matrix(): Block {
    if (!this.workspace.isDisposed) return this.block;
    throw new InputError(
      "disposed",
      "This state's objective has been disposed of. Make a new one.",
    );
  }

  /** The large entries of K, or of its transpose. */
  nearField(transposed: boolean): Int32Array {
    return this.nearFields[Number(transposed && !this.symmetric)];
  }
}
