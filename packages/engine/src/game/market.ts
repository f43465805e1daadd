// What can be bought in a hedge: the purchases of all scenarios, matched by what they protect.
import { InputError } from "@bilin/lyapunov";
import type { Channel, Model } from "@bilin/model";
import { counted, quote } from "@bilin/model/text";
import { coveredEdges, purchaseAnswer } from "../answers/common.js";
import type { GamePick } from "./types.js";

export interface NamedModel {
  readonly name: string;
  readonly model: Model;
}

/** A purchase, as the first scenario that has it describes it. */
export interface Offer {
  readonly model: Model;
  readonly channel: Channel;
  price?: number;
}

export interface Market {
  /** Those of the first scenario come first, in its order. */
  readonly offers: readonly Offer[];
  readonly costs: readonly number[];
  readonly hasCosts: boolean;
  /** For each scenario and each offer, the scenario's own channel; −1 where it has none. */
  readonly places: readonly Int32Array[];
  readonly notes: readonly string[];
}

export function gamePick(model: Model, channel: Channel): GamePick {
  return { ...purchaseAnswer(model, channel), ...coveredEdges(model, channel), cost: channel.cost };
}

function pairOf({ source, target }: Channel): string {
  return JSON.stringify([source, target].sort());
}

function isDirected({ network }: Model, { source, index }: Channel): boolean {
  return source !== undefined && network?.edges[index].directed === true;
}

/** The pairs of nodes whose one edge is undirected in some scenario, so that its direction does not count. */
function undirectedPairs(models: readonly Model[]): Set<string> {
  const [undirected, doubled] = [new Set<string>(), new Set<string>()];
  for (const model of models) {
    const seen = new Set<string>();
    for (const channel of model.channels.filter(({ source }) => source !== undefined)) {
      const pair = pairOf(channel);
      if (seen.has(pair)) doubled.add(pair);
      if (!isDirected(model, channel)) undirected.add(pair);
      seen.add(pair);
    }
  }
  return new Set([...undirected].filter((pair) => !doubled.has(pair)));
}

/** A function that gives one purchase the same key in every model. */
function matching(models: readonly Model[]): (model: Model, channel: Channel) => string {
  const mayDiffer = models.some(({ summary }) => summary.directed);
  const undirected = mayDiffer ? undirectedPairs(models) : new Set();
  return (model, channel) => {
    const { source, target, node, label } = channel;
    if (node !== undefined) return `node ${model.network!.nodes[node].name}`;
    if (source === undefined) return `named ${label}`;
    const pair = pairOf(channel);
    return isDirected(model, channel) && !undirected.has(pair)
      ? `arc ${JSON.stringify([source, target])}`
      : pair;
  };
}

function checkKinds([first, ...others]: readonly NamedModel[]): void {
  const kindOf = ({ model }: NamedModel): string => {
    const by = model.network ? (model.settings.by ?? "edge") : "channel";
    return ["edge", "node", "channel"].includes(by) ? `${by}s` : "groups";
  };
  const other = others.find((scenario) => kindOf(scenario) !== kindOf(first));
  if (!other) return;
  throw new InputError(
    "bad-scenario",
    `The scenario ${quote(first.name)} buys ${kindOf(first)} and ${quote(other.name)} buys ${kindOf(other)}, ` +
      "so no one choice serves both. Give them the same `by`.",
  );
}

/** Throws `InputError` if the scenarios buy different kinds of thing, or a purchase lacks a price. */
export function openMarket(scenarios: readonly NamedModel[]): Market {
  checkKinds(scenarios);
  const keyOf = matching(scenarios.map(({ model }) => model));
  const offers: Offer[] = [];
  const numbers = new Map<string, number>();
  const notes = new Set<string>();
  const numbered = scenarios.map(({ name, model }) => {
    const known = offers.length;
    const own = model.channels.map((channel) => {
      const key = keyOf(model, channel);
      if (!numbers.has(key)) numbers.set(key, offers.push({ model, channel }) - 1);
      const offer = offers[numbers.get(key)!];
      if (model.hasCosts) offer.price ??= channel.cost;
      if (model.hasCosts && offer.price !== channel.cost) {
        notes.add(
          `The scenario ${quote(name)} has other prices than one before it, whose prices count.`,
        );
      }
      return numbers.get(key)!;
    });
    if (model.name !== scenarios[0].model.name && offers.length > known) {
      const added = `${counted(offers.length - known, "purchase")} of its ${own.length}`;
      notes.add(`The scenario ${quote(name)} adds ${added} to those of the scenarios before it.`);
    }
    return own;
  });

  const hasCosts = scenarios.some(({ model }) => model.hasCosts);
  const unpriced = hasCosts && offers.find(({ price }) => price === undefined);
  if (unpriced) {
    throw new InputError(
      "bad-scenario",
      `${quote(unpriced.channel.label)} in ${unpriced.model.name} has no price, and other scenarios have prices. ` +
        "Give it one, or count purchases with `cost: none`.",
    );
  }
  const places = numbered.map((own) => {
    const channelOf = new Int32Array(offers.length).fill(-1);
    own.forEach((offer, channel) => (channelOf[offer] = channel));
    return channelOf;
  });
  return {
    offers,
    costs: offers.map(({ price = 1 }) => price),
    hasCosts,
    places,
    notes: [...notes],
  };
}
