import type { Objective } from "../contract/objective.js";
import type { Route } from "../contract/route.js";
import type { SystemFunction } from "../contract/set-function.js";
import { numbersRead, pairTermsOf, type PairTerms } from "../reduction/pair-terms.js";
import { PortsRoute } from "../reduction/route.js";
import { ExtendedValuesRoute } from "../routes/extended/route.js";
import { asSetFunction } from "./adapt.js";
import { withoutPurchases } from "./purchases.js";
import { RoutedObjective } from "./routed.js";

/** How the channels of a system act on one another. It is what an attack on a few of them depends on. */
export interface Interactions {
  /** The objective on the single channels that lie under any purchases. */
  readonly byChannel: SystemFunction;
  /** Given where the route has K, or can form a block of it. */
  readonly pairTerms?: (channels: readonly number[]) => PairTerms;
  /** At most how many numbers a channel has in the pair terms. */
  numbersOf(channel: number): number;
  /**
   * ρ sums over the paths that noise takes through the channels. For each channel, this bounds those that
   * reach it at the exposures `earlier`, pass it at exposure 1, and go on at the exposures `later`. Of the
   * two, one must be the greater in every channel. Undefined if that one is unstable.
   */
  pathSums(later: Float64Array, earlier: Float64Array): Float64Array | undefined;
}

function pairTermsOn(
  route: Route,
  channelCount: number,
  variance: number,
): Interactions["pairTerms"] {
  if (route instanceof PortsRoute) {
    const { reduction } = route;
    return (channels) =>
      pairTermsOf(
        reduction,
        channels.map((k) => reduction.channels[k]),
        variance,
      );
  }
  if (!route.window) return undefined;
  return (channels) => {
    if (channels.length === 0) return { offsets: new Int32Array(1), matrix: new Float64Array(1) };
    // With every other channel quiet, a window is exact.
    const window = route.window!(channels, new Float64Array(channelCount));
    try {
      return pairTermsOn(window.route, channels.length, variance)!([...channels.keys()]);
    } finally {
      window.resource.dispose();
    }
  };
}

export function interactionsOf(objective: Objective): Interactions {
  const byChannel = asSetFunction(withoutPurchases(objective));
  const numbersOf = (channel: number): number => numbersRead(byChannel.system.channels[channel]);
  const byGradient: Interactions["pathSums"] = (later, earlier) => {
    const solved = byChannel.relaxed(later.map((exposure, k) => Math.max(exposure, earlier[k])));
    return solved.stable ? solved.gradient : undefined;
  };
  if (!(byChannel instanceof RoutedObjective))
    return { byChannel, numbersOf, pathSums: byGradient };

  const { variance } = byChannel;
  const route =
    byChannel.route instanceof ExtendedValuesRoute ? byChannel.route.searcher : byChannel.route;
  const scaled = (values: Float64Array): Float64Array => values.map((value) => variance * value);
  return {
    byChannel,
    numbersOf,
    pairTerms: pairTermsOn(route, byChannel.size, variance),
    pathSums(later, earlier) {
      if (!route.pathSums) return byGradient(later, earlier);
      const sums = route.pathSums(scaled(later), scaled(earlier));
      return sums && scaled(sums);
    },
  };
}
