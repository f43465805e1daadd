// What a model's failures amount to, for every front end. These functions take plain data.
import type { Channel, Failure, Island, NamedSystem, Outages } from "@bilin/model";
import { downShare, exposuresWith, secondsIn } from "@bilin/model/internal";

/** The failures of one or more links, taken together. */
export interface FailureFigures {
  readonly failuresPerYear: number;
  /** The mean time down, in seconds. */
  readonly mttr: number;
  /** The mean damage of those that are scored. Undefined if none is. */
  readonly damage?: number;
  /** What they add to H2² one at a time. */
  readonly excess: number;
  /** Half of what each cutting pair adds that one of them is in. */
  readonly pairExcess: number;
  /** Given if one of them is listed apart. */
  readonly island?: Island;
}

/** A mean over failures, by their rates. Where none ever happens, each counts alike. */
function meanOver(failures: readonly Failure[], figure: (failure: Failure) => number): number {
  const happening = failures.filter(({ rate }) => rate > 0);
  const counted = happening.length > 0 ? happening : failures;
  const weights = counted.map(({ rate }) => rate || 1);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return counted.reduce((sum, failure, k) => sum + (weights[k] / total) * figure(failure), 0);
}

/** A function that sums up the failures of a purchase's edges. It gives undefined where they have none. */
export function failureFigures({
  failures,
  pairs,
}: Outages): (channel: Channel) => FailureFigures | undefined {
  const byEdge = new Map<number, Failure[]>();
  for (const failure of failures) {
    for (const { edge } of failure.circuits)
      byEdge.set(edge, [...(byEdge.get(edge) ?? []), failure]);
  }
  const inPairs = new Map<Failure, number>();
  for (const { first, second, excess } of pairs) {
    for (const failure of [failures[first], failures[second]]) {
      inPairs.set(failure, (inPairs.get(failure) ?? 0) + excess / 2);
    }
  }
  return ({ edges }) => {
    const own = [...new Set(edges.flatMap((edge) => byEdge.get(edge) ?? []))];
    if (own.length === 0) return undefined;
    const scored = own.filter(({ damage }) => damage !== undefined);
    const island = own.find((failure) => failure.island)?.island;
    const damage = scored.length > 0 ? meanOver(scored, (failure) => failure.damage!) : undefined;
    const rateOf = (some: readonly Failure[]): number =>
      some.reduce((sum, { rate }) => sum + rate, 0);
    return {
      failuresPerYear: rateOf(own) * secondsIn.y,
      mttr: meanOver(own, ({ repairTime }) => repairTime),
      damage,
      excess: rateOf(scored) > 0 ? rateOf(scored) * damage! : 0,
      pairExcess: own.reduce((sum, failure) => sum + (inPairs.get(failure) ?? 0), 0),
      ...(island && { island }),
    };
  };
}

/** The failures as they happen, with what is protected already taken into account. */
export interface OutageSummary {
  readonly failuresPerYear: number;
  /** The mean number of failures that last at any moment. */
  readonly meanDown: number;
  /** The largest share of the time that one link is down. The model's own error grows with it. */
  readonly largestDownShare: number;
  /** What the pairs that cut the network add to H2². */
  readonly pairExcess: number;
  /** The failures that are listed apart, those that cut off most first. */
  readonly apart: readonly Failure[];
  /** The failures during which the network runs away, alone or two at a time. */
  readonly runaways: readonly (readonly Failure[])[];
}

export function summarizeOutages({
  outages,
}: Required<Pick<NamedSystem, "outages">>): OutageSummary {
  const { failures, pairs } = outages;
  const left = exposuresWith(outages);
  const happening = failures
    .map((failure, k) => ({ ...failure, rate: left[k] * failure.rate }))
    .filter(({ rate }) => rate > 0);
  const open = pairs.filter(({ first, second }) => left[first] * left[second] > 0);
  const sizeOf = ({ island }: Failure): number => island!.power ?? island!.nodes;
  return {
    failuresPerYear: happening.reduce((sum, { rate }) => sum + rate * secondsIn.y, 0),
    meanDown: happening.reduce((sum, failure) => sum + downShare(failure), 0),
    largestDownShare: happening.reduce((most, failure) => Math.max(most, downShare(failure)), 0),
    pairExcess: open.reduce(
      (sum, { first, second, excess }) => sum + left[first] * left[second] * excess,
      0,
    ),
    apart: happening.filter(({ island }) => island).sort((a, b) => sizeOf(b) - sizeOf(a)),
    runaways: [
      ...happening.filter(({ damage }) => damage === Infinity).map((failure) => [failure]),
      ...open
        .filter(({ excess }) => excess === Infinity)
        .map(({ first, second }) => [failures[first], failures[second]]),
    ],
  };
}
