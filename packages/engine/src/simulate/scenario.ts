import type { Model } from "@bilin/model";
import type { Calculus } from "@bilin/stochastic-sim";
import { modelAnswer, purchaseAnswer } from "../answers/common.js";
import type { SimulateOptions } from "../options/index.js";
import { planProtect, type SolvedProtect } from "../protect.js";
import type { Question } from "../question.js";
import type { Compared, Plain, Scenario, Side } from "./types.js";

/** Stratonovich's reading turns the usual assumed load of 0.5 into 1 or more. */
const STRATONOVICH_LOAD = 0.2;

export function asksForSearch({ budget, reach, method, plugin, option }: SimulateOptions): boolean {
  return (budget ?? reach ?? method ?? plugin ?? option) !== undefined;
}

/**
 * The question before `protect`. That setting may name edges that are only a part of a node or
 * group, so the purchases become single edges, unless a group shakes as one.
 */
function beforeProtection(question: Question): Question {
  const { protect, by, sharedNoise } = question.settings;
  if (!protect) return question;
  const byEdge = by && !sharedNoise && { by: undefined, cost: undefined };
  return question.under({ ...byEdge, protect: undefined });
}

/** The edges, or groups that shake as one, that the setting `protect` names. */
async function namedForProtection(given: Question): Promise<Set<number>> {
  const { alreadyProtected } = await given.model();
  return new Set(alreadyProtected.map(({ index }) => index));
}

/** The question, at a noise level that suits Stratonovich's reading if none was given. */
async function forStratonovich(question: Question, isSearch: boolean): Promise<Question> {
  const model = await question.model();
  const { noiseFrom } = model.settings;
  const isLowered = noiseFrom === "assumed" && model.load() > 0 && model.load() < Infinity;
  if (isLowered) {
    question.note(
      `No noise level was given. Under Stratonovich's reading, \`load: ${STRATONOVICH_LOAD}\` is assumed.`,
    );
  }
  if (isSearch || isLowered || noiseFrom === "load") {
    question.note(
      "`load` and the choice of edges go by Itô's reading. The results go by Stratonovich's.",
    );
  }
  return isLowered ? question.under({ load: STRATONOVICH_LOAD }) : question;
}

function sidesOf({ covers }: Model, chosen: readonly number[] | undefined): Side[] {
  if (!chosen) return [{ bought: [], protected: [] }];
  const covered = covers ? [...new Set(chosen.flatMap((purchase) => covers[purchase]))] : chosen;
  return [
    { name: "before", bought: [], protected: [] },
    { name: "after", bought: chosen, protected: covered },
  ];
}

/** Builds the model and settles what to protect. Gives the search itself if it found no selection. */
export async function loadScenario(
  given: Question,
  options: SimulateOptions,
): Promise<Scenario | SolvedProtect> {
  const isSearch = asksForSearch(options);
  const search = isSearch ? planProtect({ ...options, robustness: false }) : undefined;
  const isStratonovich = options.stratonovich || options.scheme === "heun";
  const calculus: Calculus = isStratonovich ? "stratonovich" : "ito";
  // Beside a search, `protect` is where it starts. Alone, it is the change to try.
  const start = isSearch ? given : beforeProtection(given);
  const question = isStratonovich ? await forStratonovich(start, isSearch) : start;
  if (search) {
    const solved = await search(question);
    if (solved.result.kind !== "selected") return solved;
    const { model, result } = solved;
    return { model, calculus, chosen: result.protected, sides: sidesOf(model, result.protected) };
  }
  // The model to simulate is built last, since another set-up would end it.
  const named = given.settings.protect && (await namedForProtection(given));
  const model = await question.model();
  const chosen =
    named && [...model.channels.keys()].filter((k) => named.has(model.channels[k].index));
  return { model, calculus, chosen, sides: sidesOf(model, chosen) };
}

/** An answer from the keys of each side. Those of the last, which the options describe, stand at its top. */
export function compared<Keys extends object>(
  { model, calculus, chosen }: Scenario,
  notes: readonly string[],
  sides: readonly Keys[],
): Compared<Keys> {
  const comparison = chosen && {
    protected: chosen.map((channel) => purchaseAnswer(model, model.channels[channel])),
    before: sides[0],
    after: sides[1],
  };
  return { ...modelAnswer(model, notes), calculus, ...sides[sides.length - 1], ...comparison };
}

/** A record of numbers as JSON has it: an infinite value is null, and a typed array is a list. */
export function plain<Record>(record: Record): Plain<Record> {
  const listed = (_key: string, value: unknown): unknown =>
    value instanceof Float64Array ? [...value] : value;
  return JSON.parse(JSON.stringify(record, listed)) as Plain<Record>;
}
