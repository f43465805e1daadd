import type { Findings } from "@bilin/engine";
import {
  damageAtStake,
  noiseFreeOf,
  noiseShare,
  type System,
} from "@bilin/engine/internal/verdicts";
import type { Evaluation } from "@bilin/lyapunov";
import { largest } from "../figures/shares.js";
import { digitsApart, formatNumber, formatPercent, listSome, pluralOf } from "../format.js";
import { nodeVariances } from "../parts.js";
import {
  beyondHelpAccount,
  sentences,
  type Account,
  type AccountOptions,
  type Fact,
  type Section,
} from "./account.js";
import { numberCell, tableOf, textBlock, type Cell } from "./blocks.js";
import { worstFailures } from "./losses.js";
import { criticalNoise } from "./model.js";
import { capitalized, channelNoun, hasOutages, nodeNoun, nodeTitle, threatName } from "./nouns.js";
import { describeLoad, formatAtLeast, soundDigits } from "./numbers.js";
import { pairSentence } from "./outages.js";
import { floorFacts } from "./protect/account.js";
import { shareCell } from "./protect/picks.js";
import { purchaseColumns } from "./purchases.js";
import { unstableSentence } from "./runaways.js";
import {
  formatDamage,
  gaugeName,
  gaugeOf,
  hasGridUnits,
  millihertzPerRadianPerSecond,
  readings,
} from "./units.js";

const USUAL_ROWS = 10;

/** What `analyze` found. */
export interface Analysis {
  readonly result: Evaluation;
  /** H2² with every channel protected. */
  readonly floor: number;
  /** One for each state. */
  readonly variances?: ArrayLike<number>;
  /** Adds the tests of stability, and what carries an instability. */
  readonly findings?: Findings;
}

/** Where the system stands with nothing more protected. */
export function standingSentence(model: System, evaluation: Evaluation, floor: number): string {
  if (!evaluation.stable) return unstableSentence(model, evaluation);
  const gauge = gaugeOf(model);
  const values = [evaluation.value, noiseFreeOf(model, floor) ?? floor];
  const [now, calm] = readings(gauge, values, soundDigits(15, evaluation));
  const size = `${capitalized(gaugeName(gauge))} is ${sentences(now, gauge.unit)}`;
  const share = noiseShare(model, evaluation, floor);
  if (share === null && hasOutages(model) && model.noiseFree !== undefined) {
    return `${size}, and would be ${calm} without ${threatName(model)}. Some failures calm the network.`;
  }
  if (share === null) return `${size}.`;
  return `${size}, and would be ${calm} without ${threatName(model)}, the cause of ${formatPercent(share)} of the damage.`;
}

/** The same as exact figures. */
export function standingFacts(model: System, evaluation: Evaluation, floor: number): Fact[] {
  const { stable, value } = evaluation;
  const digits = soundDigits(digitsApart([value, floor]), evaluation);
  return [
    { label: "H2²", value: formatDamage(gaugeOf(model), value, digits) },
    { label: "H2 norm", value: stable ? formatNumber(Math.sqrt(value), digits) : "unstable" },
    ...floorFacts(model, floor, digits),
    ...(hasOutages(model) ? [] : [{ label: "Load", value: describeLoad(evaluation) }]),
  ];
}

/** The noise scale below which the system is stable. */
function stableBelow(model: System, { load, loadInterval }: Evaluation): string {
  const critical = criticalNoise(model, loadInterval?.[1] ?? load);
  return formatAtLeast(critical, digitsApart([critical, model.settings.noise]));
}

function headlineOf(model: System, evaluation: Evaluation): string {
  const { noise, noiseFrom } = model.settings;
  if (hasOutages(model)) return `${evaluation.stable ? "Stable" : "Unstable"} under these outages`;
  if (!evaluation.stable) return "Unstable at this noise";
  if (evaluation.load === 0)
    return noise > 0 ? "Stable at every noise level" : "Stable, with no noise";
  if (noiseFrom !== "assumed") return "Stable at this noise";
  return `Stable below a noise scale of ${stableBelow(model, evaluation)}`;
}

