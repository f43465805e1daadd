// One question in one call. Each frees its threads and memory before it returns.
import type { AnalyzeAnswer } from "./answers/analyze.js";
import type { ProtectAnswer } from "./answers/protect.js";
import type { RankAnswer } from "./answers/rank.js";
import type { SweepAnswer } from "./answers/sweep.js";
import type {
  AttackAnswer,
  AttackOptions,
  DefenceAnswer,
  DefenceOptions,
  HedgeAnswer,
  HedgeOptions,
} from "./game/types.js";
import type { NetworkInput } from "./input.js";
import type {
  ModelOptions,
  ProtectOptions,
  RankOptions,
  SimulateOptions,
  SweepOptions,
} from "./options/index.js";
import { openSession, type Session } from "./session.js";
import type { SimulateAnswer } from "./simulate/types.js";

async function askOnce<Answer>(
  input: NetworkInput,
  ask: (session: Session) => Promise<Answer>,
): Promise<Answer> {
  const session = openSession(input);
  try {
    return await ask(session);
  } finally {
    session.dispose();
  }
}

/**
 * Chooses what to protect against an attacker who sees the choice, and then shakes `attacker` edges.
 * The answer has both bounds, the attack that remains, and what the choice without `attacker` would buy.
 */
export function protectNetwork(
  input: NetworkInput,
  options: DefenceOptions,
): Promise<DefenceAnswer>;
/**
 * Chooses what to protect within `budget`, and proves how close to the best the choice is. The
 * answer is the record that `bilin protect --json` prints.
 *
 * Failure: an answer with `stable: false` if no stable selection was found. Throws `InputError` for
 * bad input, and `ConvergenceError` where no number could be trusted.
 */
export function protectNetwork(
  input: NetworkInput,
  options: ProtectOptions,
): Promise<ProtectAnswer>;
export function protectNetwork(
  input: NetworkInput,
  options: ProtectOptions | DefenceOptions,
): Promise<ProtectAnswer | DefenceAnswer> {
  return askOnce(input, (session) => session.protect(options as ProtectOptions));
}

/**
 * Finds the `budget` edges that do most damage when they alone are shaken, and bounds what any others
 * could do. With `reach: "unstable"` it finds the fewest edges that make the system unstable.
 */
export function attackNetwork(input: NetworkInput, options: AttackOptions): Promise<AttackAnswer> {
  return askOnce(input, (session) => session.attack(options));
}

/**
 * Makes one choice within `budget` for several `scenarios`. It makes the least of their shares as great as
 * it can, where a share is a reduction over the best for that scenario alone; or, with probabilities, the
 * mean damage least.
 */
export function hedgeNetwork(input: NetworkInput, options: HedgeOptions): Promise<HedgeAnswer> {
  return askOnce(input, (session) => session.hedge(options));
}

/** Says whether the system is stable and by what margin, and which nodes suffer most. */
export function analyzeNetwork(
  input: NetworkInput,
  options?: ModelOptions,
): Promise<AnalyzeAnswer> {
  return askOnce(input, (session) => session.analyze(options));
}

/** Gives each edge's gain if it alone is protected, its harm if it alone is attacked, and its gradient. */
export function rankNetwork(input: NetworkInput, options?: RankOptions): Promise<RankAnswer> {
  return askOnce(input, (session) => session.rank(options));
}

/** Gives the damage against the budget, method by method, beside the bound. */
export function sweepNetwork(input: NetworkInput, options?: SweepOptions): Promise<SweepAnswer> {
  return askOnce(input, (session) => session.sweep(options));
}

/**
 * Simulates the system, and sets its mean square beside the prediction. With `protect`, `budget` or
 * `reach`, it does so before and after protection.
 */
export function simulateNetwork(
  input: NetworkInput,
  options?: SimulateOptions,
): Promise<SimulateAnswer> {
  return askOnce(input, (session) => session.simulate(options));
}
