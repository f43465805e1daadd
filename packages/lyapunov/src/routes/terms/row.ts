import { isSymmetricOperator, Workspace } from "@bilin/linalg";
import { DenseTerms } from "@bilin/linalg/internal";
import { counted, type Estimate, type RouteRow } from "../../contract/setup.js";
import { refusalOfNoise } from "../../loop/noise.js";
import { LoopSetup, type LoopTools } from "../../loop/setup.js";
import { countOscillations } from "../../system/oscillation.js";
import { isDistant } from "../../system/structure.js";
import type { BilinearSystem } from "../../system/system.js";
import { orderingOf } from "../ports/factors.js";
import { loadOfSmallSystem } from "../schur/load.js";
import { sparseEnds, TermsResponse } from "./response.js";

/** The ADI factors of a symmetric drift, and the terms of those that are held in double precision too. */
const USUAL_TERMS = { all: 22, leading: 8 };
/** The products of the load and of a short search, counted as full ones. */
const PRODUCTS = 30;

function refusal(system: BilinearSystem): string | undefined {
  // A system that is too large is turned down by its estimate, which is quicker than reading its ends.
  if (DenseTerms.bytesFor(system.size, 1, 1) > Workspace.capacity) return undefined;
  if (isDistant(system)) return "it observes no state that it disturbs";
  if (sparseEnds(system).size > system.size) return "an input or an output touches many states";
  return refusalOfNoise(system.channels);
}

function estimate(system: BilinearSystem): Estimate {
  const { size, drift, channels } = system;
  const isSymmetric = isSymmetricOperator(drift);
  // Without symmetry the transpose has terms of its own, and shifts are found by trial and may be complex.
  const copies = isSymmetric ? 1 : 2;
  const count = copies * USUAL_TERMS.all + 12 * countOscillations(system);
  const dense = copies * DenseTerms.bytesFor(size, count, copies * USUAL_TERMS.leading);
  const reason = `it has ${counted(size)} states, and needs dozens of dense matrices of that size`;
  if (dense > Workspace.capacity) return { work: Infinity, bytes: dense, reason };
  const { fill } = orderingOf(drift.sparse);
  const factorSize = copies * count * fill;
  const product = 3 * size * (size + channels.length) * count;
  return {
    work: 1e9 + copies * factorSize * (size + 4 * Math.sqrt(fill)) + copies * PRODUCTS * product,
    bytes: dense + 13 * copies * factorSize + 1500 * channels.length,
    reason,
  };
}

/** Products with K from a few dozen dense matrices: for many edges on a few thousand nodes. */
export const termsRow: RouteRow = {
  method: "terms",
  refusal,
  estimate,
  prepare(system, threads) {
    const buildResponse: LoopTools["buildResponse"] = (part) => TermsResponse.build(part, threads);
    return LoopSetup.build(system, {
      method: "terms",
      buildResponse,
      smallLoad: loadOfSmallSystem,
      threads,
    });
  },
};
