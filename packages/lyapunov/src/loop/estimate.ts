// What the loop adds to the estimate of any response.
import { isSymmetricOperator } from "@bilin/linalg";
import { LAST_RESORT, type Estimate } from "../contract/setup.js";
import type { BilinearSystem } from "../system/system.js";

/** With fewer states and channels than this, forming K is quick, so no response is even planned. */
const SMALL = 1500;
/** The products of the load and of a short search, counted as full ones. Without symmetry, y differs from z. */
const PRODUCTS = { symmetric: 35, other: 70 };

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
    work: work + products * productWork,
    isIterative: true,
    bytes: bytes + 1500 * count,
  };
}
