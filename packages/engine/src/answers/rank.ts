import type { Model } from "@bilin/model";
import {
  loadingAnswer,
  lossScores,
  type FullRanking,
  type LoadingAnswer,
  type LossScores,
} from "../outages/ranking.js";
import {
  finite,
  plainDetails,
  purchaseAnswer,
  standingOf,
  type BeyondHelp,
  type ModelAnswer,
  type PurchaseAnswer,
  type Standing,
} from "./common.js";

/** What one purchase means on its own. */
export interface Score extends PurchaseAnswer, LossScores {
  readonly cost: number;
  /** How far `h2Squared` falls if it alone is protected. Null when the system is unstable. */
  readonly gain: number | null;
  /** On a large network, an upper bound on the gain, in its place. `gain` is then null. */
  readonly gainBound?: number;
  /** How far `h2Squared` rises above the floor if it alone is attacked. Null if that is unstable. */
  readonly harm: number | null;
  /** How fast `h2Squared` grows with its noise variance. Null when the system is unstable. */
  readonly gradient: number | null;
  /** How fast the load grows with the same. Given only when the system is unstable. */
  readonly loadGradient?: number;
}

export interface Scores extends ModelAnswer, Standing {
  /** The damage without any noise. */
  readonly noiseFree: number | null;
  readonly relativeError: number;
  /** Covers the error of every gain. It is absolute. */
  readonly gainError: number;
  /** With `knockOut`, on a grid with ratings: the circuit that is worst loaded without any loss. */
  readonly worstLoaded?: LoadingAnswer;
  /** By falling gain or `gainBound`; by falling `loadGradient` when the system is unstable. */
  readonly edges: readonly Score[];
}

export type RankAnswer = Scores | (BeyondHelp & { readonly edges: readonly [] });

export function scoresOf(start: ModelAnswer, model: Model, ranking: FullRanking): Scores {
  const { before, channels, knockOuts } = ranking;
  const furtherScores = lossScores(model, ranking);
  const edges = channels.map(({ channel, ...scores }) => ({
    ...purchaseAnswer(model, model.channels[channel]),
    cost: model.costs[channel],
    ...plainDetails(scores),
    ...furtherScores(channel),
  }));
  return {
    ...start,
    ...standingOf(model, before),
    noiseFree: finite(model.noiseFree),
    relativeError: before.relativeError,
    gainError: before.excessError,
    ...(knockOuts?.intact && { worstLoaded: loadingAnswer(model, knockOuts.intact) }),
    edges: edges as Score[],
  };
}
