// Σ F_q X F_qᵀ over the ADI factors does not change if they are mixed by an orthogonal matrix. Mixed into
// their principal components, the first few give most of the sum, and the last ones nothing.
import { Block } from "../dense/block.js";
import { multiply } from "../dense/product.js";
import { realSchur } from "../eigen/index.js";
import { LANES, type ShiftedFactors } from "../sparse/shifted-factors.js";
import { scattered } from "../sparse/sparse-matrix.js";

/** The terms that together hold less than this share of the sum are left out. */
const NEGLIGIBLE = 1e-14;

export interface PrincipalTerms {
  /** For each term, largest first, its weight on every ADI factor. */
  readonly weights: readonly Float64Array[];
  /** How many terms are needed to leave out no more than the share that was asked for. */
  readonly leading: number;
  /** A power of two that gives the longest rows of the terms a length near 1. */
  readonly scale: number;
}

/** Each ADI factor applied to the same scattered probes: a row for each factor. */
function probeFactors(factors: ShiftedFactors): Block {
  const { workspace, rows, size } = factors;
  const images = Block.zeros(workspace, factors.terms, rows * LANES);
  const residual = workspace.floats(scattered(size * LANES));
  const scratch = workspace.allocate(2 * size * LANES);
  let done = 0;
  for (const index of factors.shifts.keys()) {
    done += factors.advance(index, residual, scratch, images.data.subarray(done * images.columns));
  }
  return images;
}

/** Scales the images so that every state counts alike, however fast it is. Returns the largest variance before. */
function evenStates(images: Block): number {
  let largest = 0;
  for (let first = 0; first < images.columns; first += LANES) {
    const lanes = Array.from({ length: images.rows }, (_, q) =>
      images.row(q).subarray(first, first + LANES),
    );
    const energy = lanes.reduce((all, row) => row.reduce((sum, value) => sum + value ** 2, all), 0);
    for (const row of lanes) row.set(row.map((value) => value / Math.sqrt(energy)));
    largest = Math.max(largest, energy / LANES);
  }
  return largest;
}

export function principalTerms(factors: ShiftedFactors, leftOut: number): PrincipalTerms {
  return factors.workspace.scoped(() => {
    const images = probeFactors(factors);
    const variance = evenStates(images);
    const { real: energies, Q } = realSchur(multiply(images, images.transposed));
    const order = [...energies.keys()].sort((a, b) => energies[b] - energies[a]);
    const countFor = (share: number): number => {
      let count = order.length;
      for (let rest = 0; count > 1; count--) {
        rest += Math.max(0, energies[order[count - 1]]);
        if (rest > share * factors.rows) break;
      }
      return count;
    };
    const weightsOf = (term: number): Float64Array => energies.map((_, q) => Q.get(q, term));
    return {
      weights: order.slice(0, countFor(NEGLIGIBLE)).map(weightsOf),
      leading: countFor(leftOut),
      scale: 2 ** -Math.round(Math.log2(variance) / 2),
    };
  });
}
