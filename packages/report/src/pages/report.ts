import type { System } from "@bilin/engine/internal/verdicts";
import type { NamedSystem } from "@bilin/model";
import { formatNumber, listSome } from "../format.js";
import { frame } from "../svg/frame.js";
import { sentences, type Account, type Fact, type Section } from "../words/account.js";
import { cellText, textBlock, type Block } from "../words/blocks.js";
import { inPlainWords } from "../words/changes.js";
import {
  assumptions,
  backgroundSections,
  describeModel,
  glossary,
  noiseCaveat,
  omissions,
} from "../words/model.js";
import { outageStatement } from "../words/outages.js";
import { analyzeReport } from "./analyze.js";
import { attackReport, defenceReport } from "./game/attack.js";
import { hedgeReport } from "./game/hedge.js";
import type { Outcome, Report, ReportOptions } from "./outcome.js";
import { figureBlock, renderPage } from "./page.js";
import { protectReport } from "./protect.js";
import { rankReport } from "./rank.js";
import { failuresReport, simulateReport } from "./simulate.js";
import { sweepReport } from "./sweep.js";

/** A page's first screen has room for this many rows. The others are folded. */
const FIRST_ROWS = 10;
/** The first printed page has room for this many. */
const PRINTED_ROWS = 20;

function reportOn(model: System, outcome: Outcome, options: ReportOptions): Report {
  switch (outcome.kind) {
    case "protect":
      return protectReport(model, outcome);
    case "sweep":
      return sweepReport(model, outcome.result);
    case "rank":
      return rankReport(model, outcome.result, options);
    case "attack":
      return attackReport(model, outcome.result);
    case "defence":
      return defenceReport(model, outcome.result);
    case "hedge":
      return hedgeReport(model, outcome.result);
    case "analyze":
      return analyzeReport(model, outcome);
    case "simulate":
      return simulateReport(model, outcome);
    case "simulate-failures":
      return failuresReport(model, outcome);
  }
}

/** What the reader must know before trusting the answer. */
function caveatOf(model: NamedSystem, { load, ignoresNoise }: Report): string {
  if (ignoresNoise) return "";
  if (!model.outages) return noiseCaveat(model, load);
  return sentences(...model.outages.warnings.map(inPlainWords), outageStatement(model));
}

/** What a page says about an outcome, as plain text. */
export interface Explanation {
  readonly headline: string;
  /** The `findings` as one paragraph. For a few picks, it starts with their names. */
  readonly answer: string;
  /** Two or three short statements: what it buys, how sure that is, and what it depends on. */
  readonly findings?: readonly string[];
  /** Says that the noise was assumed, so that stability proves nothing, or what a model of outages neglects. */
  readonly caveat: string;
  readonly facts: readonly { readonly label: string; readonly value: string }[];
  readonly assumptions: readonly string[];
  /** For a selection: what it buys, in the reader's own units. */
  readonly highlights?: readonly Fact[];
  /** The answer's table, and then the details, such as how sure we are. There are no figures. */
  readonly sections?: readonly Section[];
  /** What the model cannot say anything about. */
  readonly omissions?: readonly string[];
  /** The terms that the other fields use, a sentence or two each. */
  readonly glossary?: readonly string[];
}

/** The words of `reportPage`, for an interface of your own. Draws nothing. */
export function explain(model: NamedSystem, outcome: Outcome): Explanation {
  const report = reportOn(model, outcome, {});
  const { headline, decision, findings, table, legend, facts = [], details = [] } = report;
  const blocks = table ? [...(legend ? [textBlock(legend)] : []), table] : [];
  return {
    headline,
    answer: sentences(decision, ...findings),
    findings,
    caveat: caveatOf(model, report),
    facts,
    assumptions: assumptions(model, report),
    highlights: report.highlights,
    sections: [...(table ? [{ title: headline, blocks }] : []), ...details],
    omissions: omissions(model),
    glossary: glossary(model),
  };
}

/** An outcome's main figure as a standalone SVG, with the answer above it. */
export function reportFigure(
  model: NamedSystem,
  outcome: Outcome,
  options: ReportOptions = {},
): string {
  const { headline, findings, figure } = reportOn(model, outcome, options);
  const assumed = model.settings.noiseFrom === "assumed" && "The noise level was assumed.";
  const subtitle = sentences(`${describeModel(model)}.`, ...findings, assumed);
  const words = { title: headline, subtitle };
  return figure?.({ ...options, ...words }) ?? frame([], words);
}

/** The answer's table, with any rows that would push the findings off the first screen folded. */
function tableBlocks({ table, rowCount }: Account): Block[] {
  if (!table) return [];
  const { rows } = table;
  if (rows.length <= FIRST_ROWS + 2) return [table];
  const others = rows.slice(FIRST_ROWS);
  const names = others.map((row) => cellText(row[table.nameColumn ?? 0]));
  const summary =
    rowCount === undefined
      ? `And ${listSome(names, FIRST_ROWS)}`
      : `The next ${others.length}, of ${formatNumber(rowCount)} in all`;
  return [
    { ...table, rows: rows.slice(0, FIRST_ROWS) },
    { kind: "details", summary, blocks: [{ ...table, rows: others }] },
  ];
}

/** The decision, what it buys, and what it rests on. */
function firstScreen(model: NamedSystem, report: Report): Block[] {
  const { findings, legend, table } = report;
  const caveat = caveatOf(model, report);
  const [first, rest] = tableBlocks(report);
  const lead: Block = { kind: "list", items: findings, lead: true };
  // Printing unfolds the other rows, and too many would push the findings off the first page.
  const isLong = (table?.rows.length ?? 0) > PRINTED_ROWS;
  return [
    ...(caveat ? [{ kind: "text", text: caveat, tone: "caution" } as const] : []),
    ...(isLong ? [first, lead, rest] : [first, rest, lead]).filter(Boolean),
    ...(table && legend ? [{ kind: "text", text: legend, tone: "aside" } as const] : []),
  ];
}

/** One self-contained HTML page: the answer in words, figures, assumptions and the command. */
export function reportPage(
  model: NamedSystem,
  outcome: Outcome,
  options: ReportOptions = {},
): string {
  const report = reportOn(model, outcome, options);
  const { headline, figure, charts, details = [], facts = [], advice } = report;
  const blocks = firstScreen(model, report);
  if (figure) {
    blocks.push(figureBlock((size) => figure({ ...options, ...size, title: "", subtitle: "" })));
  }
  const repeat: Block[] = [{ kind: "code", text: options.command ?? "" }];
  const sections = [
    ...details,
    ...(charts?.() ?? []),
    facts.length > 0 && { title: "The figures", blocks: [{ kind: "facts", facts } as const] },
    ...backgroundSections(model, report),
    options.command && {
      title: "To repeat it",
      blocks: advice ? [...repeat, textBlock(advice)] : repeat,
    },
  ];
  for (const section of sections) {
    if (section) blocks.push({ kind: "heading", text: section.title }, ...section.blocks);
  }
  return renderPage({ title: headline, subtitle: describeModel(model), blocks });
}
