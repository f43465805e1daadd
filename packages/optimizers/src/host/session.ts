import { InputError, type ChannelFacts, type Evaluation, type Progress } from "@bilin/lyapunov";
import type { SetFunction } from "@bilin/lyapunov/internal";
import { BranchAndBound, findBelow } from "../bounds/branch-and-bound.js";
import { lowerBound } from "../bounds/lower-bound.js";
import type { Answer, Context, Optimizer, Proof, ProofLimits } from "../contract.js";
import { createRegistry } from "../registry.js";
import type { Interruption } from "../results.js";
import { costOf, fits } from "../search/budget.js";
import { greedyPath } from "../search/greedy-path.js";
import {
  cheapestStable,
  greedyPrefix,
  isFarFromStable,
  LEAST_COST_WORK,
  stabilizeGreedily,
  type Cheapest,
} from "../search/least-cost.js";
import {
  solveCandidate,
  type Candidate,
  type Scope,
  type SearchContext,
  type SearchProblem,
} from "../search/scope.js";
import type { Settings } from "../settings.js";
import { builtIns } from "../strategies/index.js";
import { Clock } from "./clock.js";
import { evaluateWith } from "./evaluate.js";
import { checkOptionNames, resolveOptions } from "./options.js";
import { MissingMember, pluginContext } from "./plugin-context.js";
import { copyOf, createProblem } from "./problem.js";
import { seededRandom } from "./random.js";
import { checkAnswer, checkSelection, checkShape, faultyOptimizer, messageOf } from "./shape.js";
import { placeOf } from "./stack.js";
import { retrace, type Listing, type Trace } from "./steps.js";

export interface Run extends Required<Answer> {
  readonly interrupted?: Interruption;
}

/** A proof that may take this many multiply-adds gets the full effort on cuts, and a shorter one its share. */
const WORK_FOR_CUTS = 3e8;

/** Where a run stands in a call: how many budgets the call tries, and which random draw this is. */
export interface RunPlace {
  readonly runs?: number;
  readonly draw?: number;
}

/** One problem, and all that is learnt about it while optimizers run on it at one budget or many. */
export class Session {
  readonly scope: Scope;
  readonly optimizers: readonly Optimizer[];
  /** Whether the latest run proved its optimum, and whether it set that proof no limits. */
  hasProvenOptimum = false;
  isExhaustive = false;
  protected readonly problem: SearchProblem;
  protected readonly proofs: { budget: number; bound: number }[] = [];
  /** The latest search, which the next proof in the same run carries on. */
  private search?: BranchAndBound;
  /** The budgets at which a proof has already tried every kind of cut. */
  private readonly thoroughlyBounded = new Set<number>();
  private cheapest?: Promise<Cheapest>;
  /** The function that the caller gave, where this session searches on another form of it. */
  original?: SetFunction;

  /** Throws `InputError` on bad settings, before any work is done. */
  constructor(
    objective: SetFunction,
    methods: readonly (string | Optimizer)[],
    protected readonly settings: Settings,
    readonly clock = new Clock(settings.signal ?? new AbortController().signal, settings.timeLimit),
    window?: readonly number[],
  ) {
    this.problem = { ...createProblem(objective, settings), window };
    this.optimizers = methods.map((method) => this.resolve(method));
    checkOptionNames(this.optimizers, settings.options);
    clock.fatalSignal?.throwIfAborted();

    const results = new Map<unknown, unknown>();
    this.scope = {
      ...this.problem,
      signal: clock.signal,
      pause: clock.pause,
      expired: clock.expired,
      overdue: clock.overdue,
      secondsLeft: clock.secondsLeft,
      progress: (progress: Progress) => settings.progress?.(progress),
      reuse: <Result>(compute: (problem: SearchProblem) => Result): Result => {
        if (!results.has(compute)) results.set(compute, compute(copyOf(this.problem)));
        return results.get(compute) as Result;
      },
    };
  }

  /** The best bound on the excess that a search has proven, at this budget or a larger one. */
  provenBound(budget: number): number {
    const valid = this.proofs.filter((proof) => proof.budget >= budget);
    return valid.reduce((best, { bound }) => Math.max(best, bound), 0);
  }

  /** A lower bound on the excess within the budget, given the best selection and bound so far. */
  async bound(
    budget: number,
    reached: Candidate,
    known = this.provenBound(budget),
  ): Promise<number> {
    if (!this.scope.objective.promises.supermodular) return -Infinity;
    if (this.thoroughlyBounded.has(budget)) return Math.max(known, this.provenBound(budget));
    return lowerBound(this.scope, budget, reached, known);
  }

  async solve(channels: readonly number[]): Promise<Candidate> {
    // A function whose solves are long does this one with progress, and with pauses for an abort.
    const options = { signal: this.clock.fatalSignal, progress: this.settings.progress };
    await this.problem.objective.prepare?.(channels, options);
    return solveCandidate(this.problem.objective, channels);
  }

  async evaluate(channels: readonly number[]): Promise<Evaluation> {
    const options = { signal: this.clock.fatalSignal, progress: this.settings.progress };
    await this.clock.pause();
    return evaluateWith(this.problem.objective, this.original, channels, options);
  }

  /** What each channel of a selection buys. */
  trace(listing: Listing): Promise<Trace> {
    return retrace(this.scope, listing);
  }

