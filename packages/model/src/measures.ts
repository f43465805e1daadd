// The output matrix C of each measure of damage, so that ρ = trace(C P Cᵀ).
import { InputError, type BilinearSystem, type Entry, type SparseMatrix } from "@bilin/lyapunov";
import type { Dynamics } from "./families/family.js";
import type { Network } from "./network.js";
import type { Measure } from "./settings/table.js";

type Output = Pick<BilinearSystem, "output" | "outputRankOne">;
type Measurer = (network: Network, dynamics: Dynamics, observed: readonly number[]) => Output;

/** One row for each of `states`. */
export function pickingRows(states: readonly number[], size: number): SparseMatrix {
  return { rows: states.length, columns: size, entries: states.map((i, k): Entry => [k, i, 1]) };
}

/** Σ x_i² over the observed nodes. */
const state: Measurer = (_, { system }, observed) => ({
  output: pickingRows(observed, system.size),
});

/** Σ (x_i − the mean of all nodes)² over the observed nodes. */
const spread: Measurer = ({ nodes }, { system }, observed) => ({
  output: pickingRows(observed, system.size),
  outputRankOne: {
    left: observed.map(() => -1 / nodes.length),
    right: Array.from({ length: system.size }, (_, i) => (i < nodes.length ? 1 : 0)),
  },
});

/** The row w (x_i − x_j) for each edge with both ends observed. A negative edge takes x_i + x_j. */
export function flowRows(
  network: Network,
  observed: readonly number[],
  size: number,
): SparseMatrix {
  const isObserved = new Set(observed);
  const edges = network.edges.filter(
    ({ source, target }) => isObserved.has(source) && isObserved.has(target),
  );
  const entries = edges.flatMap(({ source, target, weight }, row): Entry[] => {
    if (source === target) return [[row, source, weight - Math.abs(weight)]];
    const ends: Entry[] = [
      [row, source, weight],
      [row, target, -Math.abs(weight)],
    ];
    return source < target ? ends : ends.reverse();
  });
  return { rows: edges.length, columns: size, entries: entries.filter((entry) => entry[2] !== 0) };
}

/** The sum of the squared flows. */
const flow: Measurer = (network, { system }, observed) => {
  const output = flowRows(network, observed, system.size);
  if (output.rows > 0) return { output };
  throw new InputError(
    "nothing-observed",
    `${network.name}: \`measure: flow\` counts the edges with both ends observed, and there is ` +
      `none. Add both ends of an edge to \`observe\`, or choose another measure.`,
  );
};

/** Σ M_i ω_i² / Σ M_i over the observed nodes. */
const frequency: Measurer = (network, { system, speeds, stateNodes }, observed) => {
  if (!speeds) {
    throw new InputError(
      "bad-setting",
      "`measure: frequency` needs nodes with inertia. Add `drift: swing`, or choose another measure.",
    );
  }
  const isObserved = new Set(observed);
  const machines = speeds.filter(({ state }) => isObserved.has(stateNodes[state]));
  if (machines.length === 0) {
    throw new InputError(
      "nothing-observed",
      `${network.name}: no observed node has inertia, so there is no frequency to measure. ` +
        "Add such a node to `observe`, give `inertia`, or use `measure: spread` or `measure: flow`.",
    );
  }
  const total = machines.reduce((sum, { inertia }) => sum + inertia, 0);
  const entries = machines.map(({ state, inertia }, row): Entry => [
    row,
    state,
    Math.sqrt(inertia / total),
  ]);
  return { output: { rows: machines.length, columns: system.size, entries } };
};

export const measurers: Readonly<Record<Measure, Measurer>> = { state, spread, flow, frequency };
