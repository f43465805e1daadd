import { isSymmetricOperator, Workspace } from "@bilin/linalg";
import { DenseTerms } from "@bilin/linalg/internal";
import { counted, type Estimate, type RouteRow } from "../../contract/setup.js";
import { estimateLoop } from "../../loop/estimate.js";
import { refusalOfNoise } from "../../loop/noise.js";
import { LoopSetup, type LoopTools } from "../../loop/setup.js";
import { countOscillations } from "../../system/oscillation.js";
import { isDistant } from "../../system/structure.js";
import type { BilinearSystem } from "../../system/system.js";
import { orderingOf } from "../ports/factors.js";
import { TERMS_PER_OSCILLATION } from "../ports/row.js";
import { loadOfSmallSystem } from "../schur/load.js";
import { sparseEnds, TermsResponse } from "./response.js";

/** The terms of a symmetric drift, and how many of them are held in double precision too. */
const USUAL_TERMS = { all: 20, leading: 8 };

function refusal(system: BilinearSystem): string | undefined {
  // A system that is too large is turned down by its estimate, which is quicker than reading its ends.
  if (DenseTerms.bytesFor(system.size, 1, 1) > Workspace.capacity) return undefined;
  if (isDistant(system)) return "it observes no state that it disturbs";
  if (sparseEnds(system).size > system.size) return "an input or an output touches many states";
  return refusalOfNoise(system.channels);
}

function estimateResponse(system: BilinearSystem): Estimate & { productWork: number } {
  const { size, drift, channels } = system;
  // Without symmetry the transpose has terms of its own, and a complex shift doubles the size of its factor.
  const copies = isSymmetricOperator(drift) ? 1 : 2;
  const count = USUAL_TERMS.all + TERMS_PER_OSCILLATION * countOscillations(system);
  const dense = copies * DenseTerms.bytesFor(size, count, USUAL_TERMS.leading);
  const reason = `it has ${counted(size)} states, and needs dozens of dense matrices of that size`;
  if (dense > Workspace.capacity) return { work: Infinity, productWork: 0, bytes: dense, reason };
  const { fill } = orderingOf(drift.sparse);
  const factorSize = copies ** 2 * count * fill;
  return {
    work: factorSize * (1.7 * size + 0.6 * Math.sqrt(fill)),
    productWork: 4 * count * size * (size + channels.length),
    bytes: dense + 13 * factorSize,
    reason,
  };
}

/** Products with K from a few dozen dense matrices: for many edges on a few thousand nodes. */
export const termsRow: RouteRow = {
  method: "terms",
  refusal,
  estimate: (system) => estimateLoop(system, () => estimateResponse(system)),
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
