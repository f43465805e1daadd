import type { Workspace } from "../workspace.js";

/** A dense matrix in a workspace, or a view of part of one. Steps count numbers, and one is 1. */
export class Block {
  constructor(
    readonly workspace: Workspace,
    readonly data: Float64Array,
    readonly rows: number,
    readonly columns: number,
    readonly rowStep: number = columns,
    readonly columnStep: number = 1,
  ) {}

  /** A row-major matrix of zeros, with the lifetime of `Workspace.allocate`. */
  static zeros(workspace: Workspace, rows: number, columns: number): Block {
    return new Block(workspace, workspace.allocate(rows * columns), rows, columns);
  }

  /** A row-major copy of `values`, with the lifetime of `Workspace.allocate`. */
  static from(
    workspace: Workspace,
    rows: number,
    columns: number,
    values: ArrayLike<number>,
  ): Block {
    return new Block(workspace, workspace.floats(values), rows, columns);
  }

  get pointer(): number {
    return this.workspace.pointerTo(this.data);
  }

  get transposed(): Block {
    const { workspace, data, rows, columns, rowStep, columnStep } = this;
    return new Block(workspace, data, columns, rows, columnStep, rowStep);
  }

  get(row: number, column: number): number {
    return this.data[row * this.rowStep + column * this.columnStep];
  }

  set(row: number, column: number, value: number): void {
    this.data[row * this.rowStep + column * this.columnStep] = value;
  }

  /** A view of `rows` × `columns` entries, from [top, left] on. */
  part(top: number, left: number, rows: number, columns: number): Block {
    const data = this.data.subarray(top * this.rowStep + left * this.columnStep);
    return new Block(this.workspace, data, rows, columns, this.rowStep, this.columnStep);
  }

  /** A view of one row of a row-major matrix. */
  row(index: number): Float64Array {
    return this.data.subarray(index * this.rowStep, index * this.rowStep + this.columns);
  }

  /** Overwrites this row-major matrix with another of its shape. The two must not overlap. */
  assign({ data, rowStep, columnStep }: Block): this {
    const { rows, columns, workspace, pointer: target } = this;
    const pointer = workspace.pointerTo(data);
    const { gather, setScaled } = workspace.kernels;
    const [to, from] = [this.rowStep * 8, rowStep * 8];
    if (columnStep !== 1) gather(target, to, pointer, from, columnStep * 8, rows, columns);
    else {
      for (let i = 0; i < rows; i++) setScaled(target + i * to, 1, pointer + i * from, columns);
    }
    return this;
  }

  /** A row-major copy, with the lifetime of `Workspace.allocate`. */
  copy(): Block {
    return Block.zeros(this.workspace, this.rows, this.columns).assign(this);
  }

  /** The entries in row-major order, outside the workspace. */
  toArray(): Float64Array {
    return this.workspace.scoped(() => this.copy().data.slice());
  }
}
