// A proof that the load is below μ: a matrix X such that both X and μ X − K D X are positive definite on
// what each exposed channel reads (Collatz and Wielandt).
import { largestEntry, type SparseMatrix } from "@bilin/linalg";
import type { Ports } from "../contract/response.js";
import { addTo, inner, lengthOf, scaleBy } from "../support/vectors.js";
import type { Feedback } from "./feedback.js";
import type { Noise } from "./noise.js";
import { unconverged, type PerronRoot } from "./perron.js";

/** How far above the estimate μ is tried, with X as the estimate of the eigenvector. */
const WIDTHS = [1e-5, 1e-4, 1e-3, 3e-3, 0.01, 0.03];
/** The same for an X that is solved for, which takes about 5 / √width products. */
const SOLVED_WIDTHS = [0.02, 0.1, 0.5, 3];

/** An orthonormal basis of a channel's rows, over the states that it reads. */
function rowSpace({ entries }: SparseMatrix, states: readonly number[]): Float64Array[] {
  const rows = new Map<number, Float64Array>();
  for (const [row, column, value] of entries) {
    const vector = rows.get(row) ?? new Float64Array(states.length);
    vector[states.indexOf(column)] = value;
    rows.set(row, vector);
  }
  const basis: Float64Array[] = [];
  for (const row of rows.values()) {
    scaleBy(row, 1 / largestEntry(row));
    for (const known of basis) addTo(row, -inner(known, row), known);
    if (lengthOf(row) > 1e-12) basis.push(scaleBy(row, 1 / lengthOf(row)));
  }
  return basis;
}

/** Whether a symmetric matrix is positive definite on a channel's rows, by elimination. */
function readsDefinite(channel: SparseMatrix, x: Float64Array, layout: Ports): boolean {
  const states = [...new Set(channel.entries.map((entry) => entry[1]))];
  const entryAt = (port: number): number => x[port] * layout.entryPerCoordinate[port];
  const X = states.map((a) => Float64Array.from(states, (b) => entryAt(layout.portAt(a, b))));
  const basis = rowSpace(channel, states);
  const images = basis.map((u) => Float64Array.from(X, (row) => inner(row, u)));
  const block = basis.map((u) => Float64Array.from(images, (image) => inner(u, image)));
  for (let k = 0; k < block.length; k++) {
    if (!(block[k][k] > 0)) return false;
    for (let i = k + 1; i < block.length; i++)
      addTo(block[i], -block[i][k] / block[k][k], block[k]);
  }
  return true;
}

/** Whether it is positive definite on both states of a channel, which is more than needed but quick to see. */
function isDefiniteOnPair({ triples }: Noise, k: number, x: Float64Array, layout: Ports): boolean {
  if (triples[3 * k] < 0) return false;
  const across = triples[3 * k + 2];
  const [a, b] = [x[triples[3 * k]], x[triples[3 * k + 1]]];
  return a > 0 && b > 0 && a * b > (x[across] * layout.entryPerCoordinate[across]) ** 2;
}

/** A number that is proven to lie above the load, near an estimate of it. Yields the share done. */
export function* proveAbove(
  root: PerronRoot,
  weights: Float64Array,
  feedback: Feedback,
): Generator<number, number> {
  const { response, noise } = feedback;
  const { ports: layout } = response;
  const isDefinite = (x: Float64Array): boolean =>
    noise.channels.every(
      (channel, k) =>
        weights[k] === 0 ||
        isDefiniteOnPair(noise, k, x, layout) ||
        readsDefinite(channel, x, layout),
    );
  const provenBy = (x: Float64Array, widths: readonly number[]): number | undefined => {
    if (!isDefinite(x)) return undefined;
    const image = response.apply(noise.apply(weights, x), "full");
    return widths
      .map((width) => root.value * (1 + width))
      .find((mu) => isDefinite(addTo(scaleBy(x.slice(), mu), -1, image)));
  };
  const direct = provenBy(root.right(), WIDTHS);
  if (direct !== undefined) return direct;

  // The eigenvector is lost in rounding where it is small. But X = I + K D X / μ has no small parts.
  for (const width of SOLVED_WIDTHS) {
    const scaled = weights.map((weight) => weight / (root.value * (1 + width)));
    const source = noise.apply(scaled, layout.identity);
    const { image } = yield* feedback.respond(
      scaled,
      source,
      (1e-2 * largestEntry(source)) / lengthOf(source),
    );
    const solved = provenBy(addTo(image, 1, layout.identity), [
      ...WIDTHS.filter((less) => less < width),
      width,
    ]);
    if (solved !== undefined) return solved;
  }
  throw unconverged();
}
