// The Perron root of K D for any K and D, where it is simple, or shared only by parts that do not drive one
// another. The iteration runs on D K, whose vectors lack the large common part that diffusive channels ignore.
import { finish } from "@bilin/linalg";
import { roughErrorOf, type Accuracy, type Response } from "../contract/response.js";
import { inEvenUnits } from "../stability/load-conditioning.js";
import { once } from "../support/remembering.js";
import { towards } from "../support/steps.js";
import { addTo, inner, lengthOf } from "../support/vectors.js";
import { rightmostEstimate, type Estimate } from "./arnoldi.js";
import { Feedback } from "./feedback.js";
import type { Noise } from "./noise.js";
import {
  ACCEPTED,
  mostProducts,
  resists,
  toleranceOf,
  unconverged,
  type PerronRoot,
} from "./perron.js";

/** From this many multiply-adds in a full product, a second rough iteration is tried before a full one. */
const DEAR_PRODUCT = 5e7;

/** The Perron pair of D K, or of Dᵀ Kᵀ, with state i measured in units of `scales[i]`. */
function* iterate(
  { response, noise, adjoint }: Feedback,
  weights: Float64Array,
  accuracy: Accuracy,
  { start, scales }: { readonly start?: Float64Array; readonly scales?: Float64Array } = {},
): Generator<number, Estimate> {
  const { first, second, identity } = response.ports;
  const scaleOf = (unknown: number): number => scales?.[unknown] ?? 1;
  const units =
    scales &&
    identity.map((_, p) => (scaleOf(first[p]) * scaleOf(second[p])) ** (adjoint ? -1 : 1));
  const outOfUnits = (x: Float64Array): Float64Array =>
    units ? x.map((value, p) => value * units[p]) : x;
  const D = (x: Float64Array, result?: Float64Array): Float64Array => {
    const y = noise.apply(weights, x, adjoint, result);
    units?.forEach((unit, p) => (y[p] /= unit));
    return y;
  };
  const image = new Float64Array(identity.length);
  const map = (x: Float64Array, result: Float64Array): void => {
    D(response.apply(outOfUnits(x), accuracy, adjoint, image), result);
  };
  const tolerance = accuracy === "rough" ? roughErrorOf(response) / 2 : toleranceOf(response);
  // There are two vectors to find, and each gets half of the products.
  const most = Math.ceil(mostProducts(response, accuracy) / 2);
  const found = yield* towards(
    tolerance,
    rightmostEstimate(map, start ?? D(outOfUnits(identity)), tolerance, most),
  );
  return { ...found, vector: outOfUnits(found.vector) };
}

/**
 * λ = yᵀ D K s / yᵀ s for rough eigenvectors s of D K and y of Kᵀ Dᵀ, which has the product of their errors.
 * Undefined if that is not enough.
 */
function* twoSided(
  adjoint: Feedback,
  weights: Float64Array,
  rough: Estimate,
): Generator<number, PerronRoot | undefined> {
  const { response, noise } = adjoint;
  const other = yield* iterate(adjoint, weights, "rough");
  const s = rough.vector;
  const y = response.apply(other.vector, "full", true);
  const x = response.apply(s, "full");
  const image = noise.apply(weights, x);
  const value = inner(y, image) / inner(y, s);
  const residual = lengthOf(addTo(image, -value, s)) / (value * lengthOf(s));
  // A Krylov method gains a factor of about exp(2 √gap) with each product, which tells the gap.
  const gap = Math.min(1, (Math.log(roughErrorOf(response)) / (2 * rough.products)) ** 2);
  const error =
    (residual * Math.max(residual, other.residual) * Math.max(1, rough.condition)) / gap;
  if (!(value > 0 && error <= ACCEPTED)) return undefined;
  return { value, error, isConverged: true, right: () => x, left: () => y };
}

/** By full products, and in other units of the states where noise flows mostly one way. */
function* byFullProducts(
  forward: Feedback,
  adjoint: Feedback,
  weights: Float64Array,
  rough?: Estimate,
): Generator<number, PerronRoot> {
  const { response } = forward;
  const plain = yield* iterate(forward, weights, "full", { start: rough?.vector });
  const found = inEvenUnits((scales) => {
    const pair = scales ? finish(iterate(forward, weights, "full", { scales })) : plain;
    const right = response.apply(pair.vector, "full");
    const diagonal = new Float64Array(response.ports.states).map(
      (_, i) => right[response.ports.portAt(i, i)] / (scales?.[i] ?? 1) ** 2,
    );
    const condition = Math.max(1, pair.condition, (scales ? undefined : rough?.condition) ?? 1);
    return { ...pair, condition, right, diagonal, scales };
  });
  if (!(found.residual < 1)) throw unconverged();
  return {
    value: Math.max(0, found.value),
    error: found.residual * found.condition,
    isConverged: found.residual <= Math.max(ACCEPTED, toleranceOf(response)),
    right: () => found.right,
    left: once(() =>
      response.apply(
        finish(iterate(adjoint, weights, "full", { scales: found.scales })).vector,
        "full",
        true,
      ),
    ),
  };
}

/** Yields the share done. */
export function* generalRoot(
  response: Response,
  noise: Noise,
  weights: Float64Array,
): Generator<number, PerronRoot> {
  const [forward, adjoint] = [false, true].map((side) => new Feedback(response, noise, side));
  const rough = response.errors.rough ? yield* iterate(forward, weights, "rough") : undefined;
  if (rough && rough.residual < 1 && resists(response, rough.residual)) {
    return {
      value: Math.max(0, rough.value),
      error: rough.residual * Math.max(1, rough.condition),
      isConverged: false,
      right: once(() => response.apply(rough.vector, "rough")),
      left: once(() =>
        response.apply(finish(iterate(adjoint, weights, "rough")).vector, "rough", true),
      ),
    };
  }
  const squared =
    rough && response.workOf("full") > DEAR_PRODUCT
      ? yield* twoSided(adjoint, weights, rough)
      : undefined;
  return squared ?? (yield* byFullProducts(forward, adjoint, weights, rough));
}
