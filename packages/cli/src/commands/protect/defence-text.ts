// Whether a choice survives other assumptions, and why it was made.
import type { Protection, Robustness } from "@bilin/engine";
import type { Model } from "@bilin/model";
import { changeAsFlags } from "@bilin/model/text";
import { counted, figure, listed, paragraph, percent, percentAtLeast } from "../../text/format.js";
import { purchaseNoun } from "../../text/model.js";
import { table } from "../../text/table.js";

/** From this share of the best reduction, a choice counts as surviving a change. */
const SURVIVING_SHARE = 0.9;

function verdict({ change, share, kept }: Robustness, picks: number): string {
  if (share !== null && share >= SURVIVING_SHARE) {
    return `The choice survives what was assumed: it reaches at least ${percentAtLeast(share)} of the best reduction under each change below.`;
  }
  const flags = changeAsFlags(change);
  const [flag] = flags.split(" ");
  const outcome =
    share === null
      ? "the system is unstable before protection"
      : `this choice is proven to reach only ${percentAtLeast(share)} of the best reduction`;
  return (
    `The assumption that matters most is ${flag}. With ${flags}, ${outcome}, and ` +
    `${kept} of its ${counted(picks, "pick")} would stay. Give ${flag} to settle it.`
  );
}

function robustnessText({ robustness = [], protected: picks }: Protection): string[] {
  if (robustness.length === 0) return [];
  return [
    paragraph(verdict(robustness[0], picks.length)),
    table(robustness, [
      { title: "if instead", align: "left", cell: ({ change }) => changeAsFlags(change) },
      {
        title: "of the best, at least",
        cell: ({ share }) => (share === null ? "unstable" : percentAtLeast(share)),
      },
      { title: "picks kept", cell: ({ kept }) => `${kept} of ${picks.length}` },
    ]),
  ];
}

function reasonsText(model: Model, channels: readonly number[], answer: Protection): string[] {
  const picks = answer.protected;
  const hasReasons = picks.some(({ why }) => why);
  const hasMarks = picks.some(({ robust }) => robust !== undefined);
  if (!hasReasons && !hasMarks) return [];
  const factors = hasReasons ? (["noise", "motion", "reach", "overlap"] as const) : [];
  const explanation =
    "Why these: each gain is the noise, times the motion that the noise multiplies, times the " +
    "reach of a push there to what is observed, less the overlap with the picks before it.";
  return [
    ...(hasReasons ? [paragraph(explanation)] : []),
    table(picks, [
      { title: "#", cell: (_, row) => String(row + 1) },
      {
        title: purchaseNoun(model),
        align: "left",
        cell: (_, row) => model.channels[channels[row]].label,
      },
      ...factors.map((factor) => ({
        title: factor,
        cell: ({ why }: (typeof picks)[number]) => (why ? figure(why[factor], 3) : ""),
      })),
      hasMarks && { title: "always chosen", cell: ({ robust }) => (robust ? "yes" : "no") },
    ]),
  ];
}

function othersText({ beneficiaries = [], runnerUp }: Protection): string[] {
  const names = beneficiaries.map(
    ({ node, label = node, bus, share }) => `${bus?.name ?? label} (${percent(share)})`,
  );
  if (names.length === 0 && !runnerUp) return [];
  return [
    paragraph(
      names.length > 0 && `The variance falls most at ${listed(names)}.`,
      runnerUp &&
        `Next in line is ${runnerUp.label}, which would lower H2² by ${figure(runnerUp.gain)}.`,
    ),
  ];
}

export function defenceText(
  model: Model,
  channels: readonly number[],
  answer: Protection,
): string[] {
  return [
    ...robustnessText(answer),
    ...reasonsText(model, channels, answer),
    ...othersText(answer),
  ];
}
