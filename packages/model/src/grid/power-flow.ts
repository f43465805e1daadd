import { createSystem, InputError, steadyState, type Entry } from "@bilin/lyapunov";
import type { Network } from "../network.js";
import { rowFlow, susceptanceOf } from "./branches.js";

/** What leaves each bus over its branches at these angles, in per unit. */
export function outflows({ edges }: Network, angles: readonly number[]): number[] {
  const sums = angles.map(() => 0);
  for (const edge of edges) {
    const flow = rowFlow(edge, angles[edge.source] - angles[edge.target]);
    sums[edge.source] += flow;
    sums[edge.target] -= flow;
  }
  return sums;
}

/**
 * The angles of the DC power flow, in which a branch carries b (θ_i − θ_j − shift) and b keeps its
 * sign. The `references`, of which each island needs one, stand at 0 and take up the imbalance.
 *
 * Cost: one sparse factorisation. Throws `InputError` if reactances cancel, so that there is none.
 */
export function powerFlow(
  network: Network,
  injection: readonly number[],
  references: ReadonlySet<number>,
): number[] {
  const size = network.nodes.length;
  const entries = [...references].map((node): Entry => [node, node, -1]);
  for (const edge of network.edges) {
    const { source, target } = edge;
    const b = susceptanceOf(edge);
    const terms: Entry[] = [
      [source, source, -b],
      [target, target, -b],
      [source, target, b],
      [target, source, b],
    ];
    entries.push(...terms.filter(([i, j]) => !references.has(i) && !references.has(j)));
  }
  const shifted = outflows(network, new Array<number>(size).fill(0));
  const forces = injection.map((power, node) => (references.has(node) ? 0 : power - shifted[node]));
  const none = { rows: size, columns: 1, entries: [] };
  const system = createSystem({ N0: { rows: size, columns: size, entries }, B: none });
  try {
    return steadyState(system, forces);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      "no-steady-state",
      `${network.name} has no power flow, since reactances of opposite sign cancel or some are ` +
        "vanishingly small. Check the smallest and the negative ones.",
      { cause: error },
    );
  }
}
