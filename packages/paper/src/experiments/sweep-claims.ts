import { formatGuarantee, formatNumber, formatPercent, plural } from "@bilin/report/format";
import { heldIf, type Claim } from "./claim.js";
import { compare, describeLead, neverHigher, pooled, type Curve, type Curves } from "./compare.js";
import { DRAWS, type SweepName, type SweepRun } from "./sweeps.js";

const worstMethod: Curve = (row) => Math.max(row.linearized, row.greedy, row.rounded);
const bestMethod: Curve = (row) => Math.min(row.linearized, row.greedy, row.rounded);
const greedyOrRounded: Curve = (row) => Math.max(row.greedy, row.rounded);
const optimum: Curve = (row) => (row.proven ? row.best : undefined);
const randomMean: Curve = (row) => row.randomMean;

function meetsAssumption1({ assumption1: { holds, strength, limit } }: SweepRun): Claim {
  return {
    id: "assumption-1",
    paper: "Scaling the noise by min(1, λ2) / m meets Assumption 1.",
    computed: `The noise's strength is ${formatNumber(strength)}, and must be below ${formatNumber(limit)}.`,
    verdict: heldIf(holds),
  };
}

function meetsAssumption2({ assumption1, sweep: { before } }: SweepRun): Claim {
  return {
    id: "assumption-2",
    paper: "Unit noise breaks Assumption 1, but still meets Assumption 2.",
    computed: `The noise's strength is ${formatNumber(assumption1.strength)}, against Assumption 1's limit of ${formatNumber(assumption1.limit)}. The load is ${formatNumber(before.load)}, and Assumption 2 needs it below 1.`,
    verdict: heldIf(!assumption1.holds && before.stable),
  };
}

export function methodsAreOptimal(run: Curves): Claim {
  const comparison = compare(run, worstMethod, optimum);
  return {
    id: "optimal",
    paper: "All three methods find the optimum at every budget.",
    computed: `Budgets at which one of them misses the proven optimum: ${describeLead(comparison)}`,
    verdict: neverHigher(comparison),
  };
}

export function everySelectionTies(run: Curves): Claim {
  const comparison = compare(run, (row) => row.randomWorst, optimum);
  return {
    id: "ties",
    paper:
      "By symmetry it does not matter which edges are picked: a random selection is optimal too.",
    computed: `Budgets at which one of ${DRAWS} random selections misses the optimum: ${describeLead(comparison)}`,
    verdict: neverHigher(comparison),
  };
}

export function methodsAgree(run: Curves): Claim {
  const comparison = compare(run, worstMethod, bestMethod);
  return {
    id: "agree",
    paper: "The three methods give the same results.",
    computed: `Budgets at which they differ: ${describeLead(comparison)}`,
    verdict: neverHigher(comparison),
  };
}

export function methodsDiffer(run: Curves): Claim {
  const comparison = compare(run, worstMethod, bestMethod);
  return {
    id: "differ",
    paper: "At unit noise the three methods give different results.",
    computed: `Budgets at which they differ: ${describeLead(comparison)}`,
    verdict: comparison.budgets === 0 ? "untested" : heldIf(comparison.higher > 0),
  };
}

export function greedyIsBest(...runs: Curves[]): Claim {
  const comparison = pooled(runs.map((run) => compare(run, (row) => row.greedy, bestMethod)));
  return {
    id: "greedy-best",
    paper: "Greedy is the best of the three methods at every budget.",
    computed: `Budgets at which another beats it: ${describeLead(comparison)}`,
    verdict: neverHigher(comparison),
  };
}

function beatRandom(run: Curves, methods: Curve, paper: string): Claim {
  const comparison = compare(run, methods, randomMean);
  const { budgets, lower } = comparison;
  return {
    id: "beat-random",
    paper,
    computed: `Budgets at which one of them does no better than the mean of ${DRAWS} random selections: ${describeLead({ ...comparison, higher: budgets - lower })}`,
    verdict: budgets === 0 ? "untested" : heldIf(lower === budgets),
  };
}

