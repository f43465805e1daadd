import { largestEntry, type Entry } from "@bilin/linalg";
import type { BilinearSystem } from "../../system/system.js";

/** The output is faint if it gets less than this share of the input's amplitude. */
const FAINT = 1e-3;
const SMALLEST_UNIT = 1e-70;

/** For each link of the drift or a channel, the share of its source's amplitude that it passes on. */
function linkShares({ size, drift, channels }: BilinearSystem): Entry[] {
  const rates = new Float64Array(size);
  for (const [i, , value] of drift.sparse.entries) rates[i] = Math.max(rates[i], Math.abs(value));
  const noise = channels.flatMap(({ entries }) => entries);
  return [
    ...drift.sparse.entries.map(([i, j, value]): Entry => [i, j, Math.abs(value) / rates[i]]),
    ...noise.map(([i, j, value]): Entry => [
      i,
      j,
      Math.min(1, Math.abs(value) / Math.sqrt(rates[i])),
    ]),
  ];
}

/**
 * The Schur form gets every entry of P to one absolute accuracy, so it loses an output that the input
 * reaches only faintly. For such a system, this gives each state a unit near its amplitude: the product of
 * the shares along the strongest path from the input, as a power of two. Otherwise undefined.
 */
export function unitsOfReach(system: BilinearSystem): Float64Array | undefined {
  const { size, drift, input, output, outputRankOne, operatingPoints } = system;
  if (drift.rankOne || outputRankOne || operatingPoints) return undefined;
  const strongest = largestEntry(input.entries.map((entry) => entry[2]));
  const reach = new Float64Array(size);
  for (const [i, , value] of input.entries)
    reach[i] = Math.max(reach[i], Math.abs(value) / strongest);
  const links = linkShares(system);
  for (let hasGrown = true; hasGrown;) {
    hasGrown = false;
    for (const [i, j, share] of links) {
      if (share * reach[j] <= reach[i]) continue;
      reach[i] = share * reach[j];
      hasGrown = true;
    }
  }
  const seen = largestEntry(output.entries.map(([, j, value]) => value * reach[j]));
  if (!(seen > 0 && seen < FAINT * largestEntry(output.entries.map((entry) => entry[2]))))
    return undefined;
  const least = Math.min(...reach.filter((value) => value > 0));
  return reach.map((value) => 2 ** Math.round(Math.log2(Math.max(value, least, SMALLEST_UNIT))));
}
