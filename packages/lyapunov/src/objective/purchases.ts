import { InputError } from "@bilin/linalg";
import type {
  Evaluation,
  Objective,
  ObjectiveState,
  Relaxation,
  Symmetry,
} from "../contract/objective.js";
import type {
  BestForOptions,
  Operation,
  Promises,
  SetFunction,
  SystemFunction,
  Workload,
} from "../contract/set-function.js";
import type { Method } from "../support/run-options.js";
import { checkChannel, type BilinearSystem } from "../system/system.js";
import { asSetFunction } from "./adapt.js";
import { PurchaseState, type Covers } from "./purchases-state.js";

function keyOf(channels: readonly number[]): string {
  return String(channels.toSorted((a, b) => a - b));
}

/** The exchange of purchases that an exchange of channels brings about; none if it has no such. */
function liftSymmetry(covers: Covers, purchaseOf: Map<string, number>, pairs: Symmetry): Symmetry {
  const partner = new Map([...pairs, ...pairs.map(([a, b]) => [b, a] as const)]);
  const lifted: [number, number][] = [];
  for (const [purchase, cover] of covers.entries()) {
    const image = purchaseOf.get(keyOf(cover.map((channel) => partner.get(channel) ?? channel)));
    if (image === undefined) return [];
    if (purchase < image) lifted.push([purchase, image]);
  }
  return lifted;
}

/** A set function of purchases, each of which protects some channels of another. */
class PurchaseFunction<Channels extends SetFunction = SetFunction> implements SetFunction {
  readonly size: number;
  readonly channelCount: number;
  readonly promises: Promises;
  readonly window?: (purchases: readonly number[], bought?: Iterable<number>) => this;
  readonly prepare?: Objective["prepare"];
  readonly relaxed?: Objective["relaxed"];
  /** For each channel, the purchases that cover it. */
  private readonly buyers: number[][];
  private readonly channelsPerPurchase: number;
  private knownRemainder?: Evaluation;

  constructor(
    readonly channels: Channels,
    readonly covers: Covers,
  ) {
    this.size = covers.length;
    this.channelCount = channels.channelCount ?? channels.size;
    this.channelsPerPurchase = covers.flat().length / Math.max(1, this.size);
    this.buyers = Array.from({ length: channels.size }, () => []);
    covers.forEach((cover, purchase) => cover.forEach((k) => this.buyers[k].push(purchase)));
    // A channel that two purchases cover has the product of their exposures, which is not convex.
    const areDisjoint = this.buyers.every(({ length }) => length <= 1);
    const { supermodular, convex, convexLoad } = channels.promises;
    this.promises = {
      supermodular,
      convex: convex && areDisjoint,
      convexLoad: convexLoad && areDisjoint,
    };
    if (channels.relaxed) this.relaxed = (exposures) => this.relax(exposures);
    if (channels.window) this.window = (some, bought = []) => this.windowOn(some, [...bought]);
    if (!channels.prepare) return;
    this.prepare = async (bought, options) => channels.prepare?.(this.coveredBy(bought), options);
  }

  get floor(): number {
    return this.remainder?.value ?? this.channels.floor;
  }

  get noiseFree(): number {
    return this.channels.noiseFree ?? this.channels.floor;
  }

  dispose(): void {
    this.channels.dispose?.();
  }

  value(purchases: Iterable<number> = []): number {
    return this.channels.value(this.coveredBy(purchases));
  }

  load(purchases: Iterable<number> = []): number {
    return this.channels.load(this.coveredBy(purchases));
  }

  evaluate(purchases: Iterable<number> = []): Evaluation {
    const solved = this.channels.evaluate(this.coveredBy(purchases));
    if (!solved.stable) return solved;
    const excessError = solved.excessError + (this.remainder?.excessError ?? 0);
    return { ...solved, excess: this.aboveFloor(solved.excess), excessError };
  }

  /** A channel's exposure is the product of the exposures of the purchases that cover it. */
  private relax(exposures: ArrayLike<number>): Relaxation {
    const shares = Float64Array.from(exposures);
    if (shares.length !== this.size || !shares.every((share) => share >= 0 && share < Infinity)) {
      const remedy = `Give one finite number of 0 or more for each of the ${this.size} purchases.`;
      throw new InputError("bad-exposures", `The ${shares.length} exposures do not fit. ${remedy}`);
    }
    const productAt = (channel: number, leftOut?: number): number =>
      this.buyers[channel].reduce((all, p) => (p === leftOut ? all : all * shares[p]), 1);
    const solved = this.channels.relaxed!(this.buyers.map((_, channel) => productAt(channel)));
    if (!solved.stable) return solved;
    const gradient = Float64Array.from(this.covers, (cover, purchase) =>
      cover.reduce((sum, k) => sum + solved.gradient[k] * productAt(k, purchase), 0),
    );
    return { ...solved, excess: this.aboveFloor(solved.excess), gradient };
  }

  start(purchases: Iterable<number> = [], { steps = 0 } = {}): ObjectiveState {
    const bought = new Set(purchases);
    const state = this.channels.start(this.coveredBy(bought), {
      steps: Math.ceil(steps * this.channelsPerPurchase),
    });
    const isBought = new Uint8Array(this.size);
    const timesCovered = new Int32Array(this.channels.size);
    for (const purchase of bought) {
      isBought[purchase] = 1;
      for (const channel of this.covers[purchase]) timesCovered[channel]++;
    }
    return new PurchaseState(this.covers, state, isBought, timesCovered, this.aboveFloor);
  }

