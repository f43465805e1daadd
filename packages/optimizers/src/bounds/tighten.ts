// Raises the bound of a mixture of cuts: first by exchange cuts where it is weakest, and then by splitting
// the selections on channels that the weakest point protects only in part.
import { seededRandom } from "../host/random.js";
import { greedyPath } from "../search/greedy-path.js";
import type { Candidate, Scope } from "../search/scope.js";
import { exchangeCut } from "./exchanges.js";
import type { CutProgram, Decisions, Mixture } from "./linear-program.js";

/** An exchange cut costs a step for each protected channel, so there may be at most this many. */
const MOST_EXCHANGED = 200;
/** The rounds of cuts end when the last `span` together have closed less than this share of the gap. */
const ROUNDS = { least: 4, most: 24, span: 6, leastProgress: 0.04 };
/**
 * A cut is taken at the channels whose part in the weakest point passes a random threshold. Low thresholds
 * give large sets, which bound long chains of channels best. So the two `highest` values take turns: each
 * stays until a round closes less than the `stalled` share of the gap.
 */
const THRESHOLD = { lowest: 0.04, highest: [0.6, 0.3], stalled: 0.01 };
/**
 * Splitting is tried only if the goal lies within the share `reach` of the gap. It ends when the LPs that it
 * has solved add up to this many `entries`.
 */
const SPLITS = { reach: 0.3, entries: 8e6 };

export interface Tightening {
  readonly scope: Scope;
  readonly program: CutProgram;
  readonly limit: number;
  readonly best: Candidate;
  /** The share of the full work that may be spent, up to 1. */
  readonly effort: number;
}

/** Adds exchange cuts until the bound reaches `goal` or stalls. The first is at the best selection. */
export async function addExchanges(
  { scope, program, limit, best, effort }: Tightening,
  start: Mixture,
  goal: number,
): Promise<Mixture> {
  const random = seededRandom(0, 0);
  const rounds = Math.max(ROUNDS.least, effort * ROUNDS.most);
  const bounds = [start.bound];
  let mixture = start;
  let stalls = 0;
  const hasClosed = (share: number, span: number): boolean =>
    mixture.bound - (bounds.at(-1 - span) ?? -Infinity) >= share * (best.excess - mixture.bound);
  for (let round = 0; round < rounds && mixture.bound < goal && !scope.expired(); round++) {
    const { lowest, highest } = THRESHOLD;
    const range = highest[stalls % highest.length] - lowest;
    const thresholds = scope.candidates.map(() => lowest + range * random());
    const passing = scope.candidates.filter((k, i) => mixture.weakest[k] > thresholds[i]);
    const channels = round === 0 ? best.channels : passing;
    if (channels.length > MOST_EXCHANGED) break;
    const state = greedyPath(scope).stateAt(scope, channels);
    const cut = state.stable ? await exchangeCut(scope, state, limit) : undefined;
    if (cut) program.add([cut]);
    const next = program.solve();
    mixture = { ...next, bound: Math.max(next.bound, mixture.bound) };
    bounds.push(mixture.bound);
    if (!hasClosed(ROUNDS.leastProgress, ROUNDS.span)) break;
    if (!hasClosed(THRESHOLD.stalled, 1)) stalls++;
  }
  return mixture;
}

interface Part extends Mixture {
  readonly decisions: Decisions;
}

/** The undecided channel that is furthest from 0 and 1, weighed by its importance. Undefined if none is between. */
function mostUndecided({ weakest, decisions }: Part, importance: Float64Array): number | undefined {
  let chosen: number | undefined;
  let highest = 0;
  weakest.forEach((share, channel) => {
    const doubt = share * (1 - share);
    if (doubt < 1e-6 || decisions.has(channel) || doubt * importance[channel] <= highest) return;
    [chosen, highest] = [channel, doubt * importance[channel]];
  });
  return chosen;
}

/** Splits the part with the lowest bound in two, again and again, and returns the lowest bound that is left. */
export async function splitSelections(
  { scope, program, best, effort }: Tightening,
  whole: Mixture,
  goal: number,
): Promise<number> {
  const isInReach = goal - whole.bound <= SPLITS.reach * (best.excess - whole.bound);
  if (whole.bound >= goal || !isInReach || scope.expired()) return whole.bound;
  const importance = greedyPath(scope).stateAt(scope, best.channels).gradient();
  const splits = (effort * SPLITS.entries) / (2 * program.entries);
  const parts: Part[] = [{ ...whole, decisions: new Map() }];
  for (let split = 0; split < splits && parts[0].bound < goal && !scope.expired(); split++) {
    const [lowest] = parts;
    const channel = mostUndecided(lowest, importance);
    if (channel === undefined) break;
    const halves = [true, false].map((isProtected): Part => {
      const decisions = new Map([...lowest.decisions, [channel, isProtected]]);
      const { bound, weakest } = program.solve(decisions);
      return { decisions, weakest, bound: Math.max(bound, lowest.bound) };
    });
    parts.splice(0, 1, ...halves);
    parts.sort((a, b) => a.bound - b.bound || 0);
    await scope.pause();
  }
  return Math.min(parts[0].bound, best.excess);
}