export function linearizedLosesToRandom(run: Curves): Claim {
  const comparison = compare(run, (row) => row.linearized, randomMean);
  const restored =
    run.rows[0].best === Infinity
      ? " The paper's gradient does not exist at an unstable start, so ours first restores stability."
      : "";
  return {
    id: "linearized-loses",
    paper: "The linearized method starts to do worse than a random selection.",
    computed: `Budgets at which it is worse than the random mean: ${describeLead(comparison)}${restored}`,
    verdict: comparison.budgets === 0 ? "untested" : heldIf(comparison.higher > 0),
  };
}

export function closeToRandom({ rows }: Curves): Claim {
  const close = 0.1;
  const leads = rows
    .slice(1, -1)
    .filter((row) => row.randomMean < Infinity)
    .map((row) => 1 - Math.min(row.greedy, row.rounded) / row.randomMean);
  const near = leads.filter((lead) => lead <= close).length;
  return {
    id: "close-to-random",
    paper: "Greedy and the rounded relaxation stay numerically close to a random selection.",
    computed:
      `Their H2² is within ${formatPercent(close)} of the random mean, which we take as close, at ${near} of ${plural(leads.length, "stable budget")}. ` +
      `It is up to ${formatPercent(Math.max(0, ...leads))} lower.`,
    verdict: leads.length === 0 ? "untested" : heldIf(near === leads.length),
  };
}

export function relaxationIsBound(...runs: Curves[]): Claim {
  const comparison = pooled(
    runs.map((run) =>
      compare(
        run,
        (row) => row.relaxedValue,
        (row) => row.best,
      ),
    ),
  );
  const caution =
    comparison.higher === 0
      ? " That shows no more than these cases: the paper's proof rests on convexity, and bilin never takes the value for a bound."
      : "";
  return {
    id: "relaxation-bound",
    paper: "Descent on the relaxation gives a lower bound on the optimum.",
    computed: `Budgets at which its value lies above the H2² of a real selection: ${describeLead(comparison)}${caution}`,
    verdict: neverHigher(comparison),
  };
}

export function greedyGuarantee(...runs: Curves[]): Claim {
  const promised = 0.356;
  const stable = runs.filter(({ rows }) => rows[0].best < Infinity);
  const leastShare = (against: "best" | "lowerBound"): number =>
    Math.min(
      1,
      ...stable.flatMap(({ rows: [{ best }, ...rows] }) =>
        rows.map((row) => (best - row.greedy) / (best - row[against])),
      ),
    );
  const isProven = stable.length > 0 && leastShare("lowerBound") >= promised;
  const isRefuted = leastShare("best") < promised;
  return {
    id: "greedy-guarantee",
    paper: `A greedy selection gains at least ${formatPercent(promised)} of what the best one does.`,
    computed:
      stable.length > 0
        ? `Against the proven lower bound it gains at least ${formatGuarantee(leastShare("lowerBound"))}, at every budget of the ${plural(stable.length, "sweep")} with a stable start.`
        : "No sweep has a stable start to measure a gain from.",
    verdict: isProven || isRefuted ? heldIf(isProven) : "untested",
  };
}

const claims: Readonly<Record<SweepName, readonly ((run: SweepRun) => Claim)[]>> = {
  ring5: [meetsAssumption1, methodsAreOptimal],
  ring10: [meetsAssumption1, methodsAreOptimal],
  "ring10-all": [methodsAreOptimal, everySelectionTies],
  "ba20-scaled": [meetsAssumption1, methodsAgree],
  "ba20-unit": [meetsAssumption2, methodsDiffer, greedyIsBest],
  "airports-scaled": [
    meetsAssumption1,
    methodsAgree,
    (run) => beatRandom(run, worstMethod, "All three methods beat a random selection."),
  ],
  "airports-unit": [
    meetsAssumption2,
    methodsDiffer,
    linearizedLosesToRandom,
    (run) =>
      beatRandom(
        run,
        greedyOrRounded,
        "Greedy and the rounded relaxation beat a random selection.",
      ),
    closeToRandom,
  ],
};

/** What the paper says of one sweep. */
export function sweepClaims(run: SweepRun): Claim[] {
  return claims[run.name].map((claim) => claim(run));
}

/** What the paper says of all of its sweeps. */
export function overallClaims(runs: readonly SweepRun[]): Claim[] {
  return [greedyIsBest, greedyGuarantee, relaxationIsBound].map((claim) => claim(...runs));
}
