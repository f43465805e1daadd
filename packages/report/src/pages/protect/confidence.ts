import type { Defence, Robustness } from "@bilin/engine";
import type { Selection } from "@bilin/optimizers";
import { digitsApart, formatGuarantee, formatNumber } from "../../format.js";
import { changeInWords } from "../option-words.js";
import type { Fact, Section } from "../outcome.js";
import type { Block, Cell } from "../page.js";

/** A choice that is proven to keep this share of the best gain under a change survives it. */
const survivingShare = 0.9;

/** "at least 97.3%", or "100%". */
export function provenShare(share: number): string {
  const percent = formatGuarantee(share);
  return percent === "100%" ? percent : `at least ${percent}`;
}

/** How close to the best the choice provably is. */
export function certificate(selection: Selection): string {
  const { optimal, certifiedShare, after, lowerBound, interrupted } = selection;
  if (optimal)
    return "Under this model, no other choice within the budget does better: this is proven.";
  const stopped = interrupted ? " The search was stopped before it had finished." : "";
  if (certifiedShare === null) {
    const ratio = Math.ceil((1000 * after.value) / lowerBound) / 1000;
    return `Under this model, its damage is provably at most ${formatNumber(ratio)} times the least that the budget allows.${stopped}`;
  }
  return `Under this model, it provably gains at least ${formatGuarantee(certifiedShare)} of what the best choice within the budget would.${stopped}`;
}

/** The assumption that matters most, in a sentence or two. Empty if none was tested. */
export function robustnessVerdict(selection: Selection, { robustness = [] }: Defence): string {
  if (robustness.length === 0) return "";
  const picks = selection.protected.length;
  const isFragile = ({ share, kept }: Robustness): boolean =>
    share === null ? kept < picks : share < survivingShare;
  const fragile = robustness.find(isFragile);
  if (!fragile) {
    const shares = robustness.flatMap(({ share }) => share ?? []);
    const least =
      shares.length > 0 ? `, with ${provenShare(Math.min(...shares))} of the best gain` : "";
    return `The choice holds up under every other assumption that was tried${least}.`;
  }
  const { change, share, kept } = fragile;
  const gain =
    share === null
      ? ""
      : `, and this choice is only sure of ${formatGuarantee(share)} of the best gain`;
  return (
    `The choice depends on an assumption, so settle that first. With “${changeInWords(change)}”, ` +
    `${kept} of the ${picks} picks would stay${gain}.`
  );
}

function accuracy({ before, after }: Selection): string[] {
  const error = Math.max(before.relativeError, after.relativeError);
  if (Number.isNaN(error)) return [];
  const digits = Math.min(15, Math.floor(-Math.log10(error)));
  if (digits < 1)
    return ["The arithmetic. The equations are so badly conditioned that no digit is sure."];
  return [
    `The arithmetic. The damage before and after is solved for, not simulated. We estimate that it is right to ${digits} ${digits === 1 ? "digit" : "digits"}.`,
  ];
}

function robustnessBlocks({ protected: picks }: Selection, { robustness }: Defence): Block[] {
  if (!robustness?.length) return [];
  const shareCell = (share: number | null): Cell =>
    share === null
      ? "unstable before protection"
      : {
          text: provenShare(share),
          tone: share < survivingShare ? "bad" : "good",
        };
  const rows = robustness.map(({ change, share, kept }) => [
    changeInWords(change),
    shareCell(share),
    `${kept} of ${picks.length}`,
  ]);
  const header = ["If instead", "This choice's share of the best gain", "Picks that stay"];
  return [{ kind: "table", header, rows }];
}

/** The damage before and after, beside what limits it. */
export function damageFacts(
  { before, after, lowerBound, floor }: Selection,
  isNoiseFree: boolean,
): Fact[] {
  const digits = Math.min(
    digitsApart([before.value, after.value]) + 2,
    digitsApart([before.value, after.value, lowerBound]),
  );
  const shown = (value: number): string =>
    value < Infinity ? formatNumber(value, digits) : "unstable";
  return [
    { label: "H2² before", value: shown(before.value) },
    { label: "H2² after", value: shown(after.value) },
    { label: "Proven lower bound", value: shown(lowerBound) },
    {
      label: isNoiseFree ? "Noise-free floor" : "Floor, with everything protected",
      value: shown(floor),
    },
  ];
}

function describeTrials(selection: Selection, defence: Defence): string {
  if (!defence.robustness) return "This choice was not tested under other assumptions.";
  if (defence.robustness.length === 0) return "No default had an alternative that fits this input.";
  return `${robustnessVerdict(selection, defence)} The table changes one assumption at a time.`;
}

/** The three ways in which the answer could be wrong: the search, the arithmetic and the model. */
export function confidenceSection(selection: Selection, defence: Defence): Section {
  const items = [
    `The search, by the method ${selection.method}. ${certificate(selection)}`,
    ...accuracy(selection),
    `The model. ${describeTrials(selection, defence)}`,
  ];
  return {
    title: "How sure we are",
    blocks: [{ kind: "list", items }, ...robustnessBlocks(selection, defence)],
  };
}
