import { buildModel, readInput, type Model } from "@bilin/graph";
import { formatNumber, formatPercent, listSome } from "@bilin/report/format";
import { heldIf, TIE, type Claim } from "./claim.js";

/** One set of attacked edges. Bit k of its index in the list says whether edge k is attacked. */
export interface Subset {
  readonly attacked: readonly number[];
  readonly value: number;
  readonly excess: number;
}

export interface SubsetsRun {
  readonly model: Model;
  readonly subsets: readonly Subset[];
}

/** H2² for every set of attacked edges of the 5-ring. */
export async function runSubsets(): Promise<SubsetsRun> {
  const model = await buildModel(await readInput("ring:5"), { disturb: ["1"], noise: "paper" });
  const edges = [...model.channels.keys()];
  const subsets = Array.from({ length: 2 ** edges.length }, (_, bits) => {
    const attacked = edges.filter((edge) => bits & (1 << edge));
    const { value, excess } = model.objective.evaluate(
      edges.filter((edge) => !attacked.includes(edge)),
    );
    return { attacked, value, excess };
  });
  return { model, subsets };
}

function asymmetry({ model, subsets }: SubsetsRun): Claim {
  const harms = model.channels.map((_, edge) => subsets[1 << edge].excess);
  const [least, most] = [Math.min(...harms), Math.max(...harms)];
  const worst = model.channels.filter((_, edge) => harms[edge] >= most * (1 - TIE));
  const disturbed = model.settings.disturbed?.map((state) => model.states[state]) ?? [];
  return {
    id: "asymmetry",
    paper:
      "Although the ring is symmetric, some edges matter more, because of the disturbance at node 1.",
    computed: `Attacked alone, the worst (${listSome(worst.map(({ label }) => label))}) add ${formatNumber(most / least, 3)} times as much to H2² as the mildest.`,
    verdict: heldIf(
      worst.length < harms.length &&
        worst.every(({ source, target }) =>
          disturbed.some((name) => name === source || name === target),
        ),
    ),
  };
}

function bestPair({ model, subsets }: SubsetsRun): Claim {
  const total = subsets[subsets.length - 1].excess;
  const best = Array.from({ length: model.channels.length + 1 }, (_, budget) =>
    Math.min(
      ...subsets
        .filter(({ attacked }) => attacked.length === model.channels.length - budget)
        .map(({ excess }) => excess),
    ),
  );
  const falls = best.slice(1).map((excess, budget) => (best[budget] - excess) / total);
  return {
    id: "best-pair",
    paper: "Protecting the two most vulnerable edges brings the largest reduction.",
    computed: `At the optimum, each further edge removes ${listSome(falls.map(formatPercent))} of the excess.`,
    verdict: heldIf(Math.min(...falls.slice(0, 2)) > Math.max(...falls.slice(2))),
  };
}

function supermodularity({ model, subsets }: SubsetsRun): Claim {
  const slack = TIE * subsets[subsets.length - 1].excess;
  const rise = (set: number, edge: number): number =>
    subsets[set | (1 << edge)].excess - subsets[set].excess;
  const checks: boolean[] = [];
  for (const large of subsets.keys()) {
    for (const small of subsets.keys()) {
      for (const edge of model.channels.keys()) {
        if ((small & large) !== small || large & (1 << edge)) continue;
        checks.push(-slack <= rise(small, edge) && rise(small, edge) <= rise(large, edge) + slack);
      }
    }
  }
  return {
    id: "supermodular",
    paper: "H2² is monotone and supermodular in the set of attacked edges.",
    computed: `Attacking one more edge raises H2², and no less in the larger of two nested sets, in ${checks.filter(Boolean).length} of the ${checks.length} cases.`,
    verdict: heldIf(checks.every(Boolean)),
  };
}

/** A convex function lies below its chords. These are centred where every exposure is 0.6. */
function convexity({ model: { objective } }: SubsetsRun): Claim {
  const excessAt = (direction: readonly number[], step: number): number => {
    const point = objective.relaxed(direction.map((entry) => 0.6 + step * entry));
    return point.stable ? point.excess : Infinity;
  };
  const directions = Array.from({ length: 5 ** objective.size }, (_, code) =>
    Array.from({ length: objective.size }, (_, edge) => (Math.floor(code / 5 ** edge) % 5) - 2),
  ).filter((entries) => entries.reduce((a, b) => a + b) === 0 && (entries.find(Boolean) ?? 0) > 0);
  const centre = excessAt(directions[0], 0);
  const bulges = directions.map(
    (direction) => centre - (excessAt(direction, 0.2) + excessAt(direction, -0.2)) / 2,
  );
  const above = bulges.filter((bulge) => bulge > TIE * centre);
  return {
    id: "convex",
    paper: "The relaxed cost is convex.",
    computed:
      `A convex cost lies below all of its chords. Of ${directions.length} chords that keep a budget of 2, it lies above ${above.length}` +
      (above.length > 0 ? `, by up to ${formatNumber(Math.max(...above), 2)}.` : "."),
    verdict: heldIf(above.length === 0),
  };
}

export function subsetsClaims(run: SubsetsRun): Claim[] {
  return [asymmetry, bestPair, supermodularity, convexity].map((claim) => claim(run));
}
