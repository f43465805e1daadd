import type { Symmetry } from "@bilin/lyapunov";
import type { SearchProblem } from "../search/scope.js";

/** The objective's symmetries that also leave the costs unchanged. */
export function costSymmetries({ objective, costs }: SearchProblem): readonly Symmetry[] {
  const symmetries = objective.symmetries?.() ?? [];
  return symmetries.filter((pairs) => pairs.every(([a, b]) => costs[a] === costs[b]));
}

/**
 * Which channels are interchangeable while a set of protected channels grows and shrinks. Only the
 * symmetries that map that set to itself count (Ostrowski et al., *Orbital branching*, 2011).
 */
export class Orbits {
  /** For each channel, the symmetries that move it and where to. */
  private readonly moves: { symmetry: number; image: number }[][];
  /** For each symmetry, how many of its pairs have one channel protected and the other not. */
  private readonly broken: Int32Array;
  private readonly isProtected: Uint8Array;

  constructor(
    private readonly symmetries: readonly Symmetry[],
    size: number,
  ) {
    this.moves = Array.from({ length: size }, () => []);
    this.broken = new Int32Array(symmetries.length);
    this.isProtected = new Uint8Array(size);
    symmetries.forEach((pairs, symmetry) => {
      for (const [a, b] of pairs) {
        this.moves[a].push({ symmetry, image: b });
        this.moves[b].push({ symmetry, image: a });
      }
    });
  }

  /** Protects a channel. Where that restores a symmetry, the marks spread to their new images. */
  protect(channel: number, marks: Uint8Array): void {
    this.toggle(channel);
    for (const { symmetry } of this.moves[channel]) {
      if (this.broken[symmetry] !== 0) continue;
      for (const [a, b] of this.symmetries[symmetry]) {
        if (marks[a] !== marks[b]) this.spreadFrom(marks[a] ? b : a, marks);
      }
    }
  }

  /** Undoes `protect`, but for the marks. */
  release(channel: number): void {
    this.toggle(channel);
  }

  /** Marks `channel` and all that are interchangeable with it. */
  spreadFrom(channel: number, marks: Uint8Array): void {
    marks[channel] = 1;
    for (const { symmetry, image } of this.moves[channel]) {
      if (this.broken[symmetry] === 0 && !marks[image]) this.spreadFrom(image, marks);
    }
  }

  private toggle(channel: number): void {
    this.isProtected[channel] ^= 1;
    for (const { symmetry, image } of this.moves[channel]) {
      this.broken[symmetry] += this.isProtected[image] === this.isProtected[channel] ? -1 : 1;
    }
  }
}
