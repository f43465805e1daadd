// The settings in force, in words.
import type { Base } from "./base.js";
import { constantOf } from "./columns.js";
import { settingRows, type ModelSettings, type SettingName } from "./settings/table.js";
import { columnIn, type Quantity } from "./settings/times.js";
import { listedColumns } from "./settings/uses.js";
import { counted, quote, quoteSome } from "./text.js";
import type { Statement } from "./types.js";

const profileWords = {
  uniform: "equal noise on each edge",
  weight: "noise in proportion to weight",
  column: "noise from the file's column",
  loss: undefined,
};

const measureWords = {
  state: "damage measured by the nodes' values",
  spread: "damage measured by the spread about the mean",
  flow: "damage measured by the flows on the edges",
  frequency: "damage measured by frequency",
};

function listed(names: readonly string[]): string {
  if (names.length <= 1) return names.join("");
  if (names.length > 6) return `${names.slice(0, 6).join(", ")} and ${names.length - 6} more`;
  return `${names.slice(0, -1).join(", ")} and ${names.at(-1)}`;
}

function decayWords(decay: number | "nodes"): string {
  return decay === "nodes" ? "each node's own decay" : `decay ${decay}`;
}

function injectionWords(injection: string | readonly string[], isGiven: boolean): string {
  if (!isGiven) return "the grid's own dispatch";
  const columns = listedColumns(injection);
  if (columns.length === 1 && columns[0] === "none") return "no injection";
  return `${counted(columns.length, "operating point")} from ${quoteSome(columns)}`;
}

function timeWords(name: string, value: string | number = "", quantity: Quantity = "time"): string {
  return columnIn(value, quantity)
    ? `${name} from ${quote(String(value))}`
    : `${name} ${String(value).trim()}`;
}

/** The settings whose words take more than their label and value. Undefined leaves one unsaid. */
function ownWords(base: Base, settings: ModelSettings): Partial<Record<SettingName, string>> {
  const { input, states, offers } = base;
  const { drift, decay, coupling, noiseProfile, measure, injection } = base.choices;
  const { by, cost } = settings;
  const edge = input.kind === "network" ? "edge" : "channel";
  const total = input.kind === "network" ? input.edges.length : input.system.channels.length;
  const edgesIn = (noises: typeof offers.noises): number =>
    noises.reduce((sum, { channel }) => sum + channel.edges.length, 0);
  const vulnerable = edgesIn(offers.noises);
  const shielded = edgesIn(offers.noises.filter(({ isProtected }) => isProtected));
  const forSale = new Set(offers.bundles?.flatMap(({ edges }) => edges));
  const where = (verb: string, chosen?: readonly number[]): string =>
    chosen ? `${verb} at ${listed(chosen.map((node) => states[node]))}` : `every node ${verb}`;
  const point = settings.injection ?? injection;
  return {
    drift: `${drift} drift`,
    decay: decay === undefined ? undefined : decayWords(decay),
    coupling: coupling && `${coupling} coupling`,
    mtbf: timeWords("time between failures", settings.mtbf),
    failureRate: timeWords("failure rate", settings.failureRate, "rate"),
    mttr: timeWords("repair time", settings.mttr),
    noiseProfile: noiseProfile && profileWords[noiseProfile],
    measure: measure && measureWords[measure],
    injection: point && injectionWords(point, settings.injection !== undefined),
    disturb: where("disturbed", base.choices.disturbed),
    observe: where("observed", base.choices.observed),
    vulnerable: `${vulnerable < total ? counted(vulnerable, edge) : `every ${edge}`} vulnerable`,
    protect: shielded > 0 ? `${counted(shielded, edge)} protected already` : undefined,
    candidates: `${counted(forSale.size, edge)} for sale`,
    reactance: `transient reactance ${settings.reactance}`,
    slack: `imbalance taken up by the ${settings.slack === "loads" ? "loads" : "reference bus"}`,
    frequency: `nominal frequency ${settings.frequency} Hz`,
    by: `protection bought by ${by === "edge" || by === "node" ? by : quote(by ?? "")}`,
    cost: cost === "none" ? "each purchase counts 1" : `prices from ${quote(cost ?? "")}`,
    // The noise scale has a sentence of its own, and the notes say what part was kept.
    ...{ noise: undefined, load: undefined },
    ...{ unweighted: undefined, largestComponent: undefined, top: undefined },
  };
}

function plainWords(label: string, value: unknown, isGiven: boolean): string {
  const name = label.toLowerCase();
  if (value === true) return name;
  if (value === "grid" && !isGiven) return `${name} from the grid's data`;
  if (value === "halved" || value === "doubled") return `${name} ${value}`;
  const constant = constantOf(value as number | string);
  return constant === undefined ? `${name} from ${quote(String(value))}` : `${name} ${constant}`;
}

/** In the order in which a reader would ask: the dynamics first. */
const groupOrder = ["dynamics", "damage", "noise", "purchases", "part"];

export function statementsOf(base: Base, settings: ModelSettings): Statement[] {
  const words = ownWords(base, settings);
  const choices: Partial<Record<SettingName, unknown>> = base.choices;
  const rows = settingRows.toSorted(
    ([, a], [, b]) => groupOrder.indexOf(a.group) - groupOrder.indexOf(b.group),
  );
  return rows.flatMap(([setting, { label }]) => {
    const isGiven = (settings[setting] ?? false) !== false;
    if (!isGiven && !base.relevant.includes(setting)) return [];
    const value = settings[setting] ?? choices[setting];
    const text = setting in words ? words[setting] : plainWords(label, value, isGiven);
    return text === undefined ? [] : [{ setting, text, isDefault: !isGiven }];
  });
}
