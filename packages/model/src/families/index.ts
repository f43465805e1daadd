import { InputError } from "@bilin/lyapunov";
import { linkedComponents } from "../components.js";
import type { Network } from "../network.js";
import { drifts, type Drift, type ModelSettings } from "../settings/table.js";
import { adjacency } from "./adjacency.js";
import { consensus } from "./consensus.js";
import type { Family } from "./family.js";
import { leaky } from "./leaky.js";
import { swing } from "./swing.js";

export const families: Readonly<Record<Drift, Family>> = { consensus, leaky, adjacency, swing };

function defaultDrift(network: Network): Drift {
  const isPlain = network.edges.every(({ directed, weight }) => !directed && weight >= 0);
  return isPlain && linkedComponents(network) === 1 ? "consensus" : "leaky";
}

/** The drift in force. Throws `InputError` at a setting that belongs to another. */
export function chooseDrift(network: Network, settings: ModelSettings): Drift {
  const drift = settings.drift ?? defaultDrift(network);
  for (const other of drifts.filter((name) => name !== drift)) {
    const stray = families[other].ownSettings?.find((name) => settings[name] !== undefined);
    if (!stray) continue;
    throw new InputError(
      "bad-setting",
      `\`${stray}\` belongs to the ${other} drift, and the drift here is ${drift}. ` +
        `Add \`drift: ${other}\`, or leave it out.`,
    );
  }
  return drift;
}
