import { InputError, Pacer, type Objective, type ObjectiveState } from "@bilin/lyapunov";
import { asSetFunction, type SetFunction } from "@bilin/lyapunov/internal";
import { withErrorsOf } from "./host/evaluate.js";
import { betterForm, wholeWindow } from "./host/form.js";
import { beyondHelp } from "./host/problem.js";
import type { RankedChannel, Ranking, RankResult } from "./results.js";
import { allChannels, byFalling, rankBy } from "./search/budget.js";
import { prepareGains } from "./search/gains.js";
import { gainTactic } from "./search/work.js";
import type { RankOptions } from "./settings.js";
import { widened } from "./windows/members.js";
import { WIDTH } from "./windows/window.js";

/** Beyond this many exact gains, finding all of them is faster than a solve for each. */
const MOST_SOLVED = 150;
/** A function with windows gets exact gains up to this many channels, and this much work for a solve. */
const MOST_FOR_EXACT_GAINS = { size: 20_000, solve: 1e10 };

/** A gain for each channel. Those that are not exact are upper bounds. */
export interface Gains {
  readonly gains: Float64Array;
  readonly isExact: (channel: number) => boolean;
}

function exactly(gains: Float64Array): Gains {
  return { gains, isExact: () => true };
}

/** `form` is `objective` or another form of it. An unstable state has no gains. */
function ranking(
  objective: SetFunction,
  form: SetFunction,
  state: ObjectiveState,
  found?: Gains,
): Ranking {
  const all = allChannels(objective);
  const harms = form.start(all, { steps: 0 }).harms();
  const scores = found?.gains ?? state.loadGradient();
  const gradient = found && state.gradient();
  const channels = rankBy(all, (channel) => scores[channel]).map((channel): RankedChannel => {
    const [score, harm] = [scores[channel], harms[channel]];
    if (!gradient) return { channel, gain: null, harm, gradient: null, loadGradient: score };
    const row = { channel, gain: score, harm, gradient: gradient[channel] };
    return found.isExact(channel) ? row : { ...row, gain: null, gainBound: score };
  });
  const own = form.evaluate();
  const before = form === objective ? own : withErrorsOf(own, objective.evaluate());
  return { kind: "ranked", before, floor: form.floor, channels };
}

/**
 * What each channel means on its own: its gain if protected, its harm if attacked alone, and its
 * gradient. An unstable system has no gains, so there the channels are ranked by the load's gradient.
 *
 * Cost: exact gains of all channels, which is O(d³) for d nodes and edges, with no pause. `rankAsync`
 * can be cancelled, and suits the sparse route.
 */
export function rank(given: Objective | SetFunction): RankResult {
  const objective = asSetFunction(given);
  if (objective.floor === Infinity) return beyondHelp(objective);
  const whole = wholeWindow(objective, WIDTH.most);
  try {
    const form = whole ?? objective;
    const state = form.start();
    return ranking(objective, form, state, state.stable ? exactly(state.gains()) : undefined);
  } finally {
    whole?.dispose?.();
  }
}

/** Solves for the highest of `gains`, which are upper bounds, until the first `count` are exact. */
async function solveLeaders(
  state: ObjectiveState,
  gains: Float64Array,
  count: number,
  afterEach: (done: number) => Promise<void>,
): Promise<Gains> {
  const solved = new Set<number>();
  const exactGains: number[] = [];
  for (const channel of count > 0 ? byFalling([...gains.keys()], gains) : []) {
    const bar = exactGains.sort((a, b) => b - a)[count - 1] ?? -Infinity;
    // Where very many channels tie, those that are left keep their bounds.
    if (gains[channel] < bar || solved.size >= count + MOST_SOLVED) break;
    gains[channel] = state.gainsOf([channel])[0];
    exactGains.push(gains[channel]);
    solved.add(channel);
    await afterEach(Math.min(solved.size, count));
  }
  return { gains, isExact: (channel) => solved.has(channel) };
}

/** The ceilings at the start, with those of the leaders tightened by a window on them. */
function gainBounds(objective: SetFunction, state: ObjectiveState): Float64Array {
  const bounds = state.gainCeilings();
  if (!objective.window) return bounds;
  const members = widened(objective, [], byFalling(allChannels(objective), bounds), WIDTH.usual);
  const window = objective.window(members);
  try {
    const gains = window.start().gains();
    for (const [i, channel] of members.entries()) {
      bounds[channel] = Math.min(bounds[channel], gains[i]);
    }
  } finally {
    window.dispose?.();
  }
  return bounds;
}

/** The ranking by all gains at once. Undefined where the function has no such way, or it fails. */
async function rankAtOnce(
  objective: SetFunction,
  { signal, progress }: RankOptions,
): Promise<Ranking | undefined> {
  const state = objective.start();
  if (!state.stable || !state.gainsAtOnce) return undefined;
  const found = await new Pacer().finish(state.gainsAtOnce(), signal, progress);
  if (!found) return undefined;
  const ranked = ranking(objective, objective, state, exactly(found.gains));
  const ownError = found.relativeError * (ranked.channels[0].gain ?? 0);
  const excessError = ranked.before.excessError + ownError;
  return { ...ranked, before: { ...ranked.before, excessError } };
}

/** The ranking on one form of the function. Where each gain takes a solve, `count` of them are exact. */
async function rankOn(
  objective: SetFunction,
  form: SetFunction,
  count: number,
  { signal, progress = (): void => {} }: RankOptions,
): Promise<Ranking> {
  const pacer = new Pacer();
  const pause = (): Promise<void> => pacer.pause(signal);
  const state = form.start();
  await pause();
  if (!state.stable) return ranking(objective, form, state);
  if (gainTactic(form) !== "singly") {
    await prepareGains({ pause, progress, overdue: () => false }, state);
    return ranking(objective, form, state, exactly(state.gains()));
  }
  const found = await solveLeaders(state, gainBounds(form, state), count, (done) => {
    progress({ stage: "gains", done, total: count });
    return pause();
  });
  return ranking(objective, form, state, found);
}

/**
 * `rank` with progress and cancellation, at any size. On the sparse route, a channel whose gain is not
 * solved for has a `gainBound` instead, and is ranked by that. See `top` for which are solved for.
 */
export async function rankAsync(
  given: Objective | SetFunction,
  options: RankOptions = {},
): Promise<RankResult> {
  const { top, signal, progress } = options;
  if (top !== undefined && !(Number.isInteger(top) && top >= 0)) {
    throw new InputError(
      "bad-top",
      `The number of leaders is ${top}. Give a whole number of 0 or more.`,
    );
  }
  signal?.throwIfAborted();
  const objective = asSetFunction(given);
  if (objective.floor === Infinity) return beyondHelp(objective);
  await objective.prepare?.([], { signal, progress, load: true });
  if (!objective.window) return rankOn(objective, objective, objective.size, options);

  const { size, solve } = MOST_FOR_EXACT_GAINS;
  const isAffordable = objective.size <= size && objective.workOf("value") <= solve;
  const wanted = isAffordable ? (top ?? objective.size) : 0;
  let form = wholeWindow(objective, WIDTH.usual);
  if (!form && wanted > MOST_SOLVED) {
    const atOnce = await rankAtOnce(objective, options);
    if (atOnce) return atOnce;
    form = await betterForm(objective, { allGains: 1 }, options);
  }
  try {
    return await rankOn(objective, form ?? objective, Math.min(wanted, MOST_SOLVED), options);
  } finally {
    form?.dispose?.();
  }
}
