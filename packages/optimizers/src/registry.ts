import { InputError } from "@bilin/lyapunov";
import type { Optimizer } from "./contract.js";
import type { GameStrategy } from "./game/contract.js";
import { builtInStrategies } from "./game/strategies.js";
import { checkPlugin, faultyOptimizer, hasEntry } from "./host/shape.js";
import { builtIns } from "./strategies/index.js";

export interface Registry {
  /** The built-ins, then the plugins. */
  readonly optimizers: readonly Optimizer[];
  /** The same for an attack, a defence against an attacker, and a hedge. Default: the built-ins. */
  readonly strategies?: readonly GameStrategy[];
  /** Throws `InputError`, with the names that there are, if none has this one. */
  get(name: string): Optimizer;
}

function byName<Method extends { readonly name: string }>(
  own: readonly Method[],
  plugins: readonly unknown[],
  entry: "select" | "play",
): Map<string, Method> {
  const methods = new Map(own.map((method) => [method.name, method]));
  for (const given of plugins) {
    checkPlugin(given, entry);
    const plugin = given as Method;
    const holder = methods.get(plugin.name);
    if (holder && holder !== plugin) {
      const other = own.includes(holder) ? "a built-in method" : "another plugin";
      throw faultyOptimizer(plugin.name, `has the name of ${other}. Give it another name.`);
    }
    methods.set(plugin.name, plugin);
  }
  return methods;
}

/**
 * The built-in methods and the given plugins. One with `select` is an optimizer, and one with `play` a
 * game strategy; it may be both. Throws `InputError` if a plugin is malformed, or its name is taken.
 */
export function createRegistry(plugins: readonly unknown[] = []): Registry {
  const playing = plugins.filter((plugin) => hasEntry(plugin, "play"));
  const selecting = plugins.filter((p) => hasEntry(p, "select") || !playing.includes(p));
  const optimizers = byName(builtIns, selecting, "select");
  const strategies = byName(builtInStrategies, playing, "play");
  return {
    optimizers: [...optimizers.values()],
    strategies: [...strategies.values()],
    get(name) {
      const optimizer = optimizers.get(name);
      if (optimizer) return optimizer;
      const fault = strategies.has(name)
        ? `The method "${name}" serves only an attack, a defence against an attacker, or a hedge.`
        : `There is no method "${name}".`;
      const remedy = `Choose one of ${[...optimizers.keys()].join(", ")}.`;
      throw new InputError("unknown-method", `${fault} ${remedy}`);
    },
  };
}
