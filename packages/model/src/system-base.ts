import { InputError, scaleNoise, type Entry } from "@bilin/lyapunov";
import type { Base } from "./base.js";
import { constantOf } from "./columns.js";
import { systemLookup } from "./lookup.js";
import { pickingRows } from "./measures.js";
import type { SystemFile } from "./network.js";
import { noisesForSale, protectedAmong, type Noise } from "./purchases.js";
import { settingRows, type ModelSettings } from "./settings/table.js";
import type { Channel } from "./types.js";

function checkFit({ name }: SystemFile, settings: ModelSettings): void {
  const misplaced = settingRows.find(
    ([setting, { fitsSystems }]) => !fitsSystems && (settings[setting] ?? false) !== false,
  );
  if (misplaced) {
    throw new InputError(
      "bad-setting",
      `${name}: \`${misplaced[0]}\` is for networks, and this is a system file. ` +
        `Leave it out, and change the matrices instead.`,
    );
  }
  const { efficacy = 1, cost = "none" } = settings;
  if (constantOf(efficacy) !== undefined && cost === "none") return;
  const remedy =
    cost === "none" ? "Give `efficacy` a number." : "Give `cost: none`, or leave it out.";
  throw new InputError("unknown-column", `${name}: a system file has no columns. ${remedy}`);
}

/** The file's own purchases, each with those of its channels that are among `open`. */
function ownBundles(
  { purchases }: SystemFile,
  open: readonly Channel[],
  hasCosts: boolean,
): Channel[] | undefined {
  const isOpen = new Set(open.map(({ index }) => index));
  return purchases?.flatMap(({ name, channels, cost = 1 }) => {
    const edges = channels.filter((channel) => isOpen.has(channel));
    const bundle = { index: edges[0], edges, label: name, group: name, cost: hasCosts ? cost : 1 };
    return edges.length > 0 ? [bundle] : [];
  });
}

/** A system that was given by its matrices. Each of its channels is a noise. */
export function systemBase(input: SystemFile, settings: ModelSettings): Base {
  checkFit(input, settings);
  const { system } = input;
  const { size } = system;
  const lookup = systemLookup(size, system.channels.length, input.channelNames);
  const disturbed = settings.disturb && lookup.nodes("disturb", settings.disturb);
  const observed = settings.observe && lookup.nodes("observe", settings.observe);
  const vulnerable = settings.vulnerable
    ? lookup.edges("vulnerable", settings.vulnerable)
    : [...system.channels.keys()];
  const notes = [
    ...(disturbed ? ["`disturb` takes the place of the file's B."] : []),
    ...(observed ? ["`observe` takes the place of the file's C."] : []),
  ];
  const named = (settings.protect ?? []).flatMap(
    (name) =>
      input.purchases?.find((it) => it.name === name)?.channels ?? lookup.edges("protect", [name]),
  );
  const isProtected = protectedAmong(vulnerable, named, notes);
  const costs = settings.cost === "none" ? undefined : input.costs;
  const noises = vulnerable.map((index): Noise => {
    const label = input.channelNames?.[index] ?? `channel ${index + 1}`;
    const channel: Channel = { index, edges: [index], label, cost: costs?.[index] ?? 1 };
    const efficacy = constantOf(settings.efficacy ?? 1)!;
    return { channel, efficacy, isProtected: isProtected.has(index) };
  });
  const forSale = settings.candidates && new Set(lookup.edges("candidates", settings.candidates));
  const offered = forSale && noisesForSale(noises, forSale, notes);
  const exposed = noises.filter((noise) => !noise.isProtected).map(({ channel }) => channel);
  const hasCosts = settings.cost !== "none" && (costs ?? input.purchases?.[0]?.cost) !== undefined;
  const bundles = ownBundles(input, offered ?? exposed, hasCosts) ?? offered;
  const everyState = Array.from({ length: size }, (_, state) => state);
  const entries = disturbed?.map((state, column): Entry => [state, column, 1]);
  return {
    input,
    system: {
      ...system,
      ...(entries && { input: { rows: size, columns: entries.length, entries } }),
      ...(observed && { output: pickingRows(observed, size), outputRankOne: undefined }),
    },
    states: everyState.map((state) => String(state + 1)),
    stateNodes: everyState,
    watchedStates: everyState,
    offers: { noises, bundles, hasCosts },
    matrix: ({ channel }, scale) =>
      scaleNoise({ ...system, channels: [system.channels[channel.index]] }, scale).channels[0],
    variance: ({ channel }) =>
      system.channels[channel.index].entries.reduce((sum, entry) => sum + entry[2] ** 2, 0),
    choices: { disturbed, observed },
    relevant: ["vulnerable"],
    rules: [],
    notes,
  };
}
