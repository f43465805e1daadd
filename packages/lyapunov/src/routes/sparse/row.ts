import { usableMemory } from "@bilin/linalg/internal";
import { counted, type Estimate, type RouteRow } from "../../contract/setup.js";
import { estimateLoop } from "../../loop/estimate.js";
import { refusalOfNoise } from "../../loop/noise.js";
import { LoopSetup, type LoopTools } from "../../loop/setup.js";
import type { BilinearSystem } from "../../system/system.js";
import { loadOfSmallSystem } from "../schur/load.js";
import { planLayout, type Plan } from "./layout.js";
import { SparseResponse } from "./response.js";

/** The frequencies of a drift with a rank-one term, which has slow modes, and of one without. */
const FREQUENCIES = { slow: 30, quick: 18 };
/** Lightly damped modes need about this many times more. */
const SWING_FACTOR = 20;
/** The work of a product at one frequency: for each update of a factorisation, and for each entry of the factor. */
const UPDATE_WORK = 12;
const ENTRY_WORK = 60;
/** Some 25 minutes of one thread. */
const MOST_WORK = 6e12;

/** A plan waits here between the estimate and the set-up. */
const plans = new WeakMap<BilinearSystem, Plan>();

function planOf(system: BilinearSystem): Plan {
  const plan = plans.get(system) ?? planLayout(system);
  plans.set(system, plan);
  return plan;
}

function frequenciesOf({ drift, swing }: BilinearSystem): number {
  return (drift.rankOne ? FREQUENCIES.slow : FREQUENCIES.quick) * (swing ? SWING_FACTOR : 1);
}

function estimateResponse(system: BilinearSystem): Estimate & { productWork: number } {
  const { unknowns, ordering } = planOf(system);
  const entries = (ordering.fill + unknowns.size) / 2;
  // Without symmetry there are two triangles.
  const factors = frequenciesOf(system) * (unknowns.symmetricDrift ? 1 : 2);
  const productWork = factors * (UPDATE_WORK * ordering.updates + ENTRY_WORK * entries);
  return {
    work: 2 * productWork,
    productWork,
    mostWork: MOST_WORK,
    bytes: (40 * factors + 200) * entries,
    capacity: usableMemory(),
    reason: `it has ${counted(system.size)} states, and so many paths between them that a sparse factor fills in to ${counted(entries)} entries`,
  };
}

/** Products with K from sparse factors at a few dozen frequencies: for large networks with little fill. */
export const sparseRow: RouteRow = {
  method: "sparse",
  refusal: ({ channels }) => refusalOfNoise(channels),
  estimate: (system) => estimateLoop(system, () => estimateResponse(system)),
  prepare(system, threads) {
    const buildResponse: LoopTools["buildResponse"] = (part) => {
      const plan = planOf(part);
      plans.delete(part);
      return SparseResponse.build(part, plan, threads);
    };
    return LoopSetup.build(system, {
      method: "sparse",
      buildResponse,
      smallLoad: loadOfSmallSystem,
      threads,
    });
  },
};
