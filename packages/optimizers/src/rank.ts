import { InputError, Pacer, type Objective, type ObjectiveState } from "@bilin/lyapunov";
import { beyondHelp } from "./host/problem.js";
import type { RankedChannel, Ranking, RankResult } from "./results.js";
import { rankBy } from "./search/budget.js";
import { prepareGains } from "./search/gains.js";
import { hasDearGains } from "./search/scope.js";
import type { RankOptions } from "./settings.js";
import { denseCopy, isModerate } from "./windows/dense-copy.js";
import { byFalling, widened } from "./windows/members.js";
import { WIDTH } from "./windows/window.js";

/** Beyond this many exact gains, finding all of them is faster than a sparse solve for each. */
const MOST_SOLVED = 150;

function allChannels({ size }: Objective): number[] {
  return Array.from({ length: size }, (_, channel) => channel);
}

/** An unstable state has no `gains`. Those that are not `isExact` are upper bounds. */
function ranking(
  objective: Objective,
  state: ObjectiveState,
  harms: Float64Array,
  gains: Float64Array | undefined,
  isExact: (channel: number) => boolean = () => true,
): Ranking {
  const scores = gains ?? state.loadGradient();
  const gradient = gains && state.gradient();
  const order = rankBy(allChannels(objective), (channel) => scores[channel]);
  const channels = order.map((channel): RankedChannel => {
    const [score, harm] = [scores[channel], harms[channel]];
    if (!gradient) return { channel, gain: null, harm, gradient: null, loadGradient: score };
    const row = { channel, gain: score, harm, gradient: gradient[channel] };
    return isExact(channel) ? row : { ...row, gain: null, gainBound: score };
  });
  return { kind: "ranked", before: objective.evaluate(), floor: objective.floor, channels };
}

function loneHarms(objective: Objective): Float64Array {
  return objective.start(allChannels(objective), { steps: 0 }).harms();
}

/**
 * What each channel means on its own: its gain if protected, its harm if attacked alone, and its
 * gradient. An unstable system has no gains, so there the channels are ranked by the load's gradient.
 *
 * Cost: exact gains of all channels, which is O(d³) for d nodes and edges, with no pause. `rankAsync`
 * can be cancelled, and suits the sparse route.
 */
export function rank(objective: Objective): RankResult {
  if (objective.floor === Infinity) return beyondHelp(objective);
  const all = allChannels(objective);
  const dense = isModerate(objective) ? objective.window?.(all, all) : undefined;
  try {
    const solver = dense ?? objective;
    const harms = loneHarms(solver);
    const state = solver.start();
    return ranking(solver, state, harms, state.stable ? state.gains() : undefined);
  } finally {
    dense?.dispose();
  }
}

/** Solves for the highest of `gains`, which are upper bounds, until the first `count` are exact. */
async function solveLeaders(
  state: ObjectiveState,
  gains: Float64Array,
  count: number,
  afterEach: (done: number) => Promise<void>,
): Promise<Set<number>> {
  const solved = new Set<number>();
  const exactGains: number[] = [];
  for (const channel of byFalling([...gains.keys()], gains)) {
    const bar = count > 0 ? (exactGains.sort((a, b) => b - a)[count - 1] ?? -1) : Infinity;
    // Where very many channels tie, those that are left keep their bounds.
    if (gains[channel] < bar || solved.size >= count + MOST_SOLVED) break;
    gains[channel] = state.gainsOf([channel])[0];
    exactGains.push(gains[channel]);
    solved.add(channel);
    await afterEach(Math.min(solved.size, count));
  }
  return solved;
}

/** The ceilings, with those of the leaders tightened by a window on them. */
function gainBounds(objective: Objective, state: ObjectiveState): Float64Array {
  const bounds = state.gainCeilings();
  if (!objective.window) return bounds;
  const members = widened(objective, [], byFalling(allChannels(objective), bounds), WIDTH.usual);
  const window = objective.window(members);
  try {
    const gains = window.start().gains();
    members.forEach((channel, i) => (bounds[channel] = Math.min(bounds[channel], gains[i])));
  } finally {
    window.dispose();
  }
  return bounds;
}

/** The ranking by all gains at once. Undefined where the route or the network does not allow that. */
async function rankAtOnce(
  objective: Objective,
  { signal, progress }: RankOptions,
): Promise<Ranking | undefined> {
  await objective.prepare?.([], { signal, progress, load: true });
  const state = objective.start();
  if (!state.stable || !state.gainsAtOnce) return undefined;
  const found = await new Pacer().finish(state.gainsAtOnce(), signal, progress);
  if (!found) return undefined;
  const ranked = ranking(objective, state, loneHarms(objective), found.gains);
  const ownError = found.relativeError * (ranked.channels[0].gain ?? 0);
  const excessError = ranked.before.excessError + ownError;
  return { ...ranked, before: { ...ranked.before, excessError } };
}

/**
 * `rank` with progress and cancellation, at any size. On the sparse route, a channel whose gain is not
 * solved for has a `gainBound` instead, and is ranked by that. See `top` for which are solved for.
 */
export async function rankAsync(
  objective: Objective,
  options: RankOptions = {},
): Promise<RankResult> {
  const { top, signal, progress = (): void => {} } = options;
  if (top !== undefined && !(Number.isInteger(top) && top >= 0)) {
    throw new InputError(
      "bad-top",
      `The number of leaders is ${top}. Give a whole number of 0 or more.`,
    );
  }
  signal?.throwIfAborted();
  if (objective.floor === Infinity) return beyondHelp(objective);
  const { size, system } = objective;
  const isSparse = objective.window !== undefined;
  const wanted = isModerate(objective) ? (top ?? size) : 0;
  const fitsWindow = system.channels.length <= WIDTH.usual;
  const wantsMany = isSparse && wanted > MOST_SOLVED;
  const atOnce = wantsMany && !fitsWindow ? await rankAtOnce(objective, options) : undefined;
  if (atOnce) return atOnce;
  const goesDense = wantsMany || (isSparse && fitsWindow);
  const dense = goesDense ? await denseCopy(objective, WIDTH.usual, options) : undefined;
  const pacer = new Pacer();
  const pause = (): Promise<void> => pacer.pause(signal);
  try {
    const solver = dense ?? objective;
    await solver.prepare?.([], { signal, progress, load: true });
    const harms = loneHarms(solver);
    const state = solver.start();
    await pause();
    if (!state.stable) return ranking(solver, state, harms, undefined);
    if (!hasDearGains(solver)) {
      await prepareGains({ pause, progress, overdue: () => false }, state);
      return ranking(solver, state, harms, state.gains());
    }
    const gains = gainBounds(solver, state);
    const total = isSparse ? Math.min(wanted, MOST_SOLVED) : size;
    const solved = await solveLeaders(state, gains, total, (done) => {
      progress({ stage: "gains", done, total });
      return pause();
    });
    return ranking(solver, state, harms, gains, (channel) => solved.has(channel));
  } finally {
    dense?.dispose();
  }
}
