import type { NamedSystem } from "@bilin/graph";
import { networkFigure } from "../figures/network/figure.js";
import type { Report } from "./outcome.js";

export function unstableDriftReport(model: NamedSystem): Report {
  const remedy = model.network
    ? "Raise the decay, or choose the leaky drift."
    : "Check the matrix N0.";
  return {
    headline: "Unstable even without noise",
    answer: `The system's own dynamics do not decay, so no protection can make it stable. ${remedy}`,
    figure: model.network && ((options) => networkFigure(model, options)),
  };
}
