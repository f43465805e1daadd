// Whether some defence holds every attack below a level. It must buy a remedy for each threat of that
// harm, so this is a hitting-set problem, whose sets are found as the search needs them.
import type { Attack } from "../attack/arena.js";
import type { AttackWindow } from "../attack/window.js";
import type { Cover } from "./cover.js";
import type { Threat, Threats } from "./threats.js";

export interface LevelProblem {
  readonly window: AttackWindow;
  readonly cover: Cover;
  readonly threats: Threats;
  readonly costs: readonly number[];
  /** The most that can be spent. */
  readonly limit: number;
  /** The harm that a defence must stay below to be of interest. It may fall during the search. */
  readonly level: () => number;
  /** Hears that the present cover stays below the level, and must lower the level to this attack's harm. */
  readonly improve: (response: Attack) => void;
}

/** A threat, with the remedies that a branch may still buy. */
interface OpenThreat {
  readonly threat: Threat;
  readonly remedies: readonly number[];
}

/** A depth-first search. Each branch buys one remedy for a threat, and rules out those tried before it. */
export class LevelSearch {
  /** Once the search has ended: every defence leaves open a threat of at least this harm. */
  proven = Infinity;
  private readonly isRuledOut: Uint8Array;
  /** The targets of the purchases that are ruled out. Attacks on them have few remedies. */
  private readonly abandoned: number[] = [];

  constructor(private readonly problem: LevelProblem) {
    this.isRuledOut = new Uint8Array(problem.costs.length);
  }

  /** Yields the work of each node. It changes the cover, and restores it even if it is ended early. */
  *run(left = this.problem.limit): Generator<number, void> {
    const { cover, costs } = this.problem;
    const open = this.openThreats(left);
    yield 10_000 + 600 * open.length;
    if (this.needsMoreThan(open, left)) return;

    const [{ threat, remedies }] = open;
    this.proven = Math.min(this.proven, threat.harm);
    const reach = (purchase: number): number =>
      open.filter((other) => other.remedies.includes(purchase)).length / costs[purchase];
    const reaches = new Map(remedies.map((purchase) => [purchase, reach(purchase)]));
    const order = remedies.toSorted((a, b) => reaches.get(b)! - reaches.get(a)! || a - b);
    const abandonedBefore = this.abandoned.length;
    for (const purchase of order) {
      cover.buy(purchase);
      try {
        yield* this.run(left - costs[purchase]);
      } finally {
        cover.sell(purchase);
      }
      this.isRuledOut[purchase] = 1;
      const isCovered = (target: number): boolean => cover.remediesFor([target]).includes(purchase);
      this.abandoned.push(...threat.targets.filter(isCovered));
    }
    for (const purchase of order) this.isRuledOut[purchase] = 0;
    this.abandoned.length = abandonedBefore;
  }

  /** At least one threat of the level, and those with the fewest remedies first. */
  private openThreats(left: number): OpenThreat[] {
    const { threats, level, improve, costs } = this.problem;
    const isForSale = (purchase: number): boolean =>
      !this.isRuledOut[purchase] && costs[purchase] <= left;
    let known = threats.open(level());
    if (known.length === 0) {
      const response = threats.respond(level(), this.abandoned);
      if (response.harm < level()) improve(response);
      else threats.add(this.shortened(response, isForSale));
      known = threats.open(level());
    }
    return known
      .map((threat) => ({ threat, remedies: threat.remedies.filter(isForSale) }))
      .sort((a, b) => a.remedies.length - b.remedies.length);
  }

  /** An attack without those of its targets that have remedies, as far as it stays at the level. */
  private shortened(attack: Attack, isForSale: (purchase: number) => boolean): Attack {
    const { window, cover, level } = this.problem;
    let shortest = attack;
    for (const target of attack.targets) {
      if (!cover.remediesFor([target]).some(isForSale)) continue;
      const targets = shortest.targets.filter((other) => other !== target);
      const harm = window.arena.harm(targets, cover.strengths);
      if (harm >= level()) shortest = { targets, harm };
    }
    return shortest;
  }

  /**
   * Whether remedies for all these threats must cost more than `left`. Each threat in turn is charged the
   * least price that is left of its remedies, which is then taken off them all: a solution of the dual.
   */
  private needsMoreThan(open: readonly OpenThreat[], left: number): boolean {
    const { costs } = this.problem;
    const charged = new Map<number, number>();
    let [total, weakest] = [0, Infinity];
    for (const { threat, remedies } of open) {
      let charge = Infinity;
      for (const p of remedies) charge = Math.min(charge, costs[p] - (charged.get(p) ?? 0));
      if (charge <= 0) continue;
      for (const p of remedies) charged.set(p, (charged.get(p) ?? 0) + charge);
      total += charge;
      weakest = Math.min(weakest, threat.harm);
      if (total <= left) continue;
      this.proven = Math.min(this.proven, weakest);
      return true;
    }
    return false;
  }
}
