// Where what the model of outages neglects may matter.
import { counted } from "../text.js";
import { downShare } from "./score.js";
import type { Outages } from "./types.js";

/** Neglected overlaps move the excess by up to about ten times the share of time that a link is down. */
const OFTEN_DOWN = 0.01;
/** A neglected part is worth a warning from this share of what is counted. */
const NOTABLE = 0.01;

function percent(share: number): string {
  return `${Number((100 * share).toPrecision(2))}%`;
}

/** `excess` is what the scored failures and pairs add to ρ before any protection. */
export function warningsOf(
  { failures, pairsLeftOut, isolations }: Omit<Outages, "warnings">,
  excess: number,
): string[] {
  const share = failures.reduce((most, failure) => Math.max(most, downShare(failure)), 0);
  const isNotable = (part: number): boolean => part > NOTABLE * Math.abs(excess);
  const more = (part: number): string => `about ${percent(part / Math.abs(excess))}`;
  const warnings = [
    share >= OFTEN_DOWN &&
      `A link is down up to ${percent(share)} of the time, so failures often overlap, which this model ` +
        "neglects unless two of them cut the network. The damage may be off by several times that " +
        "share, or more. `bilin simulate` counts every overlap.",
    isNotable(isolations) &&
      "Repairs are so slow that nodes which lose three or more links at once would add " +
        `${more(isolations)} to the damage from outages. This model neglects them.`,
    isNotable(pairsLeftOut.excess) &&
      `There are too many pairs of failures that cut the network to score them all. The ` +
        `${counted(pairsLeftOut.count, "pair")} on the longest chains are left out, and by a sample they ` +
        `would add ${more(pairsLeftOut.excess)} to the damage from outages.`,
  ];
  return warnings.filter((warning) => warning !== false);
}
