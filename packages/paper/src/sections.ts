import { writeCsv, type Model } from "@bilin/graph";
import { rank, type Sweep } from "@bilin/optimizers";
import { barFigure, lineFigure, networkFigure, sweepFigure } from "@bilin/report";
import { digitsApart, formatNumber, listSome, plural } from "@bilin/report/format";
import type { Claim } from "./experiments/claim.js";
import { scalarClaims, type ScalarRun } from "./experiments/scalar.js";
import { subsetsClaims, type SubsetsRun } from "./experiments/subsets.js";
import { overallClaims, sweepClaims } from "./experiments/sweep-claims.js";
import type { Row, SweepRun } from "./experiments/sweeps.js";

/** Draws a figure, at its usual width or a given one. */
type Draw = (size: { readonly width?: number }) => string;

/** One experiment as the reader gets it. */
export interface Section {
  readonly name: string;
  readonly title: string;
  /** What was run, in a paragraph. */
  readonly setting: string;
  readonly claims: readonly Claim[];
  /** Each figure, by the name of its SVG file. */
  readonly figures: Readonly<Record<string, Draw>>;
  /** The text of each CSV file, by its name. */
  readonly tables: Readonly<Record<string, string>>;
}

/** H2² in a CSV file, where an unstable system has none. */
function cell(value: number | undefined): number | string | undefined {
  return value === Infinity ? "unstable" : value;
}

export function scalarSection(runs: readonly ScalarRun[]): Section {
  const figures = runs.map(
    ({ label, paths: { times, paths }, simulation }, index): [string, Draw] => {
      const points = Array.from(paths[0].outputs[0], (x, sample) => [times[sample], x] as const);
      const subtitle = simulation.stable
        ? `Stable: the variance is ${formatNumber(simulation.predicted)}.`
        : `Unstable in mean square: the load is ${formatNumber(simulation.load)}.`;
      const options = {
        title: `The scalar example at k = ${label}`,
        subtitle,
        xAxis: "Time",
        yAxis: "x",
      };
      const series = [{ name: "one path", points }];
      return [`scalar-${index + 1}.svg`, (size) => lineFigure(series, { ...options, ...size })];
    },
  );
  const summary = runs.map(
    ({ k, simulation: { load, predicted, stable, estimate, standardError }, peakRatio }) => [
      k,
      load,
      cell(predicted),
      stable ? estimate : undefined,
      stable ? standardError : undefined,
      peakRatio,
    ],
  );
  const samples = runs.flatMap(({ k, paths: { times, paths } }) =>
    Array.from(paths[0].outputs[0], (x, sample) => [k, times[sample], x]),
  );
  return {
    name: "scalar",
    title: "The scalar example",
    setting: "dx = −x dt + k x dW + dV, in Itô's sense, at k = 0.1, √2 and 10.",
    claims: scalarClaims(runs),
    figures: Object.fromEntries(figures),
    tables: {
      "scalar.csv": writeCsv(
        ["k", "load", "predicted", "estimate", "standardError", "peakOverMedian"],
        summary,
      ),
      "scalar-paths.csv": writeCsv(["k", "time", "x"], samples),
    },
  };
}

function describeModel({ summary, settings, states }: Model): string {
  const disturbed = settings.disturbed
    ? listSome(settings.disturbed.map((state) => states[state]))
    : "every node";
  return `${plural(summary.nodes, "node")} and ${plural(summary.edges, "edge")}, at a noise scale of ${formatNumber(settings.noise)}. Disturbed: ${disturbed}.`;
}

export function subsetsSection(run: SubsetsRun): Section {
  const { model } = run;
  const title = "Every set of attacked edges in the ring of 5";
  const subsets = run.subsets
    .toSorted((a, b) => a.attacked.length - b.attacked.length)
    .map((subset) => ({
      ...subset,
      label:
        subset.attacked.map((edge) => model.channels[edge].label.replaceAll(" ", "")).join(", ") ||
        "none",
    }));
  const digits = digitsApart([model.objective.floor, model.objective.value()]) + 1;
  const bars = subsets.map(({ label, excess, value }) => ({
    label,
    value: excess,
    text: `H2² = ${value.toPrecision(digits)}`,
  }));
  return {
    name: "ring5-subsets",
    title,
    setting: describeModel(model),
    claims: subsetsClaims(run),
    figures: {
      "ring5-subsets.svg": (size) =>
        barFigure(bars, { ...size, title, axis: "Excess of H2² over the noise-free floor" }),
    },
    tables: {
      "ring5-subsets.csv": writeCsv(
        ["attacked", "count", "h2Squared", "excess"],
        subsets.map(({ label, attacked, value, excess }) => [
          label,
          attacked.length,
          value,
          excess,
        ]),
      ),
    },
  };
}

