// Words about a model that every front end needs.
import { families } from "./families/index.js";
import type { NamedSystem } from "./types.js";

/** What one purchase protects. */
export function channelNoun({
  network,
  settings: { by = "edge" },
}: Pick<NamedSystem, "network" | "settings">): "edge" | "node" | "group" | "channel" {
  if (!network) return "channel";
  return by === "edge" || by === "node" ? by : "group";
}

function driftRemedy({ settings: { drift, period }, system }: NamedSystem): string {
  if (period !== undefined) return "Shorten `period`, so that a step does not overshoot.";
  if (drift) return families[drift].unstableRemedy;
  const place =
    system.time === "discrete" ? "lies inside the unit circle" : "has a negative real part";
  return `Change N0 so that every eigenvalue ${place}.`;
}

/** Why no protection can help a model whose drift is unstable, and what would. */
export function unstableDriftMessage(model: NamedSystem): string {
  const finding = "The drift is unstable even without noise, so no protection can help.";
  return `${finding} ${driftRemedy(model)}`;
}
