// What it does to lose some edges for good, under any model of a network.
import { InputError, type RunOptions } from "@bilin/lyapunov";
import { effectsOfLosses, type Effect } from "@bilin/lyapunov/internal";
import type { NamedSystem } from "../types.js";
import { Cuts } from "./cuts.js";
import { Links } from "./links.js";
import { worstLoadings, type Loading } from "./loading.js";
import type { Circuit, Island } from "./types.js";

/** How far the mean square of the output, about the old operating point and without noise on the edges, rises. */
export interface KnockOut extends Effect {
  /** Given where the loss splits the network. */
  readonly island?: Island;
  /** On a grid with ratings that stays whole: the circuit that is then worst loaded. */
  readonly worstLoaded?: Loading;
}

/** Whether a network in two parts has no steady state. */
function needsConnection({ network, settings: { drift } }: NamedSystem): boolean {
  return (
    drift === "swing" ||
    (drift === "consensus" && network!.edges.every(({ weight }) => weight >= 0))
  );
}

/** The model's drift must be stable. Also gives the worst loading without any loss. */
export async function knockOuts(
  model: NamedSystem,
  losses: readonly (readonly Circuit[])[],
  options: RunOptions & { readonly threads?: number } = {},
): Promise<{ knockOuts: KnockOut[]; intact?: Loading }> {
  const { network, system, flows } = model;
  if (!network) {
    throw new InputError(
      "bad-setting",
      `${model.name}: \`knockOut\` removes an edge from the drift, and a system file has no edges. Leave it out.`,
    );
  }
  const cuts = new Cuts(
    network,
    losses.reduce((most, { length }) => Math.max(most, length), 1),
  );
  const splits = losses.map((circuits) => cuts.splits(circuits));
  const isFatal = needsConnection(model) ? splits : splits.map(() => false);
  // Speeds settle at 0 wherever the angles do, so an operating point would add only rounding to their measure.
  const unmoved = { ...model, system: { ...system, operatingPoints: undefined } };
  const links = new Links(model.settings.measure === "frequency" ? unmoved : model);
  const lasting = losses.map((circuits, k) => ({
    changes: isFatal[k] ? [] : links.changesFor(circuits),
    repairRate: 0,
  }));
  const { effects } = await effectsOfLosses(system, links.list, lasting, options);
  const whole = losses.map((circuits, k) => (splits[k] ? [] : circuits));
  const [intact, ...loadings] = (await worstLoadings(model, [[], ...whole], options)) ?? [];
  return {
    knockOuts: effects.map((effect, k) => ({
      ...(isFatal[k] ? { value: Infinity, error: 0 } : effect),
      ...(isFatal[k] && { island: cuts.islandOf(losses[k], flows) }),
      ...(!splits[k] && loadings[k] && { worstLoaded: loadings[k] }),
    })),
    intact,
  };
}
