// What follows from a model's failures: their rates under protection, and the system while some are down.
import type { BilinearSystem } from "@bilin/lyapunov";
import { driftDuring } from "@bilin/lyapunov/internal";
import { flowRows } from "../measures.js";
import type { NamedSystem } from "../types.js";
import { Cuts } from "./cuts.js";
import { Links, networkWithout } from "./links.js";
import { LONGEST_SPLIT } from "./score.js";
import type { Outages } from "./types.js";

/** For each failure, the share of it that is left with these of the model's `channels` bought. */
export function exposuresWith({ failures }: Outages, bought: Iterable<number> = []): number[] {
  const isBought = new Set(bought);
  return failures.map(({ efficacy, isProtected, purchases }) =>
    isProtected || purchases.some((purchase) => isBought.has(purchase)) ? 1 - efficacy : 1,
  );
}

/** While some links are down, the deviation x from operating point p follows dx = (drift x + forces[p]) dt + B dV. */
export interface Broken {
  readonly system: BilinearSystem;
  readonly forces: readonly Float64Array[];
}

/**
 * A function from some of the model's failures to the system while they are all down. It gives undefined where
 * that is listed apart: under swing, where they split the grid and overlap for more than a second on average.
 */
export function brokenSystems(model: NamedSystem): (down: readonly number[]) => Broken | undefined {
  const { system, settings } = model;
  const network = model.network!;
  const { failures } = model.outages!;
  const links = new Links(model);
  const mostLinks = failures.reduce((most, { circuits }) => Math.max(most, circuits.length), 1);
  const cuts = settings.drift === "swing" ? new Cuts(network, 4 * mostLinks) : undefined;
  return (down) => {
    const circuits = down.flatMap((failure) => failures[failure].circuits);
    const repairRate = down.reduce((sum, failure) => sum + 1 / failures[failure].repairTime, 0);
    if (repairRate * LONGEST_SPLIT < 1 && cuts?.splits(circuits)) return undefined;
    const changes = links.changesFor(circuits);
    const forces = (system.operatingPoints ?? []).map((_, point) => {
      const force = new Float64Array(system.size);
      for (const { link, weight, levels } of changes) {
        for (const [state, push] of links.list[link].push)
          force[state] += weight * levels[point] * push;
      }
      return force;
    });
    const observed = settings.observed ?? [...network.nodes.keys()];
    const output =
      settings.measure === "flow"
        ? flowRows(networkWithout(network, circuits), observed, system.size)
        : system.output;
    const drift = driftDuring(system.drift, links.list, changes);
    return { system: { ...system, drift, output, swing: undefined }, forces };
  };
}
