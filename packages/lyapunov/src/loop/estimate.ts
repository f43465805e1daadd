// What the loop adds to the estimate of any response.
import { isSymmetricOperator } from "@bilin/linalg";
import { LAST_RESORT, type Estimate } from "../contract/setup.js";
import type { BilinearSystem } from "../system/system.js";

/** A route that forms K has more digits and stronger proofs, which is worth waiting this much work for. */
const PREFERENCE_FOR_K = 6e9;
/** With fewer states and channels than this, forming K takes less than that, so no response is even planned. */
const SMALL = 1500;
/** The products of the load and of a short search, counted as full ones. Without symmetry, y differs from z. */
const PRODUCTS = { symmetric: 20, other: 70 };

/** Gives the estimate of a route from that of its response, whose `work` is for the set-up alone. */
export function estimateLoop(
  system: BilinearSystem,
  ofResponse: () => Estimate & { readonly productWork: number },
): Estimate {
  const count = system.size + system.channels.length;
  if (count < SMALL) return { work: LAST_RESORT, bytes: 0, reason: "it is small" };
  const { productWork, work, bytes, ...rest } = ofResponse();
  const products = isSymmetricOperator(system.drift) ? PRODUCTS.symmetric : PRODUCTS.other;
  return {
    ...rest,
    work: PREFERENCE_FOR_K + work + products * productWork,
    bytes: bytes + 1500 * count,
  };
}
