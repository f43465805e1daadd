import { columnsOf } from "./columns.js";
import type { Network } from "./network.js";
import type { ModelSettings } from "./settings/table.js";
import { asksForOutages, namedColumns } from "./settings/uses.js";
import { quote } from "./text.js";

const lossName = /(^|[^a-z])(packet.?)?(loss|lost|drop|dropped|plr)(.?rate)?($|[^a-z])/i;

const outageName = /mtbf|mttf|mttr|(fail(ure)?s?|out(age)?s?).?(rate|per)/i;

function outageHints(network: Network, settings: ModelSettings): string[] {
  if (asksForOutages(settings)) {
    const note =
      "`coupling` says how noise acts, and changes nothing under outages: a link that fails leaves the drift.";
    return settings.coupling ? [note] : [];
  }
  if (settings.period !== undefined) return [];
  const column = columnsOf(network, "edge").find((name) => outageName.test(name));
  if (column === undefined) return [];
  return [
    `The column ${quote(column)} looks like failure data, and is not used as such. For links that ` +
      "fail and are repaired, add `mtbf` or `failureRate`, and `mttr`.",
  ];
}

/** A line for each kind of data in the file that points to a model which the settings do not use. */
export function modelHints(network: Network, settings: ModelSettings): string[] {
  return [...dynamicsHints(network, settings), ...outageHints(network, settings)];
}

function dynamicsHints(network: Network, settings: ModelSettings): string[] {
  if (network.grid) {
    if (settings.drift === "swing") return [];
    return [
      "This is a power grid, and this model has no inertia and no power flowing. " +
        "Add `drift: swing` to model the grid at its dispatch.",
    ];
  }
  if (settings.loss !== undefined || asksForOutages(settings)) return [];
  const used = namedColumns(settings);
  const column = columnsOf(network, "edge").find(
    (name) => lossName.test(name) && !used.includes(name),
  );
  if (column === undefined) return [];
  const word = /^[\w.%-]+$/.test(column) ? column : "COLUMN";
  return [
    `The column ${quote(column)} looks like a loss rate, and is not used as one. If it is the ` +
      `share of packets lost, add \`loss: ${word}\` and the sampling \`period\`.`,
  ];
}
