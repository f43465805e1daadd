import { summarizeOutages } from "@bilin/engine/internal/verdicts";
import type { Evaluation } from "@bilin/lyapunov";
import type { NamedSystem } from "@bilin/model";
import { listSome } from "../format.js";
import { failureLabel } from "./nouns.js";
import { describeLoad } from "./numbers.js";

const MOST_NAMED = 3;

/** Names the failures during which the network runs away. */
export function runawaySentence(model: NamedSystem): string {
  const { runaways } = summarizeOutages({ outages: model.outages! });
  const names = runaways.map((failures) =>
    failures.map((one) => failureLabel(model, one)).join(" with "),
  );
  return `The system is unstable: it runs away faster than repairs are made. The failures that do so are those of ${listSome([...new Set(names)], MOST_NAMED)}.`;
}

/** Says that the system is unstable, and why. */
export function unstableSentence(model: NamedSystem, evaluation: Evaluation): string {
  if (model.outages) return runawaySentence(model);
  return `The system is unstable: its load is ${describeLoad(evaluation)}.`;
}