function describeMargin(model: System, evaluation: Evaluation): string {
  if (evaluation.load === 0) return "";
  const load = `The load is ${describeLoad(evaluation)} at a noise scale of ${formatNumber(model.settings.noise)}, and stability needs less than 1.`;
  const scale = stableBelow(model, evaluation);
  if (evaluation.stable) return `${load} That holds at scales below ${scale}.`;
  return `${load} A scale below ${scale} would make the system stable, and so may protection.`;
}

/** The nodes with the most variance. A grid's machines go by their frequency deviation. */
export function worstNodes(
  model: System,
  variances: ArrayLike<number>,
  count: number,
): { title: string; rows: { label: string; value: number; share: number }[] } {
  const values = nodeVariances(model, variances);
  const total = values.reduce((sum, value) => sum + value, 0);
  const hasSpeeds = model.states.length > model.summary.nodes;
  const inMillihertz = hasSpeeds && hasGridUnits(model);
  const rows = largest(values, count)
    .filter((node) => values[node] > 0)
    .map((node) => ({
      label: nodeTitle(model, node),
      value: inMillihertz ? millihertzPerRadianPerSecond * Math.sqrt(values[node]) : values[node],
      share: values[node] / total,
    }));
  if (inMillihertz) return { rows, title: "Typical frequency deviation (mHz)" };
  return { rows, title: hasSpeeds ? "Variance of the speed" : "Variance" };
}

function worstTable(
  model: System,
  { result, variances, findings }: Analysis,
  count: number,
): Pick<Account, "table" | "legend"> {
  const carriers = findings?.carriers.slice(0, count) ?? [];
  if (carriers.length > 0) {
    const picks = carriers.map(({ channel }) => channel);
    const shares = {
      header: "Share of the load",
      cells: carriers.map(({ share }) => shareCell(share)),
    };
    return {
      table: tableOf([...purchaseColumns(model, picks), shares]),
      legend: `The ${pluralOf(channelNoun(model))} that carry the instability.`,
    };
  }
  const { title, rows } = worstNodes(model, variances ?? [], count);
  if (rows.length === 0) return {};
  const digits = soundDigits(4, result);
  return {
    table: tableOf([
      { header: "#", cells: rows.map((_, row) => row + 1) },
      {
        header: `${capitalized(nodeNoun(model))} that fluctuates most`,
        cells: rows.map(({ label }) => label),
        role: "name",
      },
      { header: title, cells: rows.map(({ value }) => ({ value, digits })) },
      { header: "Of all variance", cells: rows.map(({ share }) => shareCell(share)) },
    ]),
  };
}

function testSection(model: System, { evaluation, drift, assumption1 }: Findings): Section {
  const outcome = (holds: boolean): Cell =>
    holds ? { text: "holds", tone: "good" } : { text: "fails", tone: "bad" };
  const radius = formatNumber(1 + drift.abscissa, digitsApart([1 + drift.abscissa, 1]));
  const [test, evidence] =
    model.system.time === "discrete"
      ? ["Stable step", `the step matrix has a spectral radius of ${radius}`]
      : [
          "Stable drift (Hurwitz)",
          `the eigenvalues' largest real part is ${formatNumber(drift.abscissa)}`,
        ];
  const isUndecided = drift.undecidedWithin !== undefined;
  const rows = [[test, isUndecided ? "undecided" : outcome(drift.hurwitz), evidence]];
  if (drift.hurwitz && !hasOutages(model)) {
    const load = `the exact test: load ${describeLoad(evaluation)} against 1`;
    rows.push(["Stable with noise (Assumption 2)", outcome(evaluation.stable), load]);
  }
  if (assumption1) {
    const [strength, limit, alpha, beta] = (["strength", "limit", "alpha", "beta"] as const).map(
      (name) => formatNumber(assumption1[name]),
    );
    const sides = `${strength} against ${limit}, with α = ${alpha}, β = ${beta}`;
    rows.push(["Small noise (Assumption 1)", outcome(assumption1.holds), sides]);
  }
  const remarks = sentences(
    assumption1?.holds === false &&
      "Assumption 1 is only a sufficient test, so its failure is no fault.",
    `The equation was solved with a residual of ${formatNumber(evaluation.residual, 2)}.`,
  );
  return {
    title: "The tests of stability",
    blocks: [
      { kind: "table", header: ["Test", "Result", "Evidence"], rows },
      ...(evaluation.stable ? [textBlock(remarks)] : []),
    ],
  };
}

