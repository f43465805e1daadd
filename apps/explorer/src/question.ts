import type { ProtectOptions } from "@bilin/engine";
import { namedColumns, settingsKey, type ModelSettings } from "@bilin/model";
import { createRegistry, type Optimizer } from "@bilin/optimizers";
import { fields } from "./fields.js";

export interface Source {
  /** Tells apart two files of one name. It grows with time, also from one visit to the next. */
  readonly id: number;
  /** A generator's spec, or the name of the main one of `files`. */
  readonly name: string;
  /** The input, and the files that it or an option refers to. */
  readonly files: readonly File[];
}

let lastId = 0;

export function identified(source: Omit<Source, "id">): Source {
  lastId = Math.max(lastId + 1, Date.now());
  return { ...source, id: lastId };
}

/** The engine's options that are plain data. A file goes by its name among the source's files. */
export type Options = Omit<
  ProtectOptions,
  | "budget"
  | "reach"
  | "attacker"
  | "method"
  | "plugin"
  | "option"
  | "readFile"
  | "signal"
  | "progress"
  | "onNote"
>;

/** Everything that the user has chosen. Whatever is undefined takes the engine's default. */
export interface Question {
  readonly source: Source;
  readonly options: Options;
  readonly budget: number;
  /** Whom to protect against, besides the model's own noise or outages. */
  readonly aim?: "attacker" | "scenarios";
  /** How many edges that attacker reaches. */
  readonly attacker?: number;
  /** The file with the table of scenarios. Default: the assumptions that are tested. */
  readonly scenarios?: string;
  /** A budget typed beyond the end of the slider, which the slider and the curve then reach. */
  readonly span?: number;
  readonly method: string;
  /** The methods to set beside `method`. */
  readonly rivals: readonly string[];
  /** Asks for the comparison and the curve on a network that is too large to get them unasked. */
  readonly wantsCurve?: boolean;
}

/** The stages of an answer, in the order in which they are worked out. */
export const stages = [
  "shape",
  "setUp",
  "model",
  "selection",
  "scores",
  "defence",
  "comparison",
  "curve",
] as const;

export type Stage = (typeof stages)[number];

export type Keys = Readonly<Record<Stage, string>>;

export function hasOutages({ mtbf, failureRate, mttr }: Options): boolean {
  return (mtbf ?? failureRate ?? mttr) !== undefined;
}

/** The methods that can answer the question. */
export function methodsFor({
  aim,
}: Pick<Question, "aim">): readonly Pick<Optimizer, "name" | "summary" | "needsNetwork">[] {
  const { optimizers, strategies = [] } = createRegistry();
  return aim ? strategies : optimizers;
}

export function comparedMethods({ method, rivals }: Question): string[] {
  return [...new Set([method, ...rivals])];
}

/** What each stage depends on. A result is current exactly while its key is the question's. */
export function keysOf(question: Question): Keys {
  const { source, options, budget, span, method, aim, attacker, scenarios } = question;
  const { route, timeLimit, robustness } = options;
  const settings = options as ModelSettings;
  const reading = fields
    .filter(({ group }) => group === "reading")
    .map(({ name }) => options[name]);
  const key = (...values: unknown[]): string =>
    JSON.stringify([source.id, reading, namedColumns(settings), ...values]);
  // Only the adjacency drift keeps self-loops, so the others share a picture.
  const drift = settings.drift === "adjacency" ? settings.drift : undefined;
  const model = [settingsKey(settings, "question"), route];
  const methods = comparedMethods(question);
  return {
    shape: key(settingsKey({ ...settings, drift }, "shape")),
    setUp: key(settingsKey(settings, "set-up"), route),
    model: key(model),
    selection: key(model, timeLimit, method, budget, aim, attacker, scenarios),
    scores: key(model),
    defence: key(model, timeLimit, method, budget, robustness, aim),
    comparison: key(model, timeLimit, methods, budget),
    curve: key(model, timeLimit, methods, span),
  };
}
