import type { ProtectOptions } from "@bilin/engine";
import { namedColumns, settingsKey, type ModelSettings } from "@bilin/model";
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

export function comparedMethods({ method, rivals }: Question): string[] {
  return [...new Set([method, ...rivals])];
}

/** What each stage depends on. A result is current exactly while its key is the question's. */
export function keysOf(question: Question): Keys {
  const { source, options, budget, span, method } = question;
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
    selection: key(model, timeLimit, method, budget),
    scores: key(model),
    defence: key(model, timeLimit, method, budget, robustness),
    comparison: key(model, timeLimit, methods, budget),
    curve: key(model, timeLimit, methods, span),
  };
}
