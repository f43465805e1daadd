import { InputError, type Objective, type Progress } from "@bilin/lyapunov";
import { BranchAndBound, findBelow } from "../bounds/branch-and-bound.js";
import { lowerBound } from "../bounds/lower-bound.js";
import type { Answer, Context, Optimizer, Problem, Proof, ProofLimits } from "../contract.js";
import { createRegistry } from "../registry.js";
import type { Interruption } from "../results.js";
import { fits } from "../search/budget.js";
import { greedyPath } from "../search/greedy-path.js";
import {
  cheapestStable,
  LEAST_COST_WORK,
  stabilizingPrefix,
  type Cheapest,
} from "../search/least-cost.js";
import { solveCandidate, type Scope } from "../search/scope.js";
import type { Settings } from "../settings.js";
import { builtIns } from "../strategies/index.js";
import { Clock } from "./clock.js";
import { checkOptionNames, resolveOptions } from "./options.js";
import { copyOf, createProblem } from "./problem.js";
import { seededRandom } from "./random.js";
import { checkAnswer, checkSelection, checkShape, faultyOptimizer, messageOf } from "./shape.js";

export interface Run extends Required<Answer> {
  readonly interrupted?: Interruption;
}

/** One problem, and all that is learnt about it while optimizers run on it at one budget or many. */
export class Session {
  readonly scope: Scope;
  readonly optimizers: readonly Optimizer[];
  private readonly problem: Problem;
  private readonly clock: Clock;
  private readonly proofs: { budget: number; bound: number }[] = [];
  /** The latest search, which the next proof in the same run carries on. */
  private search?: BranchAndBound;
  private cheapest?: Promise<Cheapest>;

  /** Throws `InputError` on bad settings, before any work is done. */
  constructor(
    objective: Objective,
    methods: readonly (string | Optimizer)[],
    private readonly settings: Settings,
  ) {
    this.problem = createProblem(objective, settings);
    this.optimizers = methods.map((method) => this.resolve(method));
    checkOptionNames(this.optimizers, settings.options);
    this.clock = new Clock(settings.signal ?? new AbortController().signal);
    this.clock.signal.throwIfAborted();

    const results = new Map<unknown, unknown>();
    this.scope = {
      ...this.problem,
      pause: this.clock.pause,
      expired: this.clock.expired,
      progress: (progress: Progress) => settings.progress?.(progress),
      reuse: <Result>(compute: (problem: Problem) => Result): Result => {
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

  cheapestStable(): Promise<Cheapest> {
    return (this.cheapest ??= cheapestStable(this.scope));
  }

  /** Whether a bounded search shows that no selection within the budget is stable. */
  async rulesOutStability(budget: number): Promise<boolean> {
    if (this.provenBound(budget) === Infinity) return true;
    const { channels, least } = await this.cheapestStable();
    if (fits(this.problem.costs, channels, budget)) return false;
    return (
      least || (await findBelow(this.scope, budget, Infinity, { work: LEAST_COST_WORK })).impossible
    );
  }

  /** Runs an optimizer and checks its answer. `runs` is how many budgets it is being run at. */
  async run(optimizer: Optimizer, budget: number, { runs = 1, draw = 0 } = {}): Promise<Run> {
    const { clock, problem, settings } = this;
    const { signal } = clock;
    const context: Context = {
      ...this.scope,
      ...copyOf(problem),
      budget,
      runs,
      signal,
      options: resolveOptions(optimizer, settings.options),
      random: seededRandom(settings.seed ?? 1, draw),
      stabilize: () => this.stabilize(budget),
      prove: (selection, limits = {}) => this.prove(optimizer, budget, selection, limits),
    };
    clock.restart(settings.timeLimit);
    this.search = undefined;
    let answer: Required<Answer>;
    try {
      answer = checkAnswer(optimizer.name, await optimizer.select(context), problem.costs, budget);
    } catch (error) {
      signal.throwIfAborted();
      if (builtIns.includes(optimizer)) throw error;
      if (error instanceof InputError && error.code === "faulty-optimizer") throw error;
      throw faultyOptimizer(optimizer.name, `failed: ${messageOf(error)}`, error);
    }
    if (!optimizer.anytime) signal.throwIfAborted();
    const { interruption: interrupted } = clock;
    clock.restart();
    return { ...answer, interrupted };
  }

  get aborted(): boolean {
    return this.clock.signal.aborted;
  }

  /** From here on no abort loses the answer in hand. After one, the report searches no further. */
  windUp(): void {
    if (this.aborted) greedyPath(this.scope).halt();
    this.clock.forgetAbort();
  }

  private resolve(method: string | Optimizer): Optimizer {
    const { registry = createRegistry(), options } = this.settings;
    const optimizer = typeof method === "string" ? registry.get(method) : method;
    checkShape(optimizer);
    resolveOptions(optimizer, options);
    if (optimizer.needsNetwork && !this.problem.endpoints) {
      const cause = `The method "${optimizer.name}" needs a network, and these channels have no endpoints.`;
      throw new InputError("needs-network", `${cause} Use another method, such as auto.`);
    }
    return optimizer;
  }

  private async stabilize(budget: number): Promise<readonly number[] | undefined> {
    const prefix = await stabilizingPrefix(this.scope);
    if (fits(this.problem.costs, prefix, budget)) return prefix;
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
    this.search ??= new BranchAndBound(this.scope, budget, start);
    const { search, clock } = this;
    search.tree.offer(start);
    // An abort during the cuts ends the search like any other.
    const cutBound = (): Promise<number> =>
      lowerBound(this.scope, budget, search.tree.best, search.bound).catch((error: unknown) => {
        if (this.aborted) return 0;
        throw error;
      });
    await search.run(limits, cutBound);
    const { best, nodes } = search.tree;
    const { bound, optimal } = search;
    this.proofs.push({ budget, bound: optimal ? best.excess : bound });
    if (!optimizer.anytime) clock.signal.throwIfAborted();
    return { protected: [...best.channels], lowerBound: objective.floor + bound, optimal, nodes };
  }
}
