/**
 * Scores a pair of columns as the ends of the edges. Names, values and position each give points,
 * and only differences between pairs matter. As a scale: standing first in a table with a header
 * gives 2.5, matching names give 5, and a text column that shares its values with the other, 4.5.
 */
import { meaningOfName, namesNode } from "../read/meanings.js";
import { describesEnds, endOf, pairingOf } from "./names.js";
import { hasCycle, profilePair, type PairProfile, type Profile } from "./profile.js";

export interface Candidate {
  readonly index: number;
  /** Undefined in a table without a header. */
  readonly name: string | undefined;
  readonly profile: Profile;
}

/** What two names say together. Zero or less where they do not look like a source and its target. */
export function pairedNamePoints(source: string, target: string): number {
  if (endOf(source) === 0 && endOf(target) === 1) return 9;
  const pairing = pairingOf(source, target);
  if (!pairing) return 0;
  const { stem, marker } = pairing;
  if (describesEnds(stem)) return -6;
  // Alone, "start" and "end" are as often times.
  if (stem === "" && /^(?:start|begin|dep|first)/.test(marker)) return 3;
  const isMarkedWell = stem === "" || namesNode(stem) || endOf(marker) === 0;
  return isMarkedWell ? 5 : 3;
}

/** What one name says by itself. */
function namePoints(name: string): number {
  if (endOf(name) !== undefined) return 1;
  const meaning = meaningOfName(name);
  if (meaning === undefined || meaning === "id") return namesNode(name) ? 0.5 : 0;
  // Columns called x and y may hold anything.
  return name.length > 1 ? -3 : 0;
}

/** What one column's values say against its being an end. */
function valuePoints({ filled, kind, meaning, values, cells }: Profile): number {
  let points = -6 * (1 - filled);
  if (filled < 1) points -= 1;
  if (kind === "fraction") points -= 3;
  if (meaning !== undefined) points -= 2;
  if (values.size === 1 && cells.length > 2) points -= 1;
  return points;
}

/** The two ends draw on one set of ids. Small whole numbers overlap by chance, and names do not. */
function overlapPoints(source: Profile, target: Profile, pair: PairProfile): number {
  if (pair.shared === 0) return (source.kind === "text") === (target.kind === "text") ? -0.5 : -2;
  if (source.kind === "whole" && target.kind === "whole") {
    return pair.overlap * (3 + 1.5 * Math.min(1, pair.shared / 20));
  }
  const smaller = Math.min(source.values.size, target.values.size);
  return 4.5 * Math.min(1, (2 * pair.shared) / smaller);
}

/**
 * Points against a column that numbers the rows. Along a path the nodes do so too, and in a tree that
 * lists each node with its parent. But such a list has no cycle, and seldom more than a weight beside it.
 */
function countingPoints(
  ends: readonly Candidate[],
  pair: PairProfile,
  open: readonly number[],
): number {
  const numbersRows = ({ index, profile }: Candidate): boolean =>
    profile.countsRows && (index === open[0] || Number(profile.cells[0]) <= 1);
  if (pair.chained >= 0.8 || !ends.some(numbersRows)) return 0;
  if (pair.shared === 0) return -2;
  return -2 - (hasCycle(ends[0].profile, ends[1].profile) ? 1 : 0) - (open.length > 3 ? 1.5 : 0);
}

/** `open` are the indices of the columns that could be ends at all. */
export function scoreEnds(source: Candidate, target: Candidate, open: readonly number[]): number {
  const pair = profilePair(source.profile, target.profile);
  let score = valuePoints(source.profile) + valuePoints(target.profile);
  score += overlapPoints(source.profile, target.profile, pair);
  score += countingPoints([source, target], pair, open);
  score -= (pair.loops > 0 ? 0.5 : 0) + 4 * pair.loops + 1.5 * pair.repeats;
  if (Math.abs(source.index - target.index) === 1) score += 0.5;
  const isLeading = [source, target].every(({ index }) => index === open[0] || index === open[1]);
  if (source.name === undefined || target.name === undefined) return score + (isLeading ? 2.5 : 0);
  // "From" and "to" above years or dates are a period.
  const areTimes = source.profile.meaning === "time" && target.profile.meaning === "time";
  const isPeriod = areTimes && /^from$/i.test(source.name);
  let named = isPeriod ? 3 : pairedNamePoints(source.name, target.name);
  // Matching names above fractions, such as x1 and x2, are those of measurements.
  if (source.profile.kind === "fraction" && named < 9) named = Math.min(named, 0);
  score += named !== 0 ? named : namePoints(source.name) + namePoints(target.name);
  return score + (isLeading ? 2 : 0);
}
