import type { Objective } from "../contract/objective.js";
import {
  workBySolves,
  workOfSchurSolve,
  workOnPorts,
  type OperationWork,
  type SetFunction,
  type SystemFunction,
} from "../contract/set-function.js";
import { promisesOf } from "./promises.js";

/** A solve without a dense K takes about this many multiply-adds for each state and channel. */
const SPARSE_SOLVE = 1e5;

/** All that is known of a hand-written objective is the route that it names, and the size of its system. */
function guessWork(objective: Objective): OperationWork {
  const { method, size, system } = objective;
  if (method === "schur") return workBySolves(workOfSchurSolve(system.size), size);
  const channels = system.channels.length;
  const ports = channels + Math.min(system.size, 2 * channels);
  const dense = workOnPorts(ports, size);
  if (!objective.window) return dense;
  return { ...workBySolves(SPARSE_SOLVE * ports, size), loneHarms: dense.loneHarms };
}

function adapted(objective: Objective): SystemFunction {
  const { system, method, size, floor, noiseFree, covers, convexLoad } = objective;
  const { costs, endpoints, otherEdges } = objective;
  const work = guessWork(objective);
  const window = objective.window?.bind(objective);
  return {
    ...{ system, method, size, floor, noiseFree, covers, convexLoad, costs, endpoints, otherEdges },
    promises: promisesOf(system, convexLoad),
    channelCount: system.channels.length,
    workOf: (operation) => work[operation],
    value: (channels) => objective.value(channels),
    load: (channels) => objective.load(channels),
    evaluate: (channels) => objective.evaluate(channels),
    variances: (channels) => objective.variances(channels),
    channelPowers: (channels) => objective.channelPowers(channels),
    relaxed: (exposures) => objective.relaxed(exposures),
    start: (channels, hint) => objective.start(channels, hint),
    window: window && ((channels, others) => asSetFunction(window(channels, others))),
    prepare: objective.prepare?.bind(objective),
    symmetries: () => objective.symmetries(),
    rescale: (factor) => asSetFunction(objective.rescale(factor)),
    work: () => objective.work(),
    dispose: () => objective.dispose(),
    [Symbol.dispose]: () => objective.dispose(),
  };
}

/**
 * The function itself, unless it is an `Objective` that a program wrote or wrapped by hand. That one is
 * wrapped, and promises what ρ does.
 */
export function asSetFunction(given: Objective): SystemFunction;
export function asSetFunction(given: Objective | SetFunction): SetFunction;
export function asSetFunction(given: Objective | SetFunction): SetFunction {
  return "workOf" in given && "promises" in given ? given : adapted(given);
}
