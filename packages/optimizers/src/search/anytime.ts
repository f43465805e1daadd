import type { Answer } from "../contract.js";
import { greedyPath } from "./greedy-path.js";
import type { Candidate, SearchContext } from "./scope.js";

/** Takes note of a selection, so that an abort does not lose it. */
export type Keep = (candidate: Candidate) => void;

/**
 * Runs a search. If an abort ends it, the answer is the best selection that it kept, or else the
 * channels that greedy had chosen by then. With no stable selection to give, the abort is thrown on.
 */
export async function withBestSoFar(
  context: SearchContext,
  search: (keep: Keep) => Promise<Answer>,
): Promise<Answer> {
  let best: Candidate = { channels: [], excess: Infinity };
  try {
    return await search((candidate) => {
      if (candidate.excess < best.excess) best = candidate;
    });
  } catch (error) {
    if (!context.signal.aborted) throw error;
    if (best.excess < Infinity) return { protected: best.channels };
    const path = greedyPath(context);
    const prefix = path.knownWithin(context, context.budget);
    if (prefix.length === 0 || path.excessAfter(context, prefix) === Infinity) throw error;
    return { protected: prefix };
  }
}
