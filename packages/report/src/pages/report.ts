import type { NamedSystem } from "@bilin/model";
import { changeAsFlags } from "@bilin/model/text";
import { frame } from "../svg/frame.js";
import { analyzeReport } from "./analyze.js";
import { assumptions, describeModel, glossary, noiseCaveat, omissions } from "./assumptions.js";
import type { Fact, Outcome, Report, ReportOptions, Section } from "./outcome.js";
import { figureBlock, renderPage, type Block } from "./page.js";
import { protectReport } from "./protect/report.js";
import { rankReport } from "./rank.js";
import { simulateReport } from "./simulate.js";
import { sweepReport } from "./sweep.js";
import { unstableDriftReport } from "./unstable-drift.js";

function reportOn(model: NamedSystem, outcome: Outcome, options: ReportOptions): Report {
  switch (outcome.kind) {
    case "protect":
      return protectReport(model, outcome);
    case "sweep":
      return outcome.result.kind === "swept"
        ? sweepReport(model, outcome.result)
        : unstableDriftReport(model, outcome.result.remainingLoad);
    case "rank":
      return outcome.result.kind === "ranked"
        ? rankReport(model, outcome.result, options)
        : unstableDriftReport(model, outcome.result.remainingLoad);
    case "analyze":
      return analyzeReport(model, outcome);
    case "simulate":
      return simulateReport(model, outcome);
  }
}

/** What a page says about an outcome, as plain text. */
export interface Explanation {
  readonly headline: string;
  readonly answer: string;
  /** Empty unless the noise was assumed, in which case stability proves nothing. */
  readonly caveat: string;
  readonly facts: readonly { readonly label: string; readonly value: string }[];
  readonly assumptions: readonly string[];
  /** For a selection: what it buys, in the reader's own units. */
  readonly highlights?: readonly Fact[];
  /** For a selection: its steps, the reasons for them, and how sure we are. There are no figures. */
  readonly sections?: readonly Section[];
  /** What the model cannot say anything about. */
  readonly omissions?: readonly string[];
  /** The terms that the other fields use, a sentence or two each. */
  readonly glossary?: readonly string[];
}

function wordsOf(model: NamedSystem, report: Report): Explanation {
  const { headline, answer, load = NaN, calculus, facts = [], highlights } = report;
  return {
    headline,
    answer,
    caveat: noiseCaveat(model, load),
    facts,
    assumptions: assumptions(model, calculus),
    highlights,
  };
}

/** The words of `reportPage`, for an interface of your own. Draws nothing. */
export function explain(model: NamedSystem, outcome: Outcome): Explanation {
  const report = reportOn(model, outcome, {});
  return {
    ...wordsOf(model, report),
    sections: report.sections?.(false),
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
  const { headline, answer, brief = answer, figure } = reportOn(model, outcome, options);
  const assumed = model.settings.noiseFrom === "assumed" ? " The noise level was assumed." : "";
  const words = { title: headline, subtitle: `${describeModel(model)}. ${brief}${assumed}` };
  return figure?.({ ...options, ...words }) ?? frame([], words);
}

/** How to change the command so that it chooses under the assumption that matters most. */
function nextCommand(outcome: Outcome): Block[] {
  const worst = outcome.kind === "protect" ? outcome.defence?.robustness?.at(0) : undefined;
  // A change such as "damping: halved" scales a whole column, which no flag does.
  if (!worst || /halved|doubled/.test(worst.change)) return [];
  const text = `To choose under the other assumption that matters most, add ${changeAsFlags(worst.change)}.`;
  return [{ kind: "text", text }];
}

/** One self-contained HTML page: the answer in words, figures, assumptions and the command. */
export function reportPage(
  model: NamedSystem,
  outcome: Outcome,
  options: ReportOptions = {},
): string {
  const report = reportOn(model, outcome, options);
  const { figure, sections, details } = report;
  const words = wordsOf(model, report);
  const { headline, answer, caveat, facts, highlights } = words;
  const blocks: Block[] = [{ kind: "text", text: answer, lead: true }];
  if (facts.length > 0) blocks.push({ kind: "facts", facts: highlights ?? facts });
  if (caveat) blocks.push({ kind: "text", text: caveat });
  if (figure) {
    blocks.push(figureBlock((size) => figure({ ...options, ...size, title: "", subtitle: "" })));
  }
  for (const section of sections?.(true) ?? []) {
    blocks.push({ kind: "heading", text: section.title }, ...section.blocks);
  }
  blocks.push(
    ...(details?.() ?? []),
    { kind: "heading", text: "What is left out" },
    { kind: "list", items: omissions(model) },
    { kind: "heading", text: "What this assumes" },
    { kind: "list", items: words.assumptions },
    { kind: "heading", text: "Terms" },
    { kind: "list", items: glossary(model) },
  );
  if (highlights) blocks.push({ kind: "facts", facts });
  if (options.command) {
    blocks.push({ kind: "heading", text: "To repeat it" }, { kind: "code", text: options.command });
    blocks.push(...nextCommand(outcome));
  }
  return renderPage({ title: headline, subtitle: describeModel(model), blocks });
}
