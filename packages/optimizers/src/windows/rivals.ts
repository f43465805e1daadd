import { listBelow } from "../bounds/branch-and-bound.js";
import { optimalityTolerance } from "../bounds/tolerance.js";
import type { Session } from "../host/session.js";
import type { Candidate } from "../search/scope.js";
import type { View } from "./view.js";

/** What may be spent on listing the rivals, in multiply-adds. */
const LISTING_WORK = 2e9;

/**
 * A window credits each selection with a little more than it gains, so its own optimum proves nothing
 * yet. The rivals of `best` are the selections that the window credits with more than `best` truly
 * gains. If there are at most `most`, solving the whole network for each of them settles the matter.
 */
export async function settleRivals(
  whole: Session,
  view: View,
  budget: number,
  best: Candidate,
  most: number,
): Promise<{ best: Candidate; isProven: boolean }> {
  const { objective } = whole.scope;
  const before = (await whole.solve([])).excess;
  const levelOf = ({ excess }: Candidate): number =>
    excess - optimalityTolerance(objective, before, excess) - view.offset;
  const limits = view.session.isExhaustive ? {} : { work: LISTING_WORK };
  // The list holds `best` too.
  const rivals = await listBelow(view.session.scope, budget, levelOf(best), most + 1, limits);
  if (!rivals) return { best, isProven: false };

  for (const rival of rivals.toSorted((a, b) => a.excess - b.excess)) {
    if (rival.excess >= levelOf(best)) break;
    // A stand-in speaks for many channels, so solving for the one that it names settles nothing.
    if (view.usesStandIns(rival.channels) || whole.scope.expired())
      return { best, isProven: false };
    const solved = await whole.solve(view.toNetwork(rival.channels));
    if (solved.excess - view.offset < levelOf(best)) best = solved;
  }
  return { best, isProven: true };
}
