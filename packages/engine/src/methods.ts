// From the options of a search to the optimizers and their settings.
import type { NamedSystem } from "@bilin/model";
import {
  createRegistry,
  type Description,
  type Optimizer,
  type Registry,
  type Settings,
} from "@bilin/optimizers";
import { defined } from "./answers/common.js";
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

/** The names and columns that a plugin can see. A group has the columns in which all its edges agree. */
export function descriptionsOf({
  network,
  channels,
}: NamedSystem): Pick<Settings, "describe" | "describeNode"> {
  if (!network) return { describe: (channel) => ({ name: channels[channel].label, columns: {} }) };
  const describeNode = (node: string | number): Description => {
    const { name, id, attributes, bus, ...fields } = network.nodes[Number(node)];
    return { name, columns: { id, ...bus, ...fields, ...attributes } };
  };
  const edgeColumns = (edge: number): Description["columns"] => {
    const { weight, noise, cost, attributes } = network.edges[edge];
    return { ...attributes, ...defined({ weight, noise, cost }) };
  };
  const describe = (channel: number): Description => {
    const { label, node, edges } = channels[channel];
    if (node !== undefined) return describeNode(node);
    const [first = {}, ...others] = edges.map(edgeColumns);
    const shared = Object.entries(first).filter(([column, value]) =>
      others.every((other) => other[column] === value),
    );
    return { name: label, columns: Object.fromEntries(shared) };
  };
  return { describe, describeNode };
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
