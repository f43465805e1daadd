import { InputError } from "@bilin/linalg";
import type { ObjectiveState } from "../contract/objective.js";
import type { Route } from "../contract/route.js";
import { workBySolves } from "../contract/set-function.js";
import type { Method } from "../support/run-options.js";
import { checkChannel } from "../system/system.js";

function refuse(): never {
  throw new InputError(
    "unstable-state",
    "The drift is unstable, so no state has gains, harms or a gradient. Check `stable` first.",
  );
}

function unstableState(flags: Uint8Array): ObjectiveState {
  const checked = (channel: number): number => {
    checkChannel(channel, flags.length);
    return channel;
  };
  return {
    stable: false,
    value: Infinity,
    excess: Infinity,
    isProtected: (channel) => flags[checked(channel)] === 1,
    gains: refuse,
    gainCeilings: refuse,
    gainsOf: refuse,
    harms: refuse,
    gradient: refuse,
    load: () => Infinity,
    loadGradient: () => new Float64Array(flags.length),
    protect: (channel) => void (flags[checked(channel)] = 1),
    expose: (channel) => void (flags[checked(channel)] = 0),
    fork: () => unstableState(flags.slice()),
  };
}

/** Stands in for a route where the drift is not Hurwitz, so that no set of channels is stable. */
export function unstableDriftRoute(method: Method): Route {
  return {
    method,
    floor: Infinity,
    operationWork: workBySolves(0, 0),
    load: () => Infinity,
    loadGradient: (weights) => new Float64Array(weights.length),
    solve: () => undefined,
    differentiate: () => undefined,
    variances: () => undefined,
    channelPowers: () => undefined,
    start: (_variance, isProtected) => unstableState(isProtected),
    work: () => 0,
  };
}
