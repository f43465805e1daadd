import { checkLimit } from "../limits.js";
import type { Draft } from "./draft.js";

/** Edges that wait for the end of the file, so that nodes keep the order of their declarations. */
export class PendingEdges {
  private readonly ends: string[] = [];
  private readonly directions: (boolean | undefined)[] = [];
  private readonly lines: number[] = [];

  constructor(private readonly draft: Draft) {}

  /** The index that the next edge will have in the draft. */
  get next(): number {
    return this.lines.length;
  }

  add(source: string, target: string, directed: boolean | undefined, line: number): number {
    checkLimit("edges", this.next + 1, this.draft.name);
    this.ends.push(source, target);
    this.directions.push(directed);
    this.lines.push(line);
    return this.lines.length - 1;
  }

  /** Moves the edges into the draft. `directed` holds for those that declare nothing. */
  flush(directed: boolean): void {
    const { draft, ends, directions } = this;
    this.lines.forEach((line, edge) => {
      const source = draft.node(ends[2 * edge], line);
      draft.edge(source, draft.node(ends[2 * edge + 1], line), directions[edge] ?? directed, line);
    });
  }
}
