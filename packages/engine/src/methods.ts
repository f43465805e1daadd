// From the options of a search to the optimizers and their settings.
import { createRegistry, type Optimizer, type Registry, type Settings } from "@bilin/optimizers";
import type { ModelOptions } from "./options/index.js";
import type { SearchOptions } from "./options/search.js";

function pluginsOf({ plugin = [] }: SearchOptions): readonly Optimizer[] {
  return [plugin].flat();
}

/** Throws `InputError` at a malformed plugin. */
export function searchSettings(
  options: SearchOptions & ModelOptions,
): Settings & { registry: Registry } {
  const { option, seed, timeLimit, threads, signal, progress } = options;
  const registry = createRegistry(pluginsOf(options));
  return { registry, options: option, seed, timeLimit, threads, signal, progress };
}

/** Throws `InputError` at a name that the registry does not have. */
export function optimizerOf(registry: Registry, method: string | Optimizer): Optimizer {
  return typeof method === "string" ? registry.get(method) : method;
}

/** A note if plugins were given and the option that would run them was not. */
export function idlePluginNotes(options: SearchOptions, choosingOption: string): string[] {
  const names = pluginsOf(options).map(({ name }) => name);
  if (names.length === 0) return [];
  return [
    `The default ran, and not the plugin's ${names.join(", ")}. ` +
      `To run that, add \`${choosingOption}: ${names[0]}\`.`,
  ];
}
