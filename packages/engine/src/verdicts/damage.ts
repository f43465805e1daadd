// What a share of the damage is a share of.
import type { Evaluation } from "@bilin/lyapunov";
import type { Model, NamedSystem } from "@bilin/model";

/** A model, or its plain data. Without `noiseFree`, less can be said where protection leaves noise. */
export type System = NamedSystem & Partial<Pick<Model, "noiseFree">>;

/** The damage that shares of a reduction are measured against. */
export interface Stake {
  /** In H2². Infinite from an unstable start. */
  readonly amount: number;
  /**
   * The `excess` is all that the edges' noise or outages add to the damage. Where that is not known,
   * it is the `avoidable` damage, which protecting everything would remove.
   */
  readonly of: "excess" | "avoidable";
}

/** H2² without any noise, if it is known. `floor` is H2² with everything protected. */
export function noiseFreeOf(model: System, floor: number): number | undefined {
  if (model.noiseFree !== undefined) return model.noiseFree;
  const bought = new Set(model.covers?.flat() ?? model.channels.keys());
  return bought.size === model.system.channels.length ? floor : undefined;
}

export function damageAtStake(model: System, before: Evaluation, floor: number): Stake {
  const noiseFree = noiseFreeOf(model, floor);
  // Two routes may differ in the floor by their rounding errors.
  const slack = Math.max(1e-12, before.relativeError || 0) * floor;
  // Outages that calm a network put the floor below the noise-free damage.
  if (noiseFree === undefined || floor < noiseFree - slack) {
    return { amount: before.excess, of: "avoidable" };
  }
  const remainder = floor > noiseFree + slack ? floor - noiseFree : 0;
  return { amount: before.excess + remainder, of: "excess" };
}

/** The share of H2² that the edges' noise or outages cause. Null if unstable, or not known. */
export function noiseShare(model: System, evaluation: Evaluation, floor: number): number | null {
  if (!evaluation.stable) return null;
  const { amount, of } = damageAtStake(model, evaluation, floor);
  if (of !== "excess") return null;
  return evaluation.value > 0 ? amount / evaluation.value : 0;
}