/** The paper's curves, with the optimum where it is proven. */
function drawnSweep({ sweep, rows }: SweepRun): Sweep {
  const [linearized, greedy, rounded, random, prover] = sweep.curves;
  const derived = (
    method: string,
    valueOf: (row: Row) => number | undefined,
  ): Sweep["curves"][number] => ({
    method,
    points: prover.points.map((point, index) => ({ ...point, value: valueOf(rows[index]) ?? NaN })),
  });
  const curves = [
    linearized,
    greedy,
    { ...rounded, method: "relaxed, rounded" },
    derived("relaxed value (not a proven bound)", (row) => row.relaxedValue),
    derived("proven optimum", (row) => (row.proven ? row.best : undefined)),
    random,
  ];
  return { ...sweep, curves };
}

function describeBudgets({ rows, sweep }: SweepRun): string {
  const proven = rows.filter((row) => row.proven).length;
  const proof = `The optimum is proven at ${proven === rows.length ? "every budget" : `${proven} of the ${rows.length} budgets`}.`;
  const first = rows.findIndex((row) => row.best < Infinity);
  if (first === 0) return proof;
  const stable = rows[first].budget;
  const impossible = rows.filter((row) => row.lowerBound === Infinity).length;
  const partProof =
    impossible > 0 ? `, and below ${impossible} it is proven that there is none` : "";
  const why =
    impossible === stable
      ? "it is proven that no selection there is stable"
      : `no method found a stable selection there${partProof}`;
  return (
    `With nothing protected it is unstable, at a load of ${formatNumber(sweep.before.load)}. ` +
    `Budgets below ${stable} are marked unstable: ${why}. ${proof} ` +
    "The paper reports a stable start, so the verdicts on its methods concern a harder case than its own."
  );
}

function sweepCsv({ model, sweep, rows }: SweepRun): string {
  const header = [
    "budget",
    "method",
    "stable",
    "h2Squared",
    "excess",
    "optimal",
    "leastDraw",
    "greatestDraw",
  ];
  const lines = sweep.curves.flatMap(({ method, points }) =>
    points.map(({ budget, value, optimal, spread, protected: chosen }, index) => {
      const { relaxedValue, best, proven, lowerBound } = rows[index];
      return [
        ...[budget, method, value < Infinity, cell(value), cell(value - sweep.floor), optimal],
        ...[
          spread?.min,
          spread?.max,
          method === "relaxed" ? relaxedValue : undefined,
          proven ? best : undefined,
          lowerBound,
        ].map(cell),
        spread ? "" : chosen.map((channel) => model.channels[channel].label).join("; "),
      ];
    }),
  );
  return writeCsv([...header, "relaxedValue", "provenOptimum", "lowerBound", "protected"], lines);
}

export function sweepSection(run: SweepRun): Section {
  const { name, title, model } = run;
  const ranking = rank(model.objective);
  return {
    name,
    title,
    setting: `${describeModel(model)} ${describeBudgets(run)}`,
    claims: sweepClaims(run),
    figures: {
      [`${name}.svg`]: (size) =>
        sweepFigure(drawnSweep(run), { ...size, title: `${title}: H2² against the budget` }),
      [`${name}-network.svg`]: (size) =>
        networkFigure(model, { ...size, title: `${title}: the network`, ranking }),
    },
    tables: { [`${name}.csv`]: sweepCsv(run) },
  };
}

export function overallSection(runs: readonly SweepRun[]): Section {
  return {
    name: "overall",
    title: "All sweeps together",
    setting: `The paper's general claims, over ${listSome(
      runs.map(({ name }) => name),
      runs.length,
    )}.`,
    claims: overallClaims(runs),
    figures: {},
    tables: {},
  };
}
