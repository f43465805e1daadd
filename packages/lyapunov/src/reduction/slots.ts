import { Block, type Workspace } from "@bilin/linalg";

/**
 * A few square matrices in the workspace, for owners that can rebuild what they held. The collector
 * cannot free workspace memory, so when none is left, the least recently used one changes its owner.
 */
export class Slots {
  private readonly matrices = new Map<object, Block>();
  private latest?: object;
  private readonly most: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly size: number,
  ) {
    this.most = Math.max(3, Math.min(64, Math.floor(2 ** 24 / size ** 2)));
  }

  find(owner: object): Block | undefined {
    const matrix = this.matrices.get(owner);
    if (!matrix || owner === this.latest) return matrix;
    // A map lists its keys in the order in which they were added, so this marks the latest use.
    this.matrices.delete(owner);
    this.matrices.set(owner, matrix);
    this.latest = owner;
    return matrix;
  }

  /** Whether a matrix can be had while another of its size serves as scratch. */
  get isAvailable(): boolean {
    return this.workspace.hasRoom((this.matrices.size > 0 ? 1 : 2) * (this.size + 64) ** 2);
  }

  /** A matrix with unknown contents: that of `previous` if it has one, else a new or the oldest one. */
  take(owner: object, previous?: object): Block {
    const { workspace, size, matrices } = this;
    const canGrow = matrices.size < this.most && workspace.hasRoom(2 * (size + 64) ** 2);
    let evicted = canGrow ? undefined : matrices.keys().next().value;
    if (previous && matrices.has(previous)) evicted = previous;
    const reused = evicted && matrices.get(evicted);
    const matrix = reused ?? new Block(workspace, workspace.keep(size ** 2), size, size);
    if (evicted) matrices.delete(evicted);
    matrices.set(owner, matrix);
    this.latest = owner;
    return matrix;
  }
}
