// The DC power flow after a loss, against the circuits' ratings.
import { Pacer, type Entry, type RunOptions } from "@bilin/lyapunov";
import { settledShifts, type Link, type LinkChange } from "@bilin/lyapunov/internal";
import { cellOf, rowsOf } from "../columns.js";
import { rowFlow, susceptanceOf } from "../grid/branches.js";
import type { EdgeRow, Network } from "../network.js";
import { numberIn } from "../settings/values.js";
import type { NamedSystem } from "../types.js";
import { circuitsOf } from "./rates.js";
import type { Circuit } from "./types.js";

/** What a circuit carries from its source to its target, in MW, and its rating in MVA. */
export interface Loading extends Circuit {
  readonly flow: number;
  readonly rating: number;
}

function rowAt({ edges }: Network, { edge, row }: Circuit): EdgeRow {
  return rowsOf(edges[edge])[row];
}

/** −L with the susceptances' signs, and with the first bus tied to its angle. */
function negatedLaplacian({ nodes, edges }: Network): {
  rows: number;
  columns: number;
  entries: Entry[];
} {
  const entries = edges.flatMap((edge): Entry[] => {
    const { source, target } = edge;
    const susceptance = susceptanceOf(edge);
    return [
      [source, source, -susceptance],
      [target, target, -susceptance],
      [source, target, susceptance],
      [target, source, susceptance],
    ];
  });
  return { rows: nodes.length, columns: nodes.length, entries: [...entries, [0, 0, -1]] };
}

/**
 * For each loss, none of which may split the grid, the circuit whose flow is the largest share of its rating.
 * Undefined unless the model is a grid with ratings under swing, at one operating point.
 */
export async function worstLoadings(
  { network, system, settings }: NamedSystem,
  losses: readonly (readonly Circuit[])[],
  { signal, progress }: RunOptions,
): Promise<(Loading | undefined)[] | undefined> {
  if (!network?.grid || settings.drift !== "swing" || system.operatingPoints?.length !== 1)
    return undefined;
  const { edges, grid } = network;
  const [angles] = system.operatingPoints;
  const flowOf = (circuit: Circuit): number => {
    const { source, target } = edges[circuit.edge];
    return rowFlow(rowAt(network, circuit), angles[source] - angles[target]);
  };
  const rated = circuitsOf(network, [...edges.keys()]).flatMap((circuit) => {
    const row = rowAt(network, circuit);
    const rating = numberIn(String(cellOf(row, "rating"))) ?? 0;
    const { source, target } = edges[circuit.edge];
    const own = {
      circuit,
      source,
      target,
      rating,
      flow: flowOf(circuit),
      susceptance: susceptanceOf(row),
    };
    return rating > 0 ? [own] : [];
  });
  if (rated.length === 0) return undefined;

  function worstAfter(shift: Float64Array, lost: readonly Circuit[]): Loading | undefined {
    let worst: Loading | undefined;
    let largest = -1;
    for (const { circuit, source, target, rating, flow, susceptance } of rated) {
      const carried = flow + susceptance * (shift[source] - shift[target]);
      // Circuits that tie but for rounding keep the order of the file.
      if (Math.abs(carried) / rating <= largest + 1e-9) continue;
      if (lost.some(({ edge, row }) => edge === circuit.edge && row === circuit.row)) continue;
      largest = Math.abs(carried) / rating;
      worst = { ...circuit, flow: carried * grid.baseMva, rating };
    }
    return worst;
  }

  const links = edges.map(({ source, target }): Link => {
    const read = [[source, 1] as const, [target, -1] as const];
    return { read, push: read };
  });
  const changes = losses.map((circuits) =>
    circuits.flatMap((circuit): LinkChange[] => {
      const weight = susceptanceOf(rowAt(network, circuit));
      return weight === 0
        ? []
        : [{ link: circuit.edge, weight, outputWeight: 0, levels: [flowOf(circuit) / weight] }];
    }),
  );
  const pacer = new Pacer();
  const loadings: (Loading | undefined)[] = [];
  for (const shift of settledShifts(negatedLaplacian(network), links, changes)) {
    loadings.push(shift && worstAfter(shift, losses[loadings.length]));
    if (pacer.isDue)
      progress?.({ stage: "Finding the flows", done: loadings.length, total: losses.length });
    await pacer.pause(signal);
  }
  return loadings;
}
