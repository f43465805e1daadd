// What the four kinds of answer have in common: things to protect, and edges under attack.
import type { Channel } from "@bilin/model";
import type { Parts } from "./messages.js";

type Selection = Parts["selection"];

/** What to protect, as purchases of the page's own model. */
export function purchasesOf({ model, decision: { result } }: Selection): Channel[] {
  if (result.kind === "selected" || result.kind === "defended") {
    return result.protected.map((pick) => model.channels[pick]);
  }
  if (result.kind !== "hedged") return [];
  // A scenario may be another network, and a purchase that only it offers is not in the picture.
  const byLabel = new Map(model.channels.map((channel) => [channel.label, channel]));
  return result.picks.flatMap(({ label }) => byLabel.get(label) ?? []);
}

/** The strongest attack that was found, on the defence if there is one. */
export function attackOf({ decision: { result } }: Selection): Channel[] {
  if (result.kind !== "attacked" && result.kind !== "defended") return [];
  const { steps } = result.kind === "attacked" ? result : result.after;
  return steps.map(({ target }) => result.targets[target]);
}

/** Whether the answer has edges to list in a table. */
export function hasChoice({ decision: { result } }: Selection): boolean {
  return ["selected", "attacked", "defended", "hedged"].includes(result.kind);
}

export function toneOf({ decision: { result } }: Selection): "proven" | "unstable" | "" {
  if (result.kind === "attacked" && !result.after.stable) return "unstable";
  if (result.kind === "defended" && !result.after.evaluation.stable) return "unstable";
  if (!("optimal" in result)) return "unstable";
  return result.optimal ? "proven" : "";
}

/** A larger budget that would make the system stable, where this one does not. */
export function neededBudget({ decision: { result } }: Selection): number | undefined {
  if (result.kind === "defended") return result.needed;
  const shortfall = result.kind === "unhedged" ? result.cause : result;
  if (shortfall.kind !== "unstable" || shortfall.needed.budget <= shortfall.budget)
    return undefined;
  return shortfall.needed.budget;
}
