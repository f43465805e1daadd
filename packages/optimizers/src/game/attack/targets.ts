import { InputError } from "@bilin/lyapunov";
import type { Interactions } from "@bilin/lyapunov/internal";

/** One channel of a system, as a part of the noise that an attacker counts as one. */
export interface NoisePart {
  /** The targets are numbered from 0. */
  readonly target: number;
  /** In any unit. The channels of a target must be multiples of one another. */
  readonly variance: number;
}

/**
 * The targets of a system. Partial protection splits a noise into two channels, which an attacker shakes
 * together. So a target is solved as its strongest channel, and its strength multiplies that one's variance.
 */
export class Targets {
  readonly count: number;
  /** Each target's channels. */
  readonly channels: number[][] = [];
  /** Each target's strongest channel. */
  readonly leads: Int32Array;
  /** Each target's strength with nothing protected. */
  readonly full: Float64Array;

  constructor(readonly parts: readonly NoisePart[]) {
    parts.forEach(({ target }, channel) => (this.channels[target] ??= []).push(channel));
    this.count = this.channels.length;
    if (Object.keys(this.channels).length !== this.count) {
      throw new InputError(
        "bad-shape",
        "A target has no channel. Number them from 0, without gaps.",
      );
    }
    this.leads = Int32Array.from(this.channels, (own) =>
      own.reduce((lead, other) => (parts[other].variance > parts[lead].variance ? other : lead)),
    );
    this.full = Float64Array.from(this.channels, (_, target) => this.strength(target, () => true));
  }

  strength(target: number, isExposed: (channel: number) => boolean): number {
    const { parts } = this;
    const exposed = this.channels[target].filter(isExposed);
    const variance = exposed.reduce((sum, channel) => sum + parts[channel].variance, 0);
    return variance && variance / parts[this.leads[target]].variance;
  }

  /** The exposure of every channel when these targets alone are attacked. */
  exposures(attacked: Iterable<number>, strengths: Float64Array): Float64Array {
    const exposures = new Float64Array(this.parts.length);
    for (const target of attacked) exposures[this.leads[target]] = strengths[target];
    return exposures;
  }

  /** The channels that are quiet when these targets alone are attacked. */
  channelsBesides(attacked: readonly number[]): number[] {
    const isAttacked = new Set(attacked);
    return [...this.parts.keys()].filter((channel) => !isAttacked.has(this.parts[channel].target));
  }
}

/** A system as an attacker sees it. */
export interface AttackSurface {
  readonly interactions: Interactions;
  readonly targets: Targets;
}
