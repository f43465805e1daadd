import type { Highs, Model, Solution } from "highs";
import { costOf } from "../search/budget.js";
import { combineCuts, minimizeCut, type Cut } from "./cuts.js";
import { leadingChannels } from "./knapsack.js";

let solver: Promise<Highs> | undefined;

async function importSolver(): Promise<Highs> {
  try {
    // The package declares its ES module with CommonJS types, which put the loader one level down.
    const { default: load } = (await import("highs")) as unknown as {
      default: () => Promise<Highs>;
    };
    return await load();
  } catch (cause) {
    solver = undefined;
    const remedy = "A bundle must leave the package highs external, or ship highs.wasm beside it.";
    throw new Error(`The LP solver did not load (${String(cause)}). ${remedy}`, { cause });
  }
}

/** In the LP, a weight below this share of its row's largest is left out. */
const SLIGHT = 1e-4;
/** In the LP, costs are shares of the budget, and at most this. */
const HIGHEST_COST = 1e9;
/** The variable t and the budget's constraint come first. */
const EXCESS_COLUMN = 0;
const BUDGET_ROW = 0;

/** The channels that a cut ranks within twice the budget. The others hardly move the optimum. */
function contenders(cut: Cut, costs: readonly number[], limit: number): number[] {
  const parts = [cut, ...(cut.surcharges ?? [])];
  const sum = combineCuts(
    parts,
    parts.map(() => 1),
  );
  return [cut, sum].flatMap(({ weights }) => leadingChannels(weights, costs, 2 * limit));
}

/** A place in a row or a column, and the value there. */
type Entry = readonly [number, number];

function sparse(entries: readonly Entry[]): { indices: number[]; values: number[] } {
  return { indices: entries.map(([index]) => index), values: entries.map(([, value]) => value) };
}

/** The constraint of a cut, or of a surcharge. It follows the budget's in the LP. */
interface Row {
  readonly cut: Cut;
  /** For a surcharge, the place of its cut among the rows. */
  readonly owner?: number;
  /** The least weight that is not left out. */
  readonly least: number;
}

/** Channels that are decided: true for protected, and false for exposed. */
export type Decisions = ReadonlyMap<number, boolean>;

export interface Mixture {
  readonly bound: number;
  /** The fractional selection at which the cuts are weakest. */
  readonly weakest: Float64Array;
}

/**
 * The best bound that a mixture of cuts gives on the excess, at a cost of at most `limit`.
 *
 * HiGHS minimises t subject to Σ cost_k x_k ≤ limit, t + Σ weights_k x_k ≥ constant + Σ u for each cut,
 * and u + Σ weights_k x_k ≥ constant with u ≥ 0 for each of its surcharges. Only the duals are used, as
 * the shares of the mixture. The bound is then worked out from that mixture over all channels, so
 * neither the solver's tolerances nor what it was not shown can make it wrong.
 */
export class CutProgram {
  /** The number of weights in the LP, with which the time of a solve grows. */
  entries = 0;
  private readonly rows: Row[] = [];
  private readonly columnOf = new Map<number, number>();
  private columns = 1;

  private constructor(
    private readonly model: Model,
    private readonly costs: readonly number[],
    private readonly limit: number,
    private readonly scale: number,
  ) {
    model.options.set({ output_flag: false, presolve: "off" });
    model.addCol(1, -Infinity, Infinity, { indices: [], values: [] });
    model.addRow(-Infinity, limit > 0 ? 1 : 0, { indices: [], values: [] });
  }

  /** Runs `work` on a program without cuts, which ends with it. `scale` is a typical excess. */
  static async use<Result>(
    { costs, limit, scale }: { costs: readonly number[]; limit: number; scale: number },
    work: (program: CutProgram) => Promise<Result> | Result,
  ): Promise<Result> {
    solver ??= importSolver();
    const model = (await solver).createModel();
    try {
      return await work(new CutProgram(model, costs, limit, scale));
    } finally {
      model.dispose();
    }
  }