type Modes = NonNullable<Findings["modes"]>;

const MODES_NAMED = 3;

function describeModes(modes: Modes): string {
  if (modes.length === 0) return "";
  const named = modes.slice(0, MODES_NAMED);
  const frequencies = listSome(named.map(({ frequency }) => formatNumber(frequency, 3)));
  const ratios = listSome(named.map(({ damping }) => formatPercent(damping)));
  return named.length === 1
    ? `It oscillates at ${frequencies} Hz, with a damping ratio of ${ratios}.`
    : `Its slowest oscillations are at ${frequencies} Hz, with damping ratios of ${ratios}.`;
}

function modeSections(modes: Modes): Section[] {
  if (modes.length === 0) return [];
  const table = tableOf([
    { header: "#", cells: modes.map((_, row) => row + 1) },
    {
      header: "Frequency (Hz)",
      cells: modes.map(({ frequency }) => ({ value: frequency, digits: 3 })),
    },
    {
      header: "Damping ratio",
      cells: modes.map(({ damping }) => numberCell(damping, formatPercent(damping))),
    },
  ]);
  return [{ title: "The slowest oscillations", blocks: [table] }];
}

function undecidedAccount(within: number): Account {
  const finding =
    `The drift is on the edge of stability to within rounding (±${formatNumber(within, 1)}), ` +
    "so it cannot be shown to be stable, and counts as unstable. Let it decay more strongly.";
  return { headline: "On the edge of stability", findings: [finding], load: Infinity };
}

/** Under outages the failures that do most damage lead, and the nodes that suffer most follow. */
function outageAccount(
  model: System,
  analysis: Analysis,
  rows: number,
  details: readonly Section[],
): Account {
  const { result, floor } = analysis;
  const { amount } = damageAtStake(model, result, floor);
  const { table } = worstTable(model, analysis, USUAL_ROWS);
  return {
    headline: headlineOf(model, result),
    ...worstFailures(model, amount, rows),
    needsLegend: true,
    findings: [standingSentence(model, result, floor), pairSentence(model, amount)].filter(Boolean),
    facts: standingFacts(model, result, floor),
    details: [...(table ? [{ title: "Where it is felt", blocks: [table] }] : []), ...details],
  };
}

export function analysisAccount(
  model: System,
  analysis: Analysis,
  options: AccountOptions = {},
): Account {
  const { result, floor, findings } = analysis;
  const { modes = [] } = findings ?? {};
  const details = findings ? [...modeSections(modes), testSection(model, findings)] : [];
  const within = findings?.drift.undecidedWithin;
  if (within !== undefined) return { ...undecidedAccount(within), details };
  if (result.load === Infinity) return { ...beyondHelpAccount(model, {}, options), details };
  if (hasOutages(model)) return outageAccount(model, analysis, options.rows ?? USUAL_ROWS, details);
  return {
    headline: headlineOf(model, result),
    ...worstTable(model, analysis, options.rows ?? USUAL_ROWS),
    findings: [
      result.stable
        ? standingSentence(model, result, floor)
        : "The fluctuations grow without limit.",
      describeMargin(model, result),
      describeModes(modes),
    ].filter(Boolean),
    advice: result.stable
      ? undefined
      : "`bilin protect` with --reach stable finds the budget that makes it stable.",
    load: result.load,
    facts: standingFacts(model, result, floor),
    details,
  };
}
