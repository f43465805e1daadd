// What a ranking adds under outages, and with knock-outs.
import type { RunOptions } from "@bilin/lyapunov";
import type { Island, Model, NamedSystem } from "@bilin/model";
import { circuitsOf, knockOuts, type KnockOut, type Loading } from "@bilin/model/internal";
import type { RankedChannel, Ranking } from "@bilin/optimizers";
import { endsOf, type EdgeEnds } from "./answer.js";
import { failureFigures } from "./summary.js";

/** The loss of all of a purchase's edges. */
export interface ChannelKnockOut extends KnockOut {
  /** For an edge of several parallel links: the loss of the one that matters most. */
  readonly oneCircuit?: KnockOut;
}

export interface KnockOuts {
  readonly byChannel: readonly ChannelKnockOut[];
  /** On a grid with ratings: the circuit that is worst loaded without any loss. */
  readonly intact?: Loading;
}

/** A ranking, with knock-outs where they were asked for. */
export interface FullRanking extends Ranking {
  readonly knockOuts?: KnockOuts;
}

/**
 * Under outages, what prevents no damage is not for sale, but a ranking lists it last. The returned model has
 * it among its `channels`, after those of its objective.
 */
export function withHarmless(model: Model, ranking: Ranking): { model: Model; ranking: Ranking } {
  const { outages } = model;
  if (!outages?.harmless.length) return { model, ranking };
  const isStable = ranking.before.stable;
  const rows = outages.harmless.map(({ scores }, place): RankedChannel => ({
    channel: model.channels.length + place,
    gain: isStable ? scores.gain : null,
    harm: scores.harm,
    gradient: isStable ? scores.gradient : null,
  }));
  rows.sort((a, b) => (b.gain ?? b.harm) - (a.gain ?? a.harm));
  const channels = [...model.channels, ...outages.harmless];
  return {
    model: { ...model, channels, costs: channels.map(({ cost }) => cost), endpoints: undefined },
    ranking: {
      ...ranking,
      channels: [...ranking.channels, ...rows],
    },
  };
}

/** The edges that each purchase loses. A node loses all of its own, also those that protecting it leaves alone. */
function edgesLost({ network, channels }: NamedSystem): (readonly number[])[] {
  const ofNode = new Map(
    channels.flatMap(({ node }) => (node === undefined ? [] : [[node, [] as number[]]])),
  );
  network?.edges.forEach(({ source, target }, edge) => {
    for (const end of new Set([source, target])) ofNode.get(end)?.push(edge);
  });
  return channels.map(({ node, edges }) => (node === undefined ? edges : ofNode.get(node)!));
}

export async function channelKnockOuts(
  model: NamedSystem,
  options: RunOptions & { readonly threads?: number },
): Promise<KnockOuts> {
  const { network } = model;
  const lost = edgesLost(model);
  const wholes = lost.map((edges) => (network ? circuitsOf(network, edges) : []));
  const parts = wholes.map((circuits, k) =>
    lost[k].length === 1 && circuits.length > 1 ? circuits.map((circuit) => [circuit]) : [],
  );
  const { knockOuts: found, intact } = await knockOuts(
    model,
    [...wholes, ...parts.flat()],
    options,
  );
  let next = wholes.length;
  const byChannel = parts.map(({ length }, k): ChannelKnockOut => {
    if (length === 0) return found[k];
    const each = found.slice(next, next + length);
    next += length;
    const oneCircuit = each.reduce((a, b) => (Math.abs(b.value) > Math.abs(a.value) ? b : a));
    return { ...found[k], oneCircuit };
  });
  return { byChannel, ...(intact && { intact }) };
}

/** A circuit of a grid, with what it carries from source to target in MW, against its rating in MVA. */
export interface LoadingAnswer extends EdgeEnds {
  /** Among parallel circuits: its id, or else its place from 1. */
  readonly circuit?: string;
  readonly flow: number;
  readonly rating: number;
  /** The size of the flow, as a share of the rating. */
  readonly loading: number;
}

export interface KnockOutAnswer {
  /**
   * How far `noiseFree` rises, about the old operating point, if it is lost for good. It may be negative.
   * Null if the network then has no steady state.
   */
  readonly knockOut: number | null;
  /** Covers the error of `knockOut`. It is absolute. */
  readonly knockOutError: number;
  /** Given where the loss splits a network that needs to be connected. */
  readonly island?: Island;
  /** On a grid with ratings: the circuit that is worst loaded after the loss. */
  readonly worstLoaded?: LoadingAnswer;
}

/** What a row of a ranking gains under outages, and with `knockOut`. */
export interface LossScores extends Partial<KnockOutAnswer> {
  /** What one failure adds to the time integral of the squared output. Null if it runs away, or is listed apart. */
  readonly damage?: number | null;
  readonly failuresPerYear?: number;
  /** In seconds. */
  readonly mttr?: number;
  /** For an edge of several parallel links: the loss of the one that matters most. */
  readonly oneCircuit?: KnockOutAnswer;
}

export function loadingAnswer(
  { network }: NamedSystem,
  { edge, row, flow, rating }: Loading,
): LoadingAnswer {
  const parallel = network!.edges[edge].parallel?.[row];
  const circuit = parallel && String(parallel.attributes?.circuit ?? row + 1);
  return {
    ...endsOf(network!, edge),
    ...(circuit && { circuit }),
    flow,
    rating,
    loading: Math.abs(flow) / rating,
  };
}

function knockOutAnswer(
  model: NamedSystem,
  { value, error, island, worstLoaded }: KnockOut,
): KnockOutAnswer {
  return {
    knockOut: value < Infinity ? value : null,
    knockOutError: error,
    ...(island && { island }),
    ...(worstLoaded && { worstLoaded: loadingAnswer(model, worstLoaded) }),
  };
}

/** A function from a channel's index to its further scores. */
export function lossScores(
  model: NamedSystem,
  ranking: FullRanking,
): (channel: number) => LossScores {
  const figuresOf = model.outages && failureFigures(model.outages);
  return (channel) => {
    const figures = figuresOf?.(model.channels[channel]);
    const lost = ranking.knockOuts?.byChannel[channel];
    const { damage = Infinity, failuresPerYear, mttr, island } = figures ?? {};
    return {
      ...(figures && { damage: damage < Infinity ? damage : null, failuresPerYear, mttr }),
      ...(island && { island }),
      ...(lost && knockOutAnswer(model, lost)),
      ...(lost?.oneCircuit && { oneCircuit: knockOutAnswer(model, lost.oneCircuit) }),
    };
  };
}
