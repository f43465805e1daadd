// What every answer says about outages, as plain JSON.
import type { Failure, Island, NamedSystem, Network } from "@bilin/model";
import { secondsIn } from "@bilin/model/internal";
import { summarizeOutages } from "./summary.js";

export interface EdgeEnds {
  readonly source: string;
  readonly target: string;
}

/** A failure that splits a swing model for more than a second, and so is not scored. */
export interface ApartAnswer extends Island {
  readonly edges: readonly EdgeEnds[];
  readonly failuresPerYear: number;
  /** In seconds. */
  readonly mttr: number;
}

/** The failures as they happen, with what is protected already taken into account. */
export interface OutagesAnswer {
  readonly failuresPerYear: number;
  /** The mean number of failures that last at any moment. */
  readonly meanDown: number;
  /** The largest share of the time that one link is down. The model's own error grows with it. */
  readonly largestDownShare: number;
  /** The pairs of failures that cut the network. */
  readonly pairs: {
    /** How many add to `h2Squared`, and how much. Null if that is infinite. */
    readonly scored: number;
    readonly excess: number | null;
    /** How many split a swing model for more than a second, and are not scored. */
    readonly apart: number;
    /** How many were too many to score, and about what they would add. */
    readonly leftOut: number;
    readonly leftOutExcess: number | null;
  };
  /** Those that cut off most come first. */
  readonly apart: readonly ApartAnswer[];
  /** Each list of edges lets the network run away while they are down. */
  readonly runaways: readonly (readonly EdgeEnds[])[];
  /** Where what the model neglects may matter. They are among the `notes` too. */
  readonly warnings: readonly string[];
}

export function endsOf({ nodes, edges }: Network, edge: number): EdgeEnds {
  return { source: nodes[edges[edge].source].name, target: nodes[edges[edge].target].name };
}

export function outagesAnswer({ network, outages }: NamedSystem): OutagesAnswer | undefined {
  if (!outages || !network) return undefined;
  const { pairExcess, apart, runaways, ...totals } = summarizeOutages({ outages });
  const edgesOf = (failures: readonly Failure[]): EdgeEnds[] => {
    const edges = failures.flatMap(({ circuits }) => circuits.map(({ edge }) => edge));
    return [...new Set(edges)].map((edge) => endsOf(network, edge));
  };
  const [excess, leftOutExcess] = [pairExcess, outages.pairsLeftOut.excess].map((value) =>
    value < Infinity ? value : null,
  );
  return {
    ...totals,
    pairs: {
      scored: outages.pairs.length,
      excess,
      apart: outages.pairsApart,
      leftOut: outages.pairsLeftOut.count,
      leftOutExcess,
    },
    apart: apart.map((failure) => ({
      edges: edgesOf([failure]),
      failuresPerYear: failure.rate * secondsIn.y,
      mttr: failure.repairTime,
      ...failure.island!,
    })),
    runaways: runaways.map(edgesOf),
    warnings: outages.warnings,
  };
}