  /** Leaves out cuts from next to instability. They are too steep to help, and would ruin the scaling. */
  add(cuts: readonly Cut[]): void {
    const isUsable = ({ constant }: Cut): boolean => constant < 1e8 * this.scale;
    const usable = cuts
      .filter(isUsable)
      .map((cut) => ({ ...cut, surcharges: cut.surcharges?.filter(isUsable) }));
    for (const cut of usable) {
      for (const channel of contenders(cut, this.costs, this.limit)) this.addChannel(channel);
    }
    for (const cut of usable) {
      const surcharges = cut.surcharges ?? [];
      const charges = surcharges.map(() => this.addColumn(Infinity, []));
      const owner = this.rows.length;
      this.addRow(cut, [[EXCESS_COLUMN, 1], ...charges.map((u): Entry => [u, -1])]);
      surcharges.forEach((part, i) => this.addRow(part, [[charges[i], 1]], owner));
    }
  }

  /** The bound over the selections that agree with `decisions`, whose channels were fractional in a mixture. */
  solve(decisions: Decisions = new Map()): Mixture {
    const { rows, columnOf } = this;
    const weakest = new Float64Array(this.costs.length);
    const bought = [...decisions.keys()].filter((channel) => decisions.get(channel));
    const left = this.limit - costOf(this.costs, bought);
    if (left < 0) return { bound: Infinity, weakest };

    const solution = rows.length > 0 ? this.run(decisions) : undefined;
    if (!solution) return { bound: 0, weakest };
    const { colValue, rowDual } = solution;
    for (const [channel, column] of columnOf) weakest[channel] = colValue[column];

    const duals = rows.map((_, i) => (rowDual[1 + i] > 0 ? rowDual[1 + i] : 0));
    const total = duals.reduce((sum, dual, i) => sum + (rows[i].owner === undefined ? dual : 0), 0);
    if (total === 0) return { bound: 0, weakest };
    // The mixture is a cut as long as the cuts' shares add up to 1, and no surcharge has more than its cut.
    const { constant, weights } = combineCuts(
      rows.map(({ cut }) => cut),
      rows.map(({ owner }, i) => Math.min(duals[owner ?? i], duals[i]) / total),
    );
    const rest = bought.reduce((value, channel) => value - weights[channel], constant);
    for (const channel of decisions.keys()) weights[channel] = 0;
    return { bound: minimizeCut({ constant: rest, weights }, this.costs, [left])[0], weakest };
  }

  /** Undefined if HiGHS fails, as it may on cuts of very different sizes. That costs only a better bound. */
  private run(decisions: Decisions): Solution | undefined {
    const { model, columnOf } = this;
    for (const [channel, isProtected] of decisions) {
      model.changeColBounds(columnOf.get(channel)!, Number(isProtected), Number(isProtected));
    }
    try {
      model.run();
      return model.getSolution();
    } catch {
      return undefined;
    } finally {
      for (const channel of decisions.keys()) model.changeColBounds(columnOf.get(channel)!, 0, 1);
    }
  }

  private addChannel(channel: number): void {
    if (this.columnOf.has(channel)) return;
    const cost = Math.min(HIGHEST_COST, this.costs[channel] / (this.limit || 1));
    const entries: Entry[] = [[BUDGET_ROW, cost]];
    this.rows.forEach(({ cut: { weights }, least }, i) => {
      if (weights[channel] > least) entries.push([1 + i, weights[channel] / this.scale]);
    });
    this.columnOf.set(channel, this.addColumn(1, entries));
  }

  /** Adds a variable from 0 to `most`, and returns its column. */
  private addColumn(most: number, entries: readonly Entry[]): number {
    this.model.addCol(0, 0, most, sparse(entries));
    this.entries += entries.length;
    this.columns++;
    return this.columns - 1;
  }

  private addRow(cut: Cut, others: readonly Entry[], owner?: number): void {
    const { weights, constant } = cut;
    const columns = [...this.columnOf];
    const least = SLIGHT * columns.reduce((most, [channel]) => Math.max(most, weights[channel]), 0);
    const entries = columns
      .filter(([channel]) => weights[channel] > least)
      .map(([channel, column]): Entry => [column, weights[channel] / this.scale]);
    this.model.addRow(constant / this.scale, Infinity, sparse([...entries, ...others]));
    this.entries += entries.length;
    this.rows.push({ cut, owner, least });
  }
}
