import type { Answer, Optimizer, OptionSpec, OptionSpecs, OptionValues } from "../contract.js";
import type { SearchContext } from "../search/scope.js";

interface Strategy<Specs extends OptionSpecs> extends Omit<Optimizer<Specs>, "select"> {
  select(context: SearchContext<OptionValues<Specs>>): Answer | Promise<Answer>;
}

/** `defineOptimizer` for a built-in. Its type allows it only those members that every set function has. */
export function defineStrategy<const Specs extends OptionSpecs = Record<never, OptionSpec>>(
  strategy: Strategy<Specs>,
): Optimizer {
  return strategy as unknown as Optimizer;
}