  symmetries(): readonly Symmetry[] {
    const purchaseOf = new Map(this.covers.map((cover, purchase) => [keyOf(cover), purchase]));
    if (purchaseOf.size < this.size) return [];
    return (this.channels.symmetries?.() ?? [])
      .map((pairs) => liftSymmetry(this.covers, purchaseOf, pairs))
      .filter((pairs) => pairs.length > 0);
  }

  /** A purchase of several channels takes a step for each, unless every set is solved afresh anyway. */
  workOf(operation: Operation): number {
    const { channels, channelsPerPurchase, size } = this;
    const own = channels.workOf(operation);
    if (operation === "value" || channelsPerPurchase <= 1) return own;
    const solvesAfresh = channels.workOf("gain") >= channels.workOf("value");
    if (operation === "step" || operation === "gain") {
      return solvesAfresh ? own : channelsPerPurchase * own;
    }
    const blockWork = 40 * (3 * channelsPerPurchase) ** 3;
    return own + size * (solvesAfresh ? channels.workOf("gain") : blockWork);
  }

  clusters(groups: readonly (readonly number[])[], width: number): number[][] | undefined {
    const covered = groups.map((purchases) => this.coveredBy(purchases));
    return this.channels.clusters?.(covered, width);
  }

  async bestFor(workload: Workload, options?: BestForOptions): Promise<this> {
    const best = (await this.channels.bestFor?.(workload, options)) ?? this.channels;
    return best === this.channels ? this : this.over(best, this.covers);
  }

  work(): number {
    return this.channels.work();
  }

  /** Purchases of the same kind, over other channels. */
  protected over(channels: SetFunction, covers: Covers): this {
    return new PurchaseFunction(channels, covers) as this;
  }

  /** A key that is equal for channels that act in the same place. */
  protected siteOf(channel: number): string {
    return String(channel);
  }

  /** The system with every purchase made. Undefined if no channel is then left exposed. */
  private get remainder(): Evaluation | undefined {
    if (this.knownRemainder || this.buyers.every(({ length }) => length > 0)) {
      return this.knownRemainder;
    }
    return (this.knownRemainder = this.channels.evaluate(this.covers.flat()));
  }

  private readonly aboveFloor = (channelExcess: number): number => {
    if (channelExcess === Infinity) return Infinity;
    return Math.max(0, channelExcess - (this.remainder?.excess ?? 0));
  };

  private windowOn(purchases: readonly number[], bought: readonly number[]): this {
    const listed = new Set(purchases);
    const settled = new Set(this.coveredBy(bought.filter((purchase) => !listed.has(purchase))));
    const open = [...new Set(this.coveredBy(purchases))].filter((k) => !settled.has(k));
    // What partial hardening leaves of an edge lies on the same entries, so it adds no cost to a window.
    const inWindow = new Set(open.map((k) => this.siteOf(k)));
    const uncovered = [...this.buyers.keys()].filter(
      (k) =>
        this.buyers[k].length === 0 && (listed.size === this.size || inWindow.has(this.siteOf(k))),
    );
    const placeOf = new Map(open.map((channel, place) => [channel, place]));
    return this.over(
      this.channels.window!([...open, ...uncovered], this.coveredBy(bought)),
      purchases.map((purchase) => this.covers[purchase].flatMap((k) => placeOf.get(k) ?? [])),
    );
  }

  protected coveredBy(purchases: Iterable<number>): number[] {
    return [...purchases].flatMap((purchase) => {
      checkChannel(purchase, this.size);
      return this.covers[purchase];
    });
  }
}

class PurchaseObjective extends PurchaseFunction<SystemFunction> implements SystemFunction {
  declare readonly relaxed: Objective["relaxed"];
  readonly system: BilinearSystem = this.channels.system;
  readonly method: Method = this.channels.method;
  readonly convexLoad: boolean = this.promises.convexLoad;

  variances(purchases: Iterable<number> = []): Float64Array | undefined {
    return this.channels.variances(this.coveredBy(purchases));
  }

  channelPowers(purchases: Iterable<number> = []): Float64Array | undefined {
    return this.channels.channelPowers(this.coveredBy(purchases));
  }

  rescale(factor: number): this {
    return this.over(this.channels.rescale(factor), this.covers);
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  protected override over(channels: SystemFunction, covers: Covers): this {
    return new PurchaseObjective(channels, covers) as this;
  }

  protected override siteOf(channel: number): string {
    return String(this.system.channels[channel].entries.map(([i, j]) => [i, j]));
  }
}

function distinctCovers(covers: Covers, channels: number): Covers {
  for (const cover of covers) for (const channel of cover) checkChannel(channel, channels);
  return covers.map((cover) => [...new Set(cover)]);
}

/** `withPurchases` for any set function. */
export function ofPurchases(channels: SetFunction, covers: Covers): SetFunction {
  return new PurchaseFunction(channels, distinctCovers(covers, channels.size));
}

/** The objective on single channels that lies under any purchases. */
export function withoutPurchases(objective: Objective): Objective {
  return objective instanceof PurchaseObjective ? withoutPurchases(objective.channels) : objective;
}

/**
 * ρ as a function of what one can buy. Purchase p protects the channels `covers[p]`, and purchases
 * may overlap. The result is an objective like any other, whose "channels" are the purchases.
 *
 * A channel that no purchase covers stays exposed. `floor`, which is ρ with everything bought, then
 * lies above `noiseFree`, and it is infinite if the noise that remains is unstable by itself.
 * The costs of single channels do not carry over: give those of the purchases with `withCosts`.
 *
 * Throws `InputError` if a cover names no channel of the objective.
 */
export function withPurchases(objective: Objective, covers: Covers): Objective {
  return new PurchaseObjective(asSetFunction(objective), distinctCovers(covers, objective.size));
}
