import { InputError } from "@bilin/linalg";
import { counted, type Estimate, type RouteRow } from "../../contract/setup.js";
import { refusalOfNoise } from "../../loop/noise.js";
import { LoopSetup, type LoopTools } from "../../loop/setup.js";
import type { BilinearSystem } from "../../system/system.js";
import { loadOfSmallSystem } from "../schur/load.js";
import { planLayout, type Plan } from "./layout.js";
import { sparseCapacity, SparseResponse } from "./response.js";

/** With fewer states and channels than this, the dense routes are quicker than planning this one. */
const SMALL = 4000;
/** The frequencies of a drift with a rank-one term, which has slow modes, and of one without. */
const FREQUENCIES = { slow: 50, quick: 24 };
/** Lightly damped modes need about this many times more. */
const SWING_FACTOR = 20;
/** The products of the load and of a short search with exact gains, counted as full ones. */
const PRODUCTS = 150;
/** The multiply-adds, as a dense kernel makes them, of one update at one frequency. */
const UPDATE_WORK = 6;
/** A product with more updates than this, over all frequencies, takes minutes. */
const MOST_UPDATES = 2e10;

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

function estimate(system: BilinearSystem): Estimate {
  const { size, channels } = system;
  const capacity = sparseCapacity();
  if (size + channels.length < SMALL)
    return { work: Number.MAX_VALUE, bytes: 0, capacity, reason: "it is small" };
  const { unknowns, ordering } = planOf(system);
  const entries = (ordering.fill + unknowns.size) / 2;
  const frequencies = frequenciesOf(system);
  // Without symmetry there are two triangles, y differs from z, and the frequencies must be searched for.
  const copies = unknowns.symmetricDrift ? 1 : 2;
  return {
    work: 5e9 + copies ** 2 * PRODUCTS * UPDATE_WORK * frequencies * (ordering.updates + entries),
    bytes: (40 * copies * frequencies + 200) * entries + 1500 * (size + channels.length),
    capacity,
    reason: `it has ${counted(size)} states, and so many paths between them that a sparse factor fills in to ${counted(entries)} entries`,
  };
}

function checkTime(system: BilinearSystem, { ordering }: Plan): void {
  const updates = frequenciesOf(system) * ordering.updates;
  if (updates <= MOST_UPDATES) return;
  // An update takes some 5 ns, and an answer needs about 30 products.
  const hours = (30 * 5e-9 * updates) / 3600;
  throw new InputError(
    "too-large",
    `This system would take about ${hours.toFixed(1)} hours: its ${counted(system.size)} states have so many paths ` +
      `between them that a sparse factor fills in to ${counted(ordering.fill / 2)} entries. ` +
      "Keep the busiest nodes with `top`.",
  );
}

/** Products with K from sparse factors at a few dozen frequencies: for large networks with little fill. */
export const sparseRow: RouteRow = {
  method: "sparse",
  refusal: ({ channels }) => refusalOfNoise(channels),
  estimate,
  prepare(system, threads) {
    const buildResponse: LoopTools["buildResponse"] = (part) => {
      const plan = planOf(part);
      plans.delete(part);
      checkTime(part, plan);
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
