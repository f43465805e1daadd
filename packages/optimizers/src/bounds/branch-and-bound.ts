import type { ProofLimits } from "../contract.js";
import { capacity } from "../search/budget.js";
import type { Candidate, Scope } from "../search/scope.js";
import { Allowance } from "../search/work.js";
import { TreeSearch } from "./tree-search.js";

/** The bookkeeping of one node, in multiply-adds that take as long. */
const NODE_WORK = { fixed: 20_000, perFreeChannel: 200 };
/** Most proofs need fewer nodes than this, so the first pass goes straight for one. */
const DIRECT_NODES = 400;
/** Each pass aims to be `usual` times as large as the one before, and the last one to fill the room left. */
const GROWTH = { least: 1.2, usual: 6, most: 9 };
/** A pass that does not finish proves nothing, so it aims at this share of the room. */
const SAFE_SHARE = 0.75;

/** The limits of one call, which may make several passes. */
class Limiter {
  private readonly allowance: Allowance;
  private readonly lastNode: number;
  private aborted = false;

  constructor(
    private readonly scope: Scope,
    private readonly tree: TreeSearch,
    { nodes = Infinity, work = Infinity }: ProofLimits,
  ) {
    this.allowance = new Allowance(scope.objective, work);
    this.lastNode = tree.nodes + nodes;
  }

  /** How many more passes of this size there is room for. */
  roomFor({ nodes, work }: PassSize): number {
    if (this.aborted || this.scope.expired()) return 0;
    return Math.min((this.lastNode - this.tree.nodes) / nodes, this.allowance.left() / work);
  }

  /** How many times as large as `last` the next pass should be. Undefined if there is no room for it. */
  growthFrom(last: PassSize): number | undefined {
    const inWork = SAFE_SHARE * this.roomFor(last);
    if (inWork < GROWTH.least) return undefined;
    // A search with only a time limit goes on until that passes, since the estimate may be too cautious.
    const inTime = Math.max(GROWTH.least, (SAFE_SHARE * this.scope.secondsLeft()) / last.seconds);
    const room = Math.min(inWork, inTime);
    if (room <= GROWTH.most && last !== SMALLEST) return room;
    return Math.min(GROWTH.usual, Math.max(GROWTH.least, room / (1 + GROWTH.usual)));
  }

  async pass(goal: number, enough = (): boolean => false): Promise<PassSize & { bound: number }> {
    const [nodes, spent, began] = [this.tree.nodes, this.allowance.spent(), performance.now()];
    const bound = await this.tree.pass(goal, async (free) => {
      this.allowance.charge(NODE_WORK.fixed + NODE_WORK.perFreeChannel * free);
      // An abort ends the search with what it has. Whether to throw is for the caller to say.
      await this.scope.pause().catch(() => {
        this.aborted = true;
      });
      return enough() || this.roomFor(SMALLEST) <= 0;
    });
    const work = 1 + this.allowance.spent() - spent;
    const seconds = SMALLEST.seconds + (performance.now() - began) / 1000;
    return { bound, nodes: this.tree.nodes - nodes, work, seconds };
  }
}

interface PassSize {
  readonly nodes: number;
  readonly work: number;
  readonly seconds: number;
}

const SMALLEST: PassSize = { nodes: 1, work: 1, seconds: 1e-6 };

/**
 * Finds the best selection within a budget and proves it, as far as the limits of each call allow.
 * The objective must be supermodular.
 *
 * A depth-first search that is cut short proves little more than its root did. So this one deepens:
 * each pass proves a higher bound than the last, and the last pass proves the optimum.
 */
export class BranchAndBound {
  /** No selection within the budget has a smaller excess. */
  bound = 0;
  readonly tree: TreeSearch;
  /** The last pass that finished. */
  private last?: PassSize;
  /** The rise in the goal that is expected to make a pass e times as large. */
  private stride?: number;

  constructor(
    private readonly scope: Scope,
    budget: number,
    start: Candidate,
  ) {
    this.tree = new TreeSearch(scope, capacity(scope.costs, budget), start);
  }

  get optimal(): boolean {
    return this.bound >= this.tree.proofLevel;
  }

  /** Searches on. `cutBound` gives a bound to deepen from, and is asked only if a short search fails. */
  async run(limits: ProofLimits, cutBound?: () => Promise<number>): Promise<void> {
    const { tree } = this;
    const limiter = new Limiter(this.scope, tree, limits);
    if (this.stride === undefined || tree.best.excess === Infinity) {
      const enough = (): boolean => tree.nodes >= DIRECT_NODES && tree.best.excess < Infinity;
      this.raise((await limiter.pass(Infinity, enough)).bound);
      if (this.optimal || tree.best.excess === Infinity) return;
      if (cutBound) this.raise(await cutBound());
      this.stride = (tree.best.excess - this.bound) / 16;
    }

    const first = this.bound;
    while (!this.optimal) {
      const closed = (this.bound - first) / (tree.best.excess - first);
      this.scope.progress({ stage: "proof", done: Math.floor(100 * closed), total: 100 });
      // Passes grow about exponentially with the goal. Size the next so that it can finish.
      const growth = limiter.growthFrom(this.last ?? SMALLEST);
      if (!growth) return;
      const from = this.bound;
      const step = this.stride * Math.log(growth);
      const isLast = from + step + 0.2 * this.stride >= tree.proofLevel;
      const pass = await limiter.pass(isLast ? Infinity : from + step);
      this.raise(pass.bound);
      if (pass.bound < Math.min(from + step, tree.proofLevel)) {
        this.stride /= 2;
        return;
      }
      const seen = Math.log(pass.nodes / (this.last?.nodes ?? pass.nodes / growth));
      this.stride = Math.min(2 * this.stride, (this.bound - from) / Math.max(seen, 0.01));
      this.last = pass;
    }
  }

  private raise(bound: number): void {
    this.bound = Math.min(Math.max(this.bound, bound), this.tree.best.excess);
  }
}

/**
 * Looks for any selection within the budget whose excess is below `level`.
 * It is `impossible` only when the search has shown that there is none.
 */
export async function findBelow(
  scope: Scope,
  budget: number,
  level: number,
  limits: ProofLimits,
): Promise<{ found?: Candidate; impossible: boolean }> {
  if (!scope.objective.promises.supermodular) return { impossible: false };
  const tree = new TreeSearch(scope, capacity(scope.costs, budget), {
    channels: [],
    excess: Infinity,
  });
  const succeeded = (): boolean => tree.best.excess < level;
  const { bound } = await new Limiter(scope, tree, limits).pass(level, succeeded);
  return succeeded() ? { found: tree.best, impossible: false } : { impossible: bound >= level };
}

/**
 * The selections within the budget whose excess is below `level`, but for some that a listed one
 * contains. Undefined if there are more than `most`, or if the limits end the search.
 */
export async function listBelow(
  scope: Scope,
  budget: number,
  level: number,
  most: number,
  limits: ProofLimits,
): Promise<Candidate[] | undefined> {
  const none = { channels: [], excess: Infinity };
  const tree = new TreeSearch(scope, capacity(scope.costs, budget), none);
  const found: Candidate[] = [];
  tree.collect = (selection) => {
    if (selection.excess < level) found.push(selection);
  };
  await new Limiter(scope, tree, limits).pass(level, () => found.length > most);
  return tree.stopped || found.length > most ? undefined : found;
}
