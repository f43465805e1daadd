// Options, and changes of an assumption, in the reader's words.
import { settingsTable, type NamedSystem, type Setting } from "@bilin/model";
import { rewriteOptions } from "@bilin/model/text";
import { pluralOf } from "../format.js";
import { edgeNoun, nodeNoun } from "./nouns.js";

/** A setting as forms label it, such as "Noise profile" for `noiseProfile`. */
function labelOf(name: string): string {
  return (settingsTable as Record<string, Setting | undefined>)[name]?.label ?? name;
}

/** A message with the options that it names in backticks put into words. */
export function inPlainWords(message: string): string {
  return rewriteOptions(message, (name, value) =>
    value === undefined ? `“${labelOf(name)}”` : `“${labelOf(name)}: ${value}”`,
  );
}

/** An assumption, and what it would be instead. */
export interface ChangeWords {
  /** Completes "The choice depends on …". */
  readonly topic: string;
  /** Completes "If …". */
  readonly instead: string;
}

/** For each setting that is varied: its topic, and a clause for each of its values. */
function changeTable(
  model: NamedSystem,
  value: number,
): Record<string, [topic: string, clauses: string | Record<string, string>] | undefined> {
  const [edge, node] = [edgeNoun(model), nodeNoun(model)];
  const { noise, decay } = model.settings;
  const scaled = (what: string): Record<string, string> => ({
    halved: `the grid has half the ${what}`,
    doubled: `the grid has twice the ${what}`,
  });
  const strength = "how strong the noise is";
  return {
    load: [
      strength,
      value < 0.5 ? "the noise is much weaker" : "the noise almost makes the system unstable",
    ],
    noise: [strength, `the noise is much ${value < noise ? "weaker" : "stronger"}`],
    noiseProfile: [
      `which ${pluralOf(edge)} are noisiest`,
      {
        weight: `stronger ${pluralOf(edge)} are noisier`,
        uniform: `every ${edge} is equally noisy`,
      },
    ],
    coupling: [
      "how the noise acts",
      {
        diffusive: `noise acts on the difference across each ${edge}`,
        adjacency: `noise acts on the whole value that each ${edge} passes on`,
      },
    ],
    drift: [
      `how the ${pluralOf(node)} behave`,
      {
        leaky: `each ${node} also returns to rest by itself`,
        adjacency: `each ${node} is driven by its neighbours, not drawn toward them`,
        swing: "the grid's machines swing, with inertia",
      },
    ],
    decay: [
      `how fast the ${pluralOf(node)} recover`,
      `the ${pluralOf(node)} return to rest much ${value < Number(decay) ? "more slowly" : "faster"}`,
    ],
    inertia: ["the grid's inertia", scaled("inertia")],
    damping: ["the grid's damping", scaled("damping")],
    measure: [
      "what counts as damage",
      {
        flow: `damage means swings in the flows on the ${pluralOf(edge)}`,
        spread: `damage means the ${pluralOf(node)} drifting apart`,
        frequency: "damage means deviations of the frequency",
        state: `damage means the ${pluralOf(node)} straying from their steady values`,
      },
    ],
    disturb: [
      "where disturbances enter",
      { generators: "only the generators are disturbed", loads: "only the loads are disturbed" },
    ],
  };
}

/** A change such as "measure: flow" in words that need no manual. Its first setting is the one meant. */
export function changeInWords(model: NamedSystem, change: string): ChangeWords {
  const [name, value = ""] = change.split(", ")[0].split(": ");
  const label = `the ${labelOf(name).toLowerCase()}`;
  const [topic, clauses] = changeTable(model, Number(value))[name] ?? [
    label,
    `${label} is ${value}`,
  ];
  const instead = typeof clauses === "string" ? clauses : clauses[value];
  return { topic, instead: instead ?? `${label} is ${value}` };
}
