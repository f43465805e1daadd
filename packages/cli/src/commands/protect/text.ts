import type { Protection } from "@bilin/engine";
import type { Model } from "@bilin/graph";
import type { Reached, Selection, Step } from "@bilin/optimizers";
import {
  aligned,
  counted,
  digitsToTell,
  figure,
  paragraph,
  percent,
  percentAtLeast,
} from "../../text/format.js";
import { h2Meaning, loadFigure, modelText, purchaseNoun, soundDigits } from "../../text/model.js";
import { table } from "../../text/table.js";
import { defenceText } from "./defence-text.js";
import { purchaseColumns } from "./purchase-columns.js";

/** What the noise adds to H2² before protection, the part that cannot be bought off included. */
function excessOf({ noiseFree }: Model, { before, floor }: Selection): number {
  return before.excess + (floor - noiseFree);
}

/** The millihertz in one unit of the H2 norm, where the damage is a grid's frequency. */
function unitOf({ after }: Protection): number | undefined {
  return after.mHz && after.h2 ? after.mHz / after.h2 : undefined;
}

function heading(model: Model, selection: Selection | Reached): string {
  const { steps, method, cost } = selection;
  const budget = figure(selection.budget, 12);
  const spending = model.hasCosts ? `cost ${figure(cost, 12)} of ${budget}` : `budget ${budget}`;
  const edges = counted(steps.length, purchaseNoun(model));
  const choice =
    steps.length === 0
      ? `Nothing is protected (${spending}, method ${method}).`
      : `Protect ${edges} (${spending}, method ${method}):`;
  if (!("target" in selection)) return paragraph(choice);
  const goal = selection.target === "stable" ? "stability" : `an H2 norm of ${selection.target}`;
  const proof = selection.least ? "and no smaller one can" : "and a smaller one is not ruled out";
  return paragraph(`A budget of ${budget} reaches ${goal}, ${proof}.`, choice);
}

function isEstimated(step: Step): boolean {
  return step.estimatedGain !== undefined;
}

function estimateNote({ steps }: Selection): string | false {
  const first = steps.findIndex(isEstimated);
  const which = first === 0 ? "each step" : `the steps from ${first + 1} on`;
  return first >= 0 && `The figures of ${which} are estimates. Those before and after are exact.`;
}

function gainCell({ gain, value }: Step, digits: number): string {
  if (value === Infinity) return "";
  return gain === Infinity ? "stabilizes" : figure(gain, Math.min(digits, 4));
}

function stepTable(model: Model, selection: Selection, answer: Protection, digits: number): string {
  const { before } = selection;
  const steps = selection.steps.map((step) => ({
    ...step,
    gain: step.estimatedGain ?? step.gain,
    value: step.estimatedValue ?? step.value,
  }));
  const about = steps.some(isEstimated) ? " (estimated)" : "";
  const excess = excessOf(model, selection);
  const unit = unitOf(answer);
  return table<Step>(steps, [
    { title: "#", cell: (_, index) => String(index + 1) },
    ...purchaseColumns(model, selection.protected, answer.protected),
    model.hasCosts && { title: "cost", cell: ({ cost }) => figure(cost, 6) },
    !unit && { title: `H2² falls by${about}`, cell: (step) => gainCell(step, digits) },
    before.stable &&
      excess > 0 && { title: "of the excess", cell: ({ gain }) => percent(gain / excess) },
    {
      title: `${unit ? "mHz" : "H2"} after${about}`,
      cell: ({ value }) =>
        value === Infinity ? "unstable" : aligned(Math.sqrt(value) * (unit ?? 1), digits),
    },
    !before.stable && {
      title: "load after",
      cell: ({ load }) => (load === undefined ? "" : loadFigure(load)),
    },
  ]);
}

function outcomeTable(
  model: Model,
  selection: Selection,
  answer: Protection,
  digits: number,
): string {
  const { before, after, floor } = selection;
  const unit = unitOf(answer);
  const rows = [
    { name: "Before", ...before },
    { name: "After", ...after },
    ...(floor > model.noiseFree ? [{ name: "All protected", value: floor, load: undefined }] : []),
    { name: "Noise-free floor", value: model.noiseFree, load: 0 },
  ];
  const shown = (value: number): string =>
    value === Infinity ? "unstable" : aligned(value, digits);
  return table(rows, [
    { title: "", align: "left", cell: ({ name }) => name },
    unit !== undefined && { title: "mHz", cell: ({ value }) => shown(Math.sqrt(value) * unit) },
    { title: "H2 norm", cell: ({ value }) => shown(Math.sqrt(value)) },
    { title: "H2²", cell: ({ value }) => shown(value) },
    {
      title: model.network?.grid ? "noise load" : "load",
      cell: ({ load }) => (load === undefined ? "" : loadFigure(load)),
    },
  ]);
}

function effect(model: Model, selection: Selection): string {
  const { before, after } = selection;
  if (!before.stable) return "This makes the system stable.";
  if (!(before.excess > 0)) return "The noise adds nothing here, so there is nothing to gain.";
  const share = Math.max(0, (before.excess - after.excess) / excessOf(model, selection));
  return `This removes ${percent(share)} of the excess, the part of H2² that the noise adds to the floor.`;
}

function certificate({ optimal, certifiedShare, lowerBound, after, method }: Selection): string {
  if (optimal) return "It is proven optimal: no choice within the budget does better.";
  const bound = figure(Math.sqrt(lowerBound), digitsToTell(after.value, lowerBound));
  const quality =
    certifiedShare === null
      ? `H2² is proven to be at most ${figure(after.value / lowerBound, digitsToTell(after.value, lowerBound))} times the least possible`
      : `It is proven to reach at least ${percentAtLeast(certifiedShare)} of the best possible reduction`;
  const more = method === "exact" ? "" : " --method exact --time-limit 60 searches further.";
  return `${quality}: no choice within the budget has an H2 norm below ${bound}.${more}`;
}

const interruptions = {
  "time-limit": "The search stopped at its time limit, and this is the best that it had found.",
  aborted: "The search was interrupted, and this is the best that it had found.",
};

export function selectionText(
  model: Model,
  selection: Selection | Reached,
  answer: Protection,
): (string | false)[] {
  const { before, after, floor, steps, interrupted } = selection;
  const isChanged = before.stable && before.value > after.value;
  const wanted = digitsToTell(after.value, isChanged ? before.value : floor) + 1;
  const digits = soundDigits(wanted, before, after);
  // The size of a search tree would be taken for a count of the network's nodes.
  const details = Object.entries(selection.details)
    .filter(([name]) => name !== "nodes")
    .map(([name, value]) => `${name} ${typeof value === "number" ? figure(value, digits) : value}`);
  return [
    modelText(model),
    heading(model, selection),
    steps.length > 0 && stepTable(model, selection, answer, digits),
    outcomeTable(model, selection, answer, digits),
    paragraph(
      effect(model, selection),
      estimateNote(selection),
      interrupted && interruptions[interrupted],
      certificate(selection),
      details.length > 0 && `The method reports: ${details.join(", ")}.`,
    ),
    ...defenceText(model, selection.protected, answer),
    paragraph(
      h2Meaning,
      unitOf(answer) !== undefined &&
        "The mHz are the root mean square deviation of the machines' frequency.",
      `Solved by the ${answer.route} route.`,
    ),
  ];
}
