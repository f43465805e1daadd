// What the game's questions share on the way to a search.
import type { Model } from "@bilin/model";
import type { GameStrategy, Optimizer } from "@bilin/optimizers";
import { strategyOf, type GameSettings } from "@bilin/optimizers/internal";
import { idlePluginNotes, searchSettings } from "../methods.js";
import type { ModelOptions } from "../options/index.js";
import type { SearchOptions } from "../options/search.js";
import type { Question } from "../question.js";
import { TimeLimit } from "../time-limit.js";
import type { GameOptions } from "./options.js";

/** Throws `InputError` at a malformed plugin. */
export function gameSettings(options: GameOptions & ModelOptions): GameSettings {
  const method = options.method as string | GameStrategy | undefined;
  return { ...searchSettings(options as SearchOptions), method };
}

/** `gameSettings`, which also throws at a method that is no game strategy. */
export function strategySettings(options: GameOptions & ModelOptions): GameSettings {
  const settings = gameSettings(options);
  return { ...settings, method: strategyOf(settings) };
}

/** Does the set-up, and gives the clock for the search that follows it. */
export async function setUp<Built extends Model | readonly unknown[]>(
  question: Question,
  { method, plugin, timeLimit }: GameOptions,
  build: () => Promise<Built>,
): Promise<{ built: Built; clock: TimeLimit }> {
  const plugins = { plugin: plugin as Optimizer[] | undefined };
  if (method === undefined) question.note(...idlePluginNotes(plugins, "method"));
  const clock = new TimeLimit(timeLimit);
  const built = await build();
  if (question.isRepeatable) clock.restart();
  else question.note(...clock.setUpNotes());
  return { built, clock };
}
