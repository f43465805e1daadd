// How sure a choice is: the search, the arithmetic and the model.
import type { Defence, Proof, Robustness, Verdict } from "@bilin/engine";
import {
  byImportance,
  digitsThatHold,
  outcomeOf,
  SURVIVING_SHARE,
} from "@bilin/engine/internal/verdicts";
import type { NamedSystem } from "@bilin/model";
import { changeAsFlags } from "@bilin/model/text";
import type { Selection } from "@bilin/optimizers";
import { digitsApart, formatGuarantee, formatNumber, plural } from "../../format.js";
import { sentences, type Section } from "../account.js";
import { tableOf, textBlock, type Block, type Cell } from "../blocks.js";
import { changeInWords } from "../changes.js";
import { capitalized } from "../nouns.js";
import { formatAtLeast, formatAtMost } from "../numbers.js";
import { gaugeOf, reading } from "../units.js";

/** "at least 97.3%", or "100%". */
export function provenShare(share: number): string {
  const percent = formatGuarantee(share);
  return percent === "100%" ? percent : `at least ${percent}`;
}

function formatRatio(ratio: number): string {
  return formatAtMost(ratio, digitsApart([ratio, 1]));
}

/** How close to the best a choice provably is. */
export function proofSentence(proof: Proof, subject = "it"): string {
  switch (proof.kind) {
    case "optimal":
      return `Under this model ${subject} is proven optimal: no choice within the budget does better.`;
    case "share":
      return `Under this model ${subject} is proven to reach ${provenShare(proof.share)} of the best possible reduction.`;
    case "ratio":
      return `Under this model ${subject} is proven to leave at most ${formatRatio(proof.ratio)} times the least possible damage.`;
    case "none":
      return `Nothing is proven about how close to the best ${subject} is.`;
  }
}

/** What becomes of the picks under a change. Completes "If …, ". */
function fate(row: Robustness, picks: number): string {
  const { share, ratio, kept } = row;
  const outcome = outcomeOf(row, picks);
  if (outcome === "over-budget")
    return "no choice within this budget was found to make the system stable";
  const staying = `${kept} of the ${plural(picks, "pick")} would stay`;
  if (outcome === "unstable") return `it leaves the system unstable, and ${staying}`;
  if (share !== null) {
    return `it is sure of only ${formatGuarantee(share)} of the best reduction, and ${staying}`;
  }
  return ratio
    ? `its damage may be up to ${formatRatio(ratio)} times the least, and ${staying}`
    : staying;
}

/** Whether the choice holds, and else the assumption that matters most. Empty if none was tested. */
export function assumptionSentence(
  model: NamedSystem,
  { choice, assumption }: Pick<Verdict, "choice" | "assumption">,
  picks: number,
): string {
  if (!assumption) return "";
  if (choice === "holds") {
    const { share } = assumption;
    const least = share === null ? "" : `, with ${provenShare(share)} of the best reduction`;
    return `The choice holds up under every other assumption that was tried${least}.`;
  }
  const { topic, instead } = changeInWords(model, assumption.change);
  const verb = choice === "depends" ? "depends" : "may depend";
  return `The choice ${verb} on ${topic}, which was assumed. If ${instead}, ${fate(assumption, picks)}.`;
}

/** What to do on the command line about the assumption that matters most. */
export function assumptionAdvice({ choice, assumption }: Verdict): string | undefined {
  if (!assumption || choice === "holds") return undefined;
  const flags = changeAsFlags(assumption.change);
  if (assumption.outcome === "over-budget") {
    return `Give ${flags} and --reach stable to find the budget under that assumption.`;
  }
  return `Add ${flags} to choose under that assumption, or let \`bilin hedge\` find one choice for all.`;
}

function resultCell(row: Robustness, picks: number): Cell {
  const { share, ratio } = row;
  const outcome = outcomeOf(row, picks);
  const tone = outcome === "holds" ? "good" : "bad";
  if (share !== null) return { text: provenShare(share), tone };
  if (ratio) return { text: `stable, at most ${formatRatio(ratio)} times the least`, tone };
  if (outcome === "over-budget") return { text: "none found stable", tone };
  return { text: outcome === "unstable" ? "unstable" : "not proven", tone };
}

function robustnessBlocks(model: NamedSystem, picks: number, { robustness }: Defence): Block[] {
  if (!robustness) return [textBlock("This choice was not tested under other assumptions.")];
  if (robustness.length === 0)
    return [textBlock("No default had an alternative that fits this input.")];
  const rows = byImportance(robustness, picks);
  const cells = (cell: (row: Robustness) => Cell): Cell[] => rows.map(cell);
  return [
    textBlock(
      "Each row changes one assumption, and compares this choice with the best one under that change. " +
        `It holds up if it is proven to reach ${formatGuarantee(SURVIVING_SHARE)} of the best reduction.`,
    ),
    tableOf([
      {
        header: "If instead",
        cells: cells(({ change }) => capitalized(changeInWords(model, change).instead)),
        role: "name",
      },
      { header: "Flags", cells: cells(({ change }) => changeAsFlags(change)), role: "minor" },
      { header: "Of the best", cells: cells((row) => resultCell(row, picks)) },
      { header: "Picks kept", cells: cells(({ kept }) => `${kept} of ${picks}`) },
    ]),
  ];
}

function describeSearch(model: NamedSystem, selection: Selection): string {
  const { method, optimal, lowerBound, after, details } = selection;
  const gauge = gaugeOf(model);
  const [bound, reached] = [lowerBound, after.value].map((value) => reading(gauge, value));
  const least = formatAtLeast(bound, digitsApart([bound, reached]));
  const limit = gauge.unit ? `gets below ${least} ${gauge.unit}` : `has an H2 norm below ${least}`;
  // The size of a search tree would be taken for a count of the network's nodes.
  const reported = Object.entries(details)
    .filter(([name]) => name !== "nodes")
    .map(
      ([name, value]) => `${name} ${typeof value === "number" ? formatNumber(value, 6) : value}`,
    );
  return sentences(
    `The method ${method} made the choice.`,
    !optimal && lowerBound > 0 && `No choice within the budget ${limit}.`,
    reported.length > 0 && `The method reports: ${reported.join(", ")}.`,
  );
}

function describeAccuracy({ before, after }: Selection): string | false {
  const error = Math.max(before.relativeError, after.relativeError);
  if (Number.isNaN(error)) return false;
  const digits = digitsThatHold(error);
  if (digits < 1) return "The equations are so badly conditioned that no digit is sure.";
  return `The damage is solved for, not simulated, and we estimate that it is right to ${plural(digits, "digit")}.`;
}

export function confidenceSection(
  model: NamedSystem,
  selection: Selection,
  defence: Defence,
): Section {
  return {
    title: "How sure we are",
    blocks: [
      textBlock(sentences(describeSearch(model, selection), describeAccuracy(selection))),
      ...robustnessBlocks(model, selection.protected.length, defence),
    ],
  };
}
