// What the accounts of a selection, a defence and a hedge have in common.
import type { Proof } from "@bilin/engine";
import type { NamedSystem } from "@bilin/model";
import { digitsApart, formatNumber, listSome, plural, pluralOf } from "../format.js";
import { sentences } from "./account.js";
import type { Column } from "./blocks.js";
import { channelNoun, describeBudget } from "./nouns.js";
import { gaugeOf, reading } from "./units.js";

export const interruptions = {
  "time-limit": "The search stopped at its time limit, and this is the best that it had found.",
  aborted: "The search was interrupted, and this is the best that it had found.",
};

/** A proof of less than this share is worth a longer search. */
const GOOD_PROOF = 0.99;

/** "Protect 5 of 30 edges", with its `purpose`, and the cost where there are prices. */
export function choiceHeadline(
  model: NamedSystem,
  { picks, offered, cost, budget }: Record<"picks" | "offered" | "cost" | "budget", number>,
  purpose?: string,
): string {
  if (picks === 0) return sentences("Protect nothing", purpose);
  const choice = sentences(
    `Protect ${formatNumber(picks)} of ${plural(offered, channelNoun(model))}`,
    purpose,
  );
  if (!model.hasCosts) return choice;
  return `${choice}, for ${formatNumber(cost, 12)} of a budget of ${formatNumber(budget, 12)}`;
}

/** The first few picks in a sentence. */
export function decisionSentence(
  model: NamedSystem,
  budget: number,
  names: readonly string[],
): string {
  const isByNode = model.settings.by === "node" && names.length > 0;
  const noun = names.length > 1 ? pluralOf(channelNoun(model)) : channelNoun(model);
  const choice = sentences(isByNode && noun, listSome(names) || "nothing");
  return `With ${describeBudget(model, budget)}, protect ${choice}.`;
}

/** The gauge after each step. `values` are in H2², and `start` is the one before the first. */
export function gaugeColumn(
  model: NamedSystem,
  header: string,
  start: number,
  values: readonly number[],
  mostDigits = 15,
): Column | false {
  const gauge = gaugeOf(model);
  const sizes = values.map((value) => reading(gauge, value));
  const ends = [reading(gauge, start), sizes.at(-1) ?? NaN];
  const digits = Math.min(mostDigits, digitsApart(ends) + 1, digitsApart([ends[0], ...sizes]));
  const cells = sizes.map((value) => ({ value, digits }));
  // A plain "MW" beside it is a flow.
  const unit = gauge.unit === "MW" ? "±MW" : gauge.unit;
  return !sizes.every(Number.isNaN) && { header: `${unit || "H2"} ${header}`, cells };
}

/** Where the proof is weak, what to do about it. */
export function searchAdvice(proof: Proof, method: string): string | undefined {
  const isGood = proof.kind === "optimal" || (proof.kind === "share" && proof.share >= GOOD_PROOF);
  if (isGood || method === "exact") return undefined;
  return "--method exact --time-limit 60 searches further.";
}
