import type { BilinearSystem } from "./system.js";

/** For each state, those that the drift joins it to, in either direction. */
function neighboursOf({ size, drift }: BilinearSystem): number[][] {
  const neighbours = Array.from({ length: size }, (): number[] => []);
  for (const [i, j] of drift.sparse.entries) {
    if (i === j) continue;
    neighbours[i].push(j);
    neighbours[j].push(i);
  }
  return neighbours;
}

/**
 * Gathers `groups` of channels into clusters that lie close together in the drift's network, each with at
 * most `width` channels unless one group has more. Returns the places in `groups` of each cluster.
 *
 * This is single linkage by hops: a search spreads from all groups at once, and two clusters join where
 * their fronts meet. Earlier groups join first. Cost: linear in the entries of the drift.
 */
export function clusterChannels(
  system: BilinearSystem,
  groups: readonly (readonly number[])[],
  width: number,
): number[][] {
  const clusterOf = groups.map((group, place) => ({ places: [place], width: group.length }));
  function join(first: number, second: number): void {
    const [kept, joined] = [clusterOf[first], clusterOf[second]];
    if (kept === joined || kept.width + joined.width > width) return;
    kept.width += joined.width;
    kept.places.push(...joined.places);
    for (const place of joined.places) clusterOf[place] = kept;
  }

  const nearestGroup = new Int32Array(system.size).fill(-1);
  const front: number[] = [];
  function reach(state: number, place: number): void {
    const rival = nearestGroup[state];
    if (rival < 0) front.push(state);
    else join(rival, place);
    // Where a cluster is full, the groups that come later gather around the newcomer.
    if (rival < 0 || clusterOf[rival].width >= width) nearestGroup[state] = place;
  }

  groups.forEach((group, place) => {
    for (const [i, j] of group.flatMap((channel) => system.channels[channel].entries)) {
      reach(i, place);
      reach(j, place);
    }
  });
  const neighbours = neighboursOf(system);
  for (const state of front) for (const next of neighbours[state]) reach(next, nearestGroup[state]);
  return [...new Set(clusterOf)].map(({ places }) => places);
}
