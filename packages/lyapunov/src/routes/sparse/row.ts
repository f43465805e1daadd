import { fullStorage, productWork, resolventBytes, usableMemory } from "@bilin/linalg/internal";
import { counted, type Estimate, type RouteRow } from "../../contract/setup.js";
import { estimateLoop } from "../../loop/estimate.js";
import { refusalOfNoise } from "../../loop/noise.js";
import { LoopSetup, type LoopTools } from "../../loop/setup.js";
import { countOscillations } from "../../system/oscillation.js";
import type { BilinearSystem } from "../../system/system.js";
import { loadOfSmallSystem } from "../schur/load.js";
import { planLayout, type Plan } from "./layout.js";
import { SparseResponse } from "./response.js";

/** The frequencies of a drift with a rank-one term, which has slow modes, and of one without. */
const FREQUENCIES = { slow: 30, quick: 18 };
/** Lightly damped modes need about this many times more. */
const SWING_FACTOR = 20;
/** Some 40 minutes of one thread. */
const MOST_WORK = 1e13;

/** A plan waits here between the estimate and the set-up. */
const plans = new WeakMap<BilinearSystem, Plan>();

function planOf(system: BilinearSystem): Plan {
  const plan = plans.get(system) ?? planLayout(system);
  plans.set(system, plan);
  return plan;
}

/** Poles are found by trial, so each lightly damped mode takes several, of two frequencies each. */
function frequenciesOf(system: BilinearSystem): number {
  const usual = system.drift.rankOne ? FREQUENCIES.slow : FREQUENCIES.quick;
  return usual * (system.swing ? SWING_FACTOR : 1) + 8 * countOscillations(system);
}

function estimateResponse(system: BilinearSystem): Estimate & { productWork: number } {
  const { unknowns, ordering } = planOf(system);
  const entries = (ordering.fill + unknowns.size) / 2;
  const size = { entries, updates: ordering.updates, symmetric: unknowns.symmetricDrift };
  const frequencies = frequenciesOf(system);
  const storage = fullStorage(size, frequencies);
  const work = productWork(size, frequencies, storage);
  return {
    // Without symmetry the frequencies are found by trial, one factorisation after another.
    work: (size.symmetric ? 1 : 10) * work,
    productWork: work,
    mostWork: MOST_WORK,
    bytes:
      resolventBytes(size, frequencies, storage) +
      resolventBytes(size, frequencies / 2, "single") +
      150 * entries,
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
