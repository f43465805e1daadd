import type { Highs } from "highs";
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

/** The channels that some cut ranks within twice the budget. The others hardly move the optimum. */
function contenders(cuts: readonly Cut[], costs: readonly number[], limit: number): number[] {
  const sums = cuts.map((cut) => {
    const parts = [cut, ...(cut.surcharges ?? [])];
    return combineCuts(
      parts,
      parts.map(() => 1),
    );
  });
  const ranked = [...cuts, ...sums.filter((_, i) => cuts[i].surcharges)];
  return [...new Set(ranked.flatMap(({ weights }) => leadingChannels(weights, costs, 2 * limit)))];
}

/** A constraint Σ value · variable ≥ least, with each entry as [variable, value]. */
interface Row {
  readonly least: number;
  readonly entries: readonly (readonly [number, number])[];
}

/** Minimises the last of the variables. The first `bounded` lie in [0, 1], the others are 0 or more. */
function minimize(
  highs: Highs,
  rows: readonly Row[],
  bounded: number,
  count: number,
): { values: ArrayLike<number>; duals: ArrayLike<number> } {
  const variables = Array.from({ length: count }, (_, variable) => variable);
  const starts = [0];
  for (const { entries } of rows) starts.push(starts[starts.length - 1] + entries.length);
  const entries = rows.flatMap((row) => row.entries);
  return highs.withModel(
    {
      numCols: count,
      numRows: rows.length,
      colCost: variables.map((variable) => Number(variable === count - 1)),
      colLower: variables.map((variable) => (variable === count - 1 ? -highs.infinity : 0)),
      colUpper: variables.map((variable) => (variable < bounded ? 1 : highs.infinity)),
      rowLower: rows.map((row) => row.least),
      rowUpper: rows.map(() => highs.infinity),
      matrix: {
        format: "csr",
        numRows: rows.length,
        numCols: count,
        starts,
        indices: entries.map(([variable]) => variable),
        values: entries.map(([, value]) => value),
      },
    },
    (model) => {
      model.options.set({ output_flag: false, presolve: "off" });
      model.run();
      const { colValue, rowDual } = model.getSolution();
      return { values: colValue, duals: rowDual };
    },
  );
}

export interface Mixture {
  readonly bound: number;
  /** The fractional selection at which the cuts are weakest. */
  readonly weakest: Float64Array;
}

/**
 * The best bound that a mixture of `cuts` gives on the excess, at a cost of at most `limit`.
 *
 * HiGHS minimises t subject to Σ cost_k x_k ≤ limit, t + Σ weights_k x_k ≥ constant + Σ u for each cut,
 * and u + Σ weights_k x_k ≥ constant with u ≥ 0 for each of its surcharges. Only the duals are used, as
 * the shares of the mixture. The bound is then worked out from that mixture over all channels, so
 * neither the solver's tolerances nor what it was not shown can make it wrong. `scale` is a typical excess.
 */
export async function mixCuts(
  cuts: readonly Cut[],
  costs: readonly number[],
  limit: number,
  scale: number,
): Promise<Mixture> {
  const highs = await (solver ??= importSolver());
  const channels = contenders(cuts, costs, limit);
  const surcharges = cuts.flatMap((cut, owner) =>
    (cut.surcharges ?? []).map((part) => ({ part, owner })),
  );
  const t = channels.length + surcharges.length;
  const rowOf = ({ constant, weights }: Cut, others: Row["entries"]): Row => {
    const largest = channels.reduce((most, channel) => Math.max(most, weights[channel]), 0);
    const all = channels.map((channel, x) => [x, weights[channel] / scale] as const);
    const entries = all.filter(([, value]) => value * scale > SLIGHT * largest);
    return { least: constant / scale, entries: [...entries, ...others] };
  };
  const chargesOf = (cut: number): Row["entries"] =>
    surcharges.flatMap(({ owner }, i) =>
      owner === cut ? [[channels.length + i, -1] as const] : [],
    );
  const spending = channels.map((channel, x) => [x, -costs[channel] / (limit || 1)] as const);
  const rows = [
    ...cuts.map((cut, i) => rowOf(cut, [...chargesOf(i), [t, 1]])),
    ...surcharges.map(({ part }, i) => rowOf(part, [[channels.length + i, 1]])),
    { least: -Math.sign(limit), entries: spending },
  ];
  const { values, duals } = minimize(highs, rows, channels.length, t + 1);

  const weakest = new Float64Array(costs.length);
  channels.forEach((channel, x) => (weakest[channel] = values[x]));
  const dualOf = (row: number): number => (duals[row] > 0 ? duals[row] : 0);
  const total = cuts.reduce((sum, _, i) => sum + dualOf(i), 0);
  if (total === 0) return { bound: 0, weakest };
  const shares = [
    ...cuts.map((_, i) => dualOf(i) / total),
    ...surcharges.map(({ owner }, i) => Math.min(dualOf(owner), dualOf(cuts.length + i)) / total),
  ];
  const mixture = combineCuts([...cuts, ...surcharges.map(({ part }) => part)], shares);
  return { bound: minimizeCut(mixture, costs, [limit])[0], weakest };
}
