import { defaultThreads } from "@bilin/linalg";
import { InputError, type BilinearSystem } from "@bilin/lyapunov";
import { checkNumbers, checkRecordSize } from "../checks.js";
import { readCalculus } from "../integration.js";
import type { Calculus, EnsembleOptions } from "../types.js";

/** The options of an ensemble, checked and with their defaults. */
export interface Request extends EnsembleOptions {
  readonly calculus: Calculus;
  readonly precision: number;
  readonly threads: number;
  readonly covariance: boolean;
  /** When the time limit passes, on the clock of `performance.now()`. */
  readonly deadline: number;
}

/** How long the work in hand may go on past the time limit, in milliseconds. */
const GRACE = 800;

/** A timer cannot wait longer than this many milliseconds. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** The time limit passed in the middle of some work. */
export class TimeLimitError extends InputError {
  constructor(seconds: number) {
    const cause = `The time limit of ${seconds} s passed before the first paths were complete.`;
    super("time-limit", `${cause} Raise \`timeLimit\`, or shorten \`burnIn\` and \`duration\`.`);
  }
}

/**
 * Calls `work` with the checked options. Their `signal` aborts when the caller's does, and with a
 * `TimeLimitError` shortly after the time limit.
 */
export async function withRequest<Result>(
  system: BilinearSystem,
  options: EnsembleOptions,
  work: (request: Request) => Promise<Result>,
): Promise<Result> {
  checkNumbers(options, {
    precision: "share",
    paths: "count",
    maxSteps: "count",
    timeLimit: "nonNegative",
    burnIn: "nonNegative",
    duration: "positive",
    threads: "count",
  });
  const { precision = 0.01, threads = defaultThreads(), timeLimit = Infinity } = options;
  const { covariance = system.size <= 100 } = options;
  if (covariance) checkRecordSize(4 * system.size ** 2, "Leave out `covariance`.");
  const calculus = readCalculus(system, options);
  const deadline = performance.now() + 1000 * timeLimit;
  const request = { ...options, calculus, precision, threads, covariance, deadline };

  const wait = 1000 * timeLimit + GRACE;
  if (wait > LONGEST_TIMER) return work(request);
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(new TimeLimitError(timeLimit)), wait);
  const signal = options.signal ? AbortSignal.any([options.signal, limit.signal]) : limit.signal;
  try {
    return await work({ ...request, signal });
  } finally {
    clearTimeout(timer);
  }
}
