// An answer on one screen, or in full with --details.
import type { ModelAnswer } from "@bilin/engine";
import type { NamedSystem } from "@bilin/model";
import { asFlags } from "@bilin/model/text";
import {
  backgroundSections,
  cellText,
  formatNumber,
  noiseCaveat,
  outageStatement,
  sentences,
  settingsSummary,
  type Account,
  type AccountOptions,
  type Section,
} from "@bilin/report/internal/words";
import type { Job } from "../job.js";
import { printed } from "../model.js";
import { blockText, narrowed } from "./blocks.js";
import { paragraph } from "./format.js";

export const SCREEN_LINES = 30;
/** A table keeps this many rows, however narrow the terminal is. */
const FEWEST_ROWS = 5;
/** With --details, a ranking has at most this many rows, unless --rows asks for more. */
const MOST_DETAILED_ROWS = 1000;
/** The picks that have no row are named in at most this many characters. */
const LONGEST_REMAINDER = 130;

/** Words an answer, with at most so many rows in a ranking. */
export type Wording = (options: AccountOptions) => Account;

/** Says how many rows are left out. Where they are picks, it names them if there is room. */
function remainder({ table, rowCount }: Account, shown: number): string | false {
  const { rows = [], nameColumn } = table ?? {};
  const count = (rowCount ?? rows.length) - shown;
  if (count <= 0) return false;
  const more = `… and ${formatNumber(count)} more`;
  if (rowCount !== undefined) return `${more}: see --rows, --details or --out.`;
  const names = rows.slice(shown).map((row) => cellText(row[nameColumn ?? 0]));
  const named = names.join(", ");
  return named.length <= LONGEST_REMAINDER ? `${more}: ${named}.` : `${more}: see --details.`;
}

function lines(...paragraphs: readonly (string | false | undefined)[]): string {
  return paragraphs
    .filter(Boolean)
    .map((text) => paragraph(text))
    .join("\n");
}

/** What was read and assumed. */
export function modelText(model: NamedSystem, load?: number, remark?: string): string {
  const caveat = noiseCaveat(model, load);
  return lines(
    caveat && `${caveat} Set your own with --noise.`,
    outageStatement(model),
    sentences(settingsSummary(model), remark),
  );
}

function summaryOf(model: NamedSystem, account: Account, rows: number, isFull: boolean): string[] {
  const { headline, table, legend, needsLegend, findings, advice, load, ignoresNoise } = account;
  const remark = sentences(
    account.settingsOf && `These are the settings of ${account.settingsOf}.`,
    !isFull && "--details gives the rest.",
  );
  const first = table && { ...table, rows: table.rows.slice(0, rows) };
  const shown = first && !isFull ? narrowed(first) : first;
  const more = shown && remainder(account, shown.rows.length);
  const below = lines(more, table && (isFull || needsLegend) && legend);
  return [
    paragraph(`${headline}${table ? ":" : "."}`),
    shown ? [blockText(shown), below].filter(Boolean).join("\n") : "",
    lines(...findings.slice(0, -1), sentences(findings.at(-1), advice)),
    ignoresNoise
      ? lines(sentences(settingsSummary(model), remark))
      : modelText(model, load, remark),
  ].filter(Boolean);
}

/** The summary, with as many of the table's rows as fit. */
function screenOf(model: NamedSystem, wording: Wording): string[] {
  let rows = SCREEN_LINES;
  for (;;) {
    const account = wording({ rows, spell: asFlags });
    const summary = summaryOf(model, account, rows, false);
    const excess = summary.join("\n\n").split("\n").length - SCREEN_LINES;
    if (excess <= 0 || rows === FEWEST_ROWS) return summary;
    rows = Math.max(FEWEST_ROWS, Math.min(rows, account.table?.rows.length ?? 0) - excess);
  }
}

function sectionText({ title, blocks }: Section): string[] {
  return [
    `${paragraph(title)}\n${"-".repeat(Math.min(title.length, 100))}`,
    ...blocks.map(blockText),
  ];
}

function detailsOf(
  model: NamedSystem,
  { details = [], facts = [] }: Account,
  route: string,
): string[] {
  const solved = [...facts, { label: "Solved by", value: `the ${route} route` }];
  const figures: Section = { title: "The figures", blocks: [{ kind: "facts", facts: solved }] };
  return [...details, figures, ...backgroundSections(model, { spell: asFlags })].flatMap(
    sectionText,
  );
}

/** Prints an answer: as JSON, on one screen, or in full. With `rows`, its table has that many. */
export function printAnswer(
  job: Job,
  { model, answer }: { model: NamedSystem; answer: Pick<ModelAnswer, "notes" | "route"> },
  wording: Wording,
  rows?: number,
): void {
  const text = (): string[] => {
    const isFull = job.wantsDetails;
    if (!isFull && rows === undefined) return screenOf(model, wording);
    const account = wording({ rows: rows ?? MOST_DETAILED_ROWS, spell: asFlags });
    const summary = summaryOf(model, account, rows ?? Infinity, isFull);
    return isFull ? [...summary, ...detailsOf(model, account, answer.route)] : summary;
  };
  job.print({ json: () => printed(answer), text });
}
