import {
  eigenvalues,
  InputError,
  isSymmetricOperator,
  largestEntry,
  scattered,
  withWorkspace,
  type SparsePlusRankOne,
  type Spectrum,
} from "@bilin/linalg";
import { denseOperator } from "../system/dense.js";
import { annihilates, diagonalBlocks } from "../system/structure.js";
import { balancingLogs, inLogUnits, isThin } from "./balance.js";

const LARGEST_DENSE = 6000;
/** Up to this many states, the eigenvalues are found twice to see how far rounding moves them. */
const LARGEST_REPEATED = 300;

/** How far an eigenvalue lies beyond the border of stability. It is negative inside. */
export type Measure = (real: number, imaginary: number) => number;

/** The largest measure among some eigenvalues, and its error. */
export interface Edge {
  readonly value: number;
  readonly error: number;
}

/** The spectrum, and that of the matrix with its entries moved by somewhat more than rounding moves them. */
function spectra(drift: SparsePlusRankOne): [Spectrum, Spectrum] {
  const { sparse, rankOne } = drift;
  const n = sparse.rows;
  if (n > LARGEST_DENSE) {
    throw new InputError(
      "too-large",
      `The drift couples ${n} states, is not symmetric and has negative links. Its eigenvalues ` +
        `can be found for up to ${LARGEST_DENSE} such states. Try a part of the network, with \`top\`.`,
    );
  }
  const isSymmetric = isSymmetricOperator(drift);
  const isBalanced = isSymmetric || rankOne || !isThin(sparse);
  const balanced = isBalanced ? drift : { sparse: inLogUnits(sparse, balancingLogs(sparse)) };
  return withWorkspace((workspace) => {
    const A = denseOperator(workspace, balanced);
    const spectrum = eigenvalues(A);
    if (isSymmetric || n > LARGEST_REPEATED) return [spectrum, spectrum];
    // `eigenvalues` may balance further, so only a thin matrix, balanced here, is moved at its zeros.
    const size = isBalanced ? 0 : largestEntry(spectrum.rounding) / n;
    scattered(n * n).forEach((step, at) => {
      A.data[at] += 4 * step * (size + n * Number.EPSILON * Math.abs(A.data[at]));
    });
    return [spectrum, eigenvalues(A)];
  });
}

/** With `withoutZero`, the eigenvalue nearest to 0 does not count. */
function edgeOf(pair: [Spectrum, Spectrum], measure: Measure, withoutZero = false): Edge {
  const [value, moved] = pair.map((spectrum) => {
    const { real, imaginary } = spectrum;
    const values = real.map((part, k) => measure(part, imaginary[k]));
    if (withoutZero) values[moduli(spectrum).indexOf(leastModulus(spectrum))] = -Infinity;
    return values.reduce((a, b) => Math.max(a, b));
  });
  const sensitivity = value === moved ? 0 : 2 * Math.abs(value - moved);
  return { value, error: largestEntry(pair[0].rounding) + sensitivity };
}

function moduli({ real, imaginary }: Spectrum): Float64Array {
  return real.map((part, k) => Math.hypot(part, imaginary[k]));
}

function leastModulus(spectrum: Spectrum): number {
  return moduli(spectrum).reduce((a, b) => Math.min(a, b));
}

/**
 * The edges of an irreducible drift's spectrum, from all its eigenvalues.
 *
 * If S u = 0, then S + u vᵀ has the eigenvalues of S with one 0 moved to vᵀ u (Brauer, 1952). Consensus is
 * of that form, and S alone can be split into blocks and balanced.
 */
export function denseEdges(drift: SparsePlusRankOne, measure: Measure): Edge[] {
  const { sparse, rankOne } = drift;
  if (!rankOne?.left.some((value) => value !== 0)) return [edgeOf(spectra({ sparse }), measure)];
  if (!annihilates(sparse, rankOne.left)) return [edgeOf(spectra(drift), measure)];
  const pairs = diagonalBlocks({ sparse }).map(spectra);
  // Each block is judged by its own size: a light one may have a true eigenvalue below another's rounding.
  const distances = pairs.map(([spectrum]) => {
    const least = leastModulus(spectrum);
    return least === 0 ? 0 : least / largestEntry(spectrum.rounding);
  });
  const singular = distances.indexOf(distances.reduce((a, b) => Math.min(a, b)));
  const terms = rankOne.left.map((value, i) => value * rankOne.right[i]);
  const moved = {
    value: measure(
      terms.reduce((a, b) => a + b),
      0,
    ),
    error: terms.length * Number.EPSILON * terms.reduce((sum, term) => sum + Math.abs(term), 0),
  };
  return [moved, ...pairs.map((pair, block) => edgeOf(pair, measure, block === singular))];
}
