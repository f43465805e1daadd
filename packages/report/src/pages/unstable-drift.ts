import { unstableDriftMessage, type NamedSystem } from "@bilin/model";
import { networkFigure } from "../figures/network/figure.js";
import { formatNumber } from "../format.js";
import { inPlainWords } from "./option-words.js";
import type { Report } from "./outcome.js";

/** For a system that no budget makes stable. With a `remainingLoad`, the cause is noise that protection leaves. */
export function unstableDriftReport(model: NamedSystem, remainingLoad?: number): Report {
  const figure: Report["figure"] = model.network && ((options) => networkFigure(model, options));
  if (remainingLoad === undefined) {
    const answer = inPlainWords(unstableDriftMessage(model));
    return { headline: "Unstable even without noise", answer, figure };
  }
  return {
    headline: "Unstable even with everything protected",
    answer: `The noise that protection leaves has a load of ${formatNumber(remainingLoad)} by itself, and stability needs less than 1. Only protection that removes more of the noise can help.`,
    figure,
  };
}
