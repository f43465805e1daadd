import type { Endpoints } from "@bilin/lyapunov";
import type { SetFunction } from "@bilin/lyapunov/internal";
import type { Optimizer } from "../contract.js";
import type { Clock } from "../host/clock.js";
import { Session } from "../host/session.js";
import type { SearchProblem } from "../search/scope.js";
import type { Settings } from "../settings.js";
import { WindowSum } from "./sum.js";

/** Channels that are protected before a window is opened, and the whole network's state there. */
export interface Base {
  readonly channels: readonly number[];
  readonly excess: number;
  readonly ceilings: Float64Array;
  readonly gradient: Float64Array;
}

/** What a view needs of the session on the whole network. */
export interface Surroundings {
  readonly problem: SearchProblem;
  readonly optimizers: readonly Optimizer[];
  readonly settings: Settings;
  readonly clock: Clock;
}

/** A window's parts and some stand-ins (see sum.ts) as a problem of their own, which numbers its channels from 0. */
export class View {
  readonly session: Session;
  /** For each channel here, its number in the whole network. */
  readonly channels: readonly number[];
  /** Add this to an excess here to get a lower bound on the excess of the whole network. */
  readonly offset: number;

  constructor(
    { problem, optimizers, settings, clock }: Surroundings,
    base: Base,
    windows: readonly SetFunction[],
    readonly members: readonly number[],
    readonly standIns: readonly number[],
  ) {
    const channels = [...members, ...standIns];
    const ceilings = Float64Array.from(standIns, (channel) => base.ceilings[channel]);
    const objective = new WindowSum(windows, ceilings);
    const isHere = new Set(channels);
    const { costs, endpoints, otherEdges, describe } = problem;
    const elsewhere: Endpoints[] = endpoints?.filter((_, channel) => !isHere.has(channel)) ?? [];
    const facts = {
      costs: channels.map((channel) => costs[channel]),
      endpoints: endpoints && channels.map((channel) => endpoints[channel]),
      otherEdges: [...otherEdges, ...elsewhere],
      describe: describe && ((channel: number) => describe(channels[channel])),
    };
    this.channels = channels;
    this.offset = base.excess - objective.start().excess;
    this.session = new Session(objective, optimizers, { ...settings, ...facts }, clock, channels);
  }

  toNetwork(local: readonly number[]): number[] {
    return local.map((channel) => this.channels[channel]);
  }

  usesStandIns(local: readonly number[]): boolean {
    return local.some((channel) => channel >= this.members.length);
  }
}
