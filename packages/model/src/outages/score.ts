// The damage of each failure, and of the pairs that cut the network.
import type { RunOptions } from "@bilin/lyapunov";
import { effectsOfLosses, type Effect, type Loss } from "@bilin/lyapunov/internal";
import type { NamedSystem } from "../types.js";
import { Cuts, type CutClass } from "./cuts.js";
import { Links, type LinkedModel } from "./links.js";
import type { Risk } from "./rates.js";
import type { Circuit, Island, Outages } from "./types.js";

/** Under swing, a split that lasts longer than this many seconds leaves the linear model behind. */
export const LONGEST_SPLIT = 1;
/** The most pairs that are scored, and how many of the others are, to estimate what they add. */
const MOST_PAIRS = 20_000;
const SAMPLED_PAIRS = 400;

/** What one or two failures add to ρ before any protection. */
export interface Contribution {
  readonly first: number;
  /** The same as `first`, unless it is a pair. */
  readonly second: number;
  readonly excess: number;
  readonly error: number;
}

export interface Scores extends Pick<Outages, "pairsApart" | "pairsLeftOut"> {
  /** For each risk, its damage, or else what it cuts off. */
  readonly damages: readonly ({ readonly damage: number } | { readonly island: Island })[];
  readonly contributions: readonly Contribution[];
}

type Pair = readonly [number, number];

export function downShare({ rate, repairTime }: Pick<Risk, "rate" | "repairTime">): number {
  return rate * repairTime;
}

function pairsIn({ length }: CutClass): number {
  return (length * (length - 1)) / 2;
}

function allPairs(members: CutClass): Pair[] {
  return members.flatMap((k, place) => members.slice(place + 1).map((l): Pair => [k, l]));
}

/** Pairs that are spread evenly over some classes, and within each by the golden ratio. */
function samplePairs(classes: readonly CutClass[], total: number): Pair[] {
  const sample: Pair[] = [];
  let passed = 0;
  for (const members of classes) {
    passed += pairsIn(members);
    while (((sample.length + 0.5) * total) / SAMPLED_PAIRS < passed) {
      const [place, step] = [0.7548776662, 0.569840291].map((turn) => (turn * sample.length) % 1);
      const first = Math.floor(place * members.length);
      const second = (first + 1 + Math.floor(step * (members.length - 1))) % members.length;
      sample.push([members[first], members[second]]);
    }
  }
  return sample;
}

/** The pairs of the smallest classes, and a sample of those that are left out. */
function choosePairs(classes: readonly CutClass[]): {
  scored: Pair[];
  sample: Pair[];
  leftOut: number;
} {
  const bySize = classes.toSorted((a, b) => a.length - b.length);
  let count = 0;
  let kept = 0;
  for (; kept < bySize.length && count + pairsIn(bySize[kept]) <= MOST_PAIRS; kept++) {
    count += pairsIn(bySize[kept]);
  }
  const others = bySize.slice(kept);
  const leftOut = others.reduce((sum, members) => sum + pairsIn(members), 0);
  return {
    scored: bySize.slice(0, kept).flatMap(allPairs),
    sample: samplePairs(others, leftOut),
    leftOut,
  };
}

/** The distinct losses whose effects are needed. */
export class LossList {
  readonly links: Links;
  readonly losses: Loss[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(
    model: LinkedModel,
    private readonly risks: readonly Pick<Risk, "circuits" | "repairTime">[],
  ) {
    this.links = new Links(model);
  }

  single(risk: number, repairRate = 1 / this.risks[risk].repairTime): number {
    const key = `${risk} ${repairRate}`;
    if (!this.numbers.has(key))
      this.numbers.set(key, this.add(this.risks[risk].circuits, repairRate));
    return this.numbers.get(key)!;
  }

  /** Both together and each alone, all for as long as both are down. */
  pair([k, l]: Pair): [both: number, first: number, second: number] {
    const { risks } = this;
    const rate = 1 / risks[k].repairTime + 1 / risks[l].repairTime;
    const alone = [this.single(k, rate), this.single(l, rate)] as const;
    return [this.add([...risks[k].circuits, ...risks[l].circuits], rate), ...alone];
  }

  private add(circuits: readonly Circuit[], repairRate: number): number {
    return this.losses.push({ changes: this.links.changesFor(circuits), repairRate }) - 1;
  }
}

/** μ (E_kl − E_k − E_l) where that is surely above 0. A failure that runs away alone needs no pair. */
function overlapOf([both, first, second]: readonly Effect[]): Effect {
  if (first.value + second.value === Infinity) return { value: 0, error: 0 };
  const value = both.value - first.value - second.value;
  const error = both.error + first.error + second.error;
  return value > error ? { value, error } : { value: 0, error: Math.max(0, value + error) };
}

/** Under swing, two long failures are never scored together. That leaves the pairs with a brief one. */
function briefClasses(members: CutClass, risks: readonly Risk[]): CutClass[] {
  const rateOf = (k: number): number => 1 / risks[k].repairTime;
  const isBrief = ([k, l]: Pair): boolean => (rateOf(k) + rateOf(l)) * LONGEST_SPLIT >= 1;
  if (members.every((k) => isBrief([k, k]))) return [members];
  return members.some((k) => isBrief([k, k])) ? allPairs(members).filter(isBrief) : [];
}

/** The model's drift must be stable. */
export async function scoreRisks(
  model: LinkedModel & Pick<NamedSystem, "flows">,
  risks: readonly Risk[],
  options: RunOptions & { readonly threads?: number },
): Promise<Scores> {
  const isSwing = model.settings.drift === "swing";
  const cuts = new Cuts(
    model.network!,
    risks.reduce((most, r) => Math.max(most, r.circuits.length), 1),
  );
  const list = new LossList(model, risks);
  const singles = risks.map(({ circuits, repairTime }, k) =>
    isSwing && repairTime > LONGEST_SPLIT && cuts.splits(circuits) ? undefined : list.single(k),
  );
  const active = [...risks.keys()].filter((k) => risks[k].rate > 0);
  const classes = cuts
    .classesAmong(active.map((k) => risks[k].circuits))
    .map((members) => members.map((place) => active[place]));
  const scorable = isSwing ? classes.flatMap((members) => briefClasses(members, risks)) : classes;
  const { scored, sample, leftOut } = choosePairs(scorable);
  const triples = [...scored, ...sample].map((pair) => list.pair(pair));
  const { effects } = await effectsOfLosses(model.system, list.links.list, list.losses, options);

  const weighted = (first: number, second: number, { value, error }: Effect): Contribution => {
    const share = downShare(risks[first]) * (first === second ? 1 : downShare(risks[second]));
    return { first, second, excess: share * value, error: share * error };
  };
  const ofSingles = active.flatMap((k) =>
    singles[k] === undefined ? [] : weighted(k, k, effects[singles[k]]),
  );
  const ofPairs = [...scored, ...sample].map(([k, l], place) =>
    weighted(k, l, overlapOf(triples[place].map((loss) => effects[loss]))),
  );
  const sampled = ofPairs.splice(scored.length).reduce((sum, { excess }) => sum + excess, 0);
  return {
    damages: singles.map((loss, k) =>
      loss === undefined
        ? { island: cuts.islandOf(risks[k].circuits, model.flows) }
        : { damage: effects[loss].value * risks[k].repairTime },
    ),
    contributions: [...ofSingles, ...ofPairs],
    pairsApart:
      classes.reduce((sum, members) => sum + pairsIn(members), 0) - scored.length - leftOut,
    pairsLeftOut: { count: leftOut, excess: leftOut > 0 ? (sampled * leftOut) / sample.length : 0 },
  };
}
