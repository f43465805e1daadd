// The Perron root of K D for any K and D, where it is simple, or shared only by parts that do not drive one
// another. The iteration runs on D K, whose vectors lack the large common part that diffusive channels ignore.
import { finish, largestEntry, type Operator } from "@bilin/linalg";
import type { Pair, RitzPair } from "@bilin/linalg/internal";
import { roughErrorOf, type Accuracy, type Response } from "../contract/response.js";
import { perronOnPorts } from "../reduction/perron.js";
import { inEvenUnits } from "../stability/load-conditioning.js";
import { once } from "../support/remembering.js";
import { towards } from "../support/steps.js";
import { addTo, inner, lengthOf } from "../support/vectors.js";
import { Feedback } from "./feedback.js";
import type { Noise } from "./noise.js";
import {
  ACCEPTED,
  hasStalled,
  mostProducts,
  toleranceOf,
  unconverged,
  type PerronRoot,
} from "./perron.js";

/** A wider basis would cost more than the products, since each estimate takes the cube of its width. */
const MOST_VECTORS = 300;
/** From this many multiply-adds in a full product, a second rough iteration is tried before a full one. */
const TWO_SIDED_PRODUCT = 5e7;

/** The Perron pair of D K, or of Dᵀ Kᵀ, with state i measured in units of `scales[i]`. */
function* iterate(
  { response, noise, adjoint }: Feedback,
  weights: Float64Array,
  accuracy: Accuracy,
  { start, scales }: { readonly start?: Float64Array; readonly scales?: Float64Array } = {},
): Generator<number, RitzPair> {
  const { ports, workspace } = response;
  const pairOf = (port: number): Pair => [ports.first[port], ports.second[port]];
  const image = new Float64Array(ports.size);
  const apply: Operator = (x, result) => {
    noise.apply(weights, response.apply(x, accuracy, adjoint, image), adjoint, result);
  };
  const tolerance = accuracy === "rough" ? roughErrorOf(response) / 2 : toleranceOf(response);
  // There are two vectors to find, and each gets half of the products.
  const limits = {
    tolerance,
    mostProducts: Math.ceil(mostProducts(response, accuracy) / 2),
    leastProducts: 4,
    restart: MOST_VECTORS,
  };
  // In other units D I would be as uneven as the eigenvector was, so there the identity itself is the start.
  const from = start ?? (scales ? ports.identity : noise.apply(weights, ports.identity, adjoint));
  return yield* towards(
    tolerance,
    perronOnPorts({ workspace, apply, pairOf, adjoint }, from, limits, scales),
  );
}

/**
 * λ = yᵀ D K s / yᵀ s for rough eigenvectors s of D K and y of Kᵀ Dᵀ, which has the product of their errors.
 * Undefined if that is not enough.
 */
function* twoSided(
  adjoint: Feedback,
  weights: Float64Array,
  rough: RitzPair,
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
  groupOf: Int32Array | undefined,
  rough?: RitzPair,
): Generator<number, PerronRoot> {
  const { response } = forward;
  const plain = yield* iterate(forward, weights, "full", { start: rough?.vector });
  const found = yield* inEvenUnits(function* (scales) {
    const pair = scales ? yield* iterate(forward, weights, "full", { scales }) : plain;
    const right = response.apply(pair.vector, "full");
    const diagonal = new Float64Array(response.ports.states).map(
      (_, i) => right[response.ports.portAt(i, i)] / (scales?.[i] ?? 1) ** 2,
    );
    // The eigenvector lives in one group. Elsewhere it is rounding error, from which no units follow.
    const peak = diagonal.map(Math.abs).indexOf(largestEntry(diagonal));
    groupOf?.forEach((group, state) => {
      if (group !== groupOf[peak]) diagonal[state] = NaN;
    });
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

/** `groupOf` gives each state's group, if there are several. Yields the share done. */
export function* generalRoot(
  response: Response,
  noise: Noise,
  weights: Float64Array,
  groupOf?: Int32Array,
): Generator<number, PerronRoot> {
  const [forward, adjoint] = [false, true].map((side) => new Feedback(response, noise, side));
  const rough = response.errors.rough ? yield* iterate(forward, weights, "rough") : undefined;
  if (rough && rough.residual < 1 && hasStalled(response, rough.residual)) {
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
    rough && response.workOf("full") > TWO_SIDED_PRODUCT
      ? yield* twoSided(adjoint, weights, rough)
      : undefined;
  return squared ?? (yield* byFullProducts(forward, adjoint, weights, groupOf, rough));
}