  /** About the least budget that brings the excess below `level`. */
  async guessBudget(level: number): Promise<number> {
    const { scope } = this;
    if (level === Infinity && (await isFarFromStable(scope))) {
      return costOf(scope.costs, (await this.cheapestStable()).channels);
    }
    return costOf(scope.costs, await greedyPath(scope).until(scope, (excess) => excess < level));
  }

  cheapestStable(): Promise<Cheapest> {
    this.cheapest ??= cheapestStable(this.scope);
    return this.cheapest;
  }

  /** Whether a bounded search shows that no selection within the budget is stable. */
  async rulesOutStability(budget: number): Promise<boolean> {
    if (this.provenBound(budget) === Infinity) return true;
    const { channels, least } = await this.cheapestStable();
    if (fits(this.problem.costs, channels, budget)) return false;
    if (least || this.clock.overdue()) return least;
    return (await findBelow(this.scope, budget, Infinity, { work: LEAST_COST_WORK })).impossible;
  }

  /** Does at once the work that all budgets up to this one share. */
  async anticipate(budget: number, progress = this.scope.progress): Promise<void> {
    await greedyPrefix({ ...this.scope, progress }, budget);
  }

  /** Runs an optimizer and checks its answer. */
  async run(
    optimizer: Optimizer,
    budget: number,
    { runs = 1, draw = 0 }: RunPlace = {},
  ): Promise<Run> {
    const { clock, problem, settings } = this;
    const { signal } = clock;
    const context: SearchContext<Context["options"]> = {
      ...this.scope,
      ...copyOf(problem),
      budget,
      runs,
      options: resolveOptions(optimizer, settings.options),
      random: seededRandom(settings.seed ?? 1, draw),
      stabilize: () => this.stabilize(budget),
      prove: (selection, limits = {}) => this.prove(optimizer, budget, selection, limits),
    };
    this.search = undefined;
    this.hasProvenOptimum = false;
    const isBuiltIn = builtIns.includes(optimizer);
    const given = isBuiltIn ? (context as unknown as Context) : pluginContext(context);
    let answer: Required<Answer>;
    try {
      answer = checkAnswer(optimizer.name, await optimizer.select(given), problem.costs, budget);
    } catch (error) {
      signal.throwIfAborted();
      if (isBuiltIn) throw error;
      if (error instanceof MissingMember) throw error.blame(optimizer.name);
      if (error instanceof InputError && error.code === "faulty-optimizer") throw error;
      const place = placeOf(error);
      const fault = `failed: ${messageOf(error)}${place ? `\nThis happened at ${place}.` : ""}`;
      throw faultyOptimizer(optimizer.name, fault, error);
    }
    if (!optimizer.anytime) signal.throwIfAborted();
    return { ...answer, interrupted: clock.interruption };
  }

  get facts(): ChannelFacts {
    const { costs, endpoints, otherEdges } = this.problem;
    return { costs, endpoints, otherEdges };
  }

  get aborted(): boolean {
    return this.clock.signal.aborted;
  }

  private resolve(method: string | Optimizer): Optimizer {
    const { registry = createRegistry(), options } = this.settings;
    const optimizer = typeof method === "string" ? registry.get(method) : method;
    checkShape(optimizer);
    resolveOptions(optimizer, options);
    if (optimizer.needsNetwork && !this.problem.endpoints) {
      const cause = `The method "${optimizer.name}" needs a network's single edges to rank, but the purchases here are nodes, groups or a system's channels.`;
      throw new InputError("needs-network", `${cause} Use another method, such as auto.`);
    }
    return optimizer;
  }

  protected async stabilize(budget: number): Promise<readonly number[] | undefined> {
    const prefix = await stabilizeGreedily(this.scope, budget);
    if (prefix) return prefix;
    const { channels } = await this.cheapestStable();
    return fits(this.problem.costs, channels, budget) ? [...channels] : undefined;
  }

  private async prove(
    optimizer: Optimizer,
    budget: number,
    selection: readonly number[],
    limits: ProofLimits,
  ): Promise<Proof> {
    const { objective, costs } = this.problem;
    const start = solveCandidate(
      objective,
      checkSelection(optimizer.name, selection, costs, budget),
    );
    if (!objective.promises.supermodular) {
      return { protected: [...start.channels], lowerBound: -Infinity, optimal: false, nodes: 0 };
    }
    this.search ??= new BranchAndBound(this.scope, budget, start);
    const { search, clock } = this;
    search.tree.offer(start);
    const effort = Math.min(1, (limits.work ?? Infinity) / WORK_FOR_CUTS);
    // An abort during the cuts ends the search like any other.
    const cutBound = async (): Promise<number> => {
      try {
        const bound = await lowerBound(this.scope, budget, search.tree.best, search.bound, effort);
        if (!clock.expired()) this.thoroughlyBounded.add(budget);
        return bound;
      } catch (error) {
        if (this.aborted) return 0;
        throw error;
      }
    };
    await search.run(limits, cutBound);
    const { best, nodes } = search.tree;
    const { bound, optimal } = search;
    this.hasProvenOptimum = optimal;
    this.isExhaustive =
      (limits.nodes ?? Infinity) === Infinity && (limits.work ?? Infinity) === Infinity;
    this.proofs.push({ budget, bound: optimal ? best.excess : bound });
    if (!optimizer.anytime) clock.signal.throwIfAborted();
    return { protected: [...best.channels], lowerBound: objective.floor + bound, optimal, nodes };
  }
}
