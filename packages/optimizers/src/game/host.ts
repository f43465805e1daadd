// Runs a strategy on one of the three questions, and checks what it returns.
import { InputError } from "@bilin/lyapunov";
import type { Details, ProofLimits } from "../contract.js";
import { Clock } from "../host/clock.js";
import { checkOptionNames, resolveOptions } from "../host/options.js";
import { checkAmount } from "../host/problem.js";
import { seededRandom } from "../host/random.js";
import {
  checkAnswer,
  checkPlugin,
  checkSelection,
  faultyOptimizer,
  messageOf,
} from "../host/shape.js";
import { placeOf } from "../host/stack.js";
import type { Settings } from "../settings.js";
import type { GameContext, GameProof, GameQuestion, GameStrategy } from "./contract.js";
import { builtInStrategies } from "./strategies.js";

/** What the three questions accept. */
export interface GameSettings extends Pick<
  Settings,
  "registry" | "options" | "seed" | "timeLimit" | "threads" | "signal" | "progress"
> {
  /** A name in the registry, or the strategy itself. Default: `auto`. */
  readonly method?: string | GameStrategy;
}

/** One question, as the host sets it before a strategy. */
export interface Game extends Pick<GameContext, "candidates" | "costs" | "budget"> {
  readonly question: GameQuestion;
  score(selection: readonly number[]): number;
  greedy(): Promise<readonly number[]>;
  prove(selection: readonly number[], limits: ProofLimits): Promise<GameProof>;
}

/** The work on a bound for a strategy that asked for no proof. */
export const WORK_FOR_BOUND = 2e8;

/** Throws `InputError`, with the names that there are, if no strategy has the one asked for. */
export function strategyOf({ method = "auto", registry }: GameSettings): GameStrategy {
  if (typeof method !== "string") {
    checkPlugin(method, "play");
    return method;
  }
  const known = registry?.strategies ?? builtInStrategies;
  const strategy = known.find(({ name }) => name === method);
  if (strategy) return strategy;
  throw new InputError(
    "unknown-method",
    `There is no method "${method}" for an attack, a defence or a hedge. ` +
      `Choose one of ${known.map(({ name }) => name).join(", ")}.`,
  );
}

/** The limits of one proof, as they run out. */
export class Effort {
  private readonly origin: number;
  private steps = 0;

  /** `work` gives the multiply-adds spent so far. */
  constructor(
    private readonly clock: Clock,
    private readonly limits: ProofLimits,
    private readonly work: () => number,
  ) {
    this.origin = work();
  }

  get workLeft(): number {
    return (this.limits.work ?? Infinity) - (this.work() - this.origin);
  }

  get isSpent(): boolean {
    const { nodes = Infinity } = this.limits;
    return this.workLeft <= 0 || this.steps >= nodes || this.clock.expired();
  }

  /** Counts a node of a search, and lets an abort arrive. False if there is nothing left for it. */
  async allowsNode(): Promise<boolean> {
    await this.clock.pause();
    if (this.isSpent) return false;
    this.steps++;
    return true;
  }
}

/** One call's strategy and clock. An abort acts as the time limit, so that there is always an answer. */
export class Host {
  readonly strategy: GameStrategy;
  readonly clock: Clock;
  private readonly began = performance.now();

  /** Throws `InputError` on bad settings, before any work is done. */
  constructor(readonly settings: GameSettings) {
    const { signal = new AbortController().signal, timeLimit = Infinity } = settings;
    if (timeLimit !== Infinity) checkAmount("bad-time-limit", "The time limit", timeLimit);
    this.strategy = strategyOf(settings);
    checkOptionNames([this.strategy], settings.options);
    resolveOptions(this.strategy, settings.options);
    this.clock = new Clock(signal, timeLimit);
    this.clock.keepAnswer();
  }

  /** Undefined without a time limit. */
  get secondsLeft(): number | undefined {
    const { timeLimit } = this.settings;
    const elapsed = (performance.now() - this.began) / 1000;
    return timeLimit === undefined ? undefined : Math.max(0, timeLimit - elapsed);
  }

  progress(stage: string, done = 0, total = 1): void {
    this.settings.progress?.({ stage, done, total });
  }

  /** The strategy's selection. By then the game has been asked for a proof, and so has a bound. */
  async play(game: Game): Promise<{ selection: readonly number[]; details: Details }> {
    const { strategy, clock, settings } = this;
    const { question, costs, budget } = game;
    const checked = (selection: unknown): number[] => {
      const list = checkSelection(strategy.name, selection, costs, budget);
      const offered = new Set(game.candidates);
      const stray = list.find((item) => !offered.has(item));
      if (stray === undefined) return list;
      throw faultyOptimizer(strategy.name, `chose ${stray}. Choose from candidates.`);
    };
    let hasProof = false;
    const context: GameContext = {
      ...{ question, budget, candidates: [...game.candidates], costs: [...costs] },
      ...{ signal: clock.signal, pause: clock.pause, expired: clock.expired },
      options: resolveOptions(strategy, settings.options),
      random: seededRandom(settings.seed ?? 1, 0),
      progress: (progress) => settings.progress?.(progress),
      score: (selection) => game.score(checked(selection)),
      greedy: async () => [...(await game.greedy())],
      prove: async (selection, limits = {}) => {
        hasProof = true;
        const proof = await game.prove(checked(selection), limits);
        return { ...proof, selection: [...proof.selection] };
      },
    };
    const answer = await this.run(context);
    if (answer?.selection === undefined) {
      throw faultyOptimizer(strategy.name, "gave no selection. Return { selection: [index, …] }.");
    }
    const selection = checked(answer.selection);
    const given = { protected: selection, details: answer.details };
    const { details } = checkAnswer(strategy.name, given, costs, budget);
    if (!hasProof) await game.prove(selection, { work: WORK_FOR_BOUND });
    return { selection, details };
  }

  private async run(
    context: GameContext,
  ): Promise<{ selection?: unknown; details?: unknown } | undefined> {
    const { strategy } = this;
    try {
      return await strategy.play(context);
    } catch (error) {
      if (builtInStrategies.includes(strategy)) throw error;
      this.clock.signal.throwIfAborted();
      if (error instanceof InputError && error.code === "faulty-optimizer") throw error;
      const place = placeOf(error);
      const fault = `failed: ${messageOf(error)}${place ? `\nThis happened at ${place}.` : ""}`;
      throw faultyOptimizer(strategy.name, fault, error);
    }
  }
}
