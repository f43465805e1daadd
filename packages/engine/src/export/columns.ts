// Each kind of result as the columns of a table.
import type { Model, NamedSystem } from "@bilin/model";
import type { RankedChannel, Ranking, Selection, Sweep } from "@bilin/optimizers";
import { gainsAfter, hasQuickGains } from "@bilin/optimizers/internal";
import { millihertz } from "../answers/common.js";
import type { Findings } from "../findings.js";
import type { LossScores } from "../outages/ranking.js";

type Cell = string | number | boolean | null | undefined;
type Columns = Record<string, Cell[]>;

const BOUNDS_NOTE =
  "On a network of this size, the edges that are not chosen get an upper bound on their gain. " +
  "A ranking gives exact gains on all but the largest networks, and takes far longer.";

/**
 * By purchase. A chosen one's gain is what it buys in its turn; any other's is what it would buy
 * next, if the model can still be solved.
 */
export function selectionColumns(
  model: Model | NamedSystem,
  selection: Selection,
  onNote?: (note: string) => void,
): Columns {
  const blank = (): (number | undefined)[] => model.channels.map(() => undefined);
  let gain = blank();
  let gainAtMost: (number | undefined)[] | undefined;
  if ("objective" in model) {
    const { objective } = model;
    if (hasQuickGains(objective)) gain = [...gainsAfter(objective, selection.protected)];
    else {
      onNote?.(BOUNDS_NOTE);
      gainAtMost = [...objective.start(selection.protected).gainCeilings()];
    }
  }
  const [order, estimatedGain] = [blank(), blank()];
  selection.steps.forEach((step, index) => {
    const exact = step.estimatedGain === undefined ? step.gain : undefined;
    gain[step.channel] = exact;
    if (gainAtMost) gainAtMost[step.channel] = exact;
    estimatedGain[step.channel] = step.estimatedGain;
    order[step.channel] = index + 1;
  });
  const hasEstimates = estimatedGain.some((estimate) => estimate !== undefined);
  return { gain, ...(gainAtMost && { gainAtMost }), ...(hasEstimates && { estimatedGain }), order };
}

/** The scores that only some rankings have. */
const furtherScores = ["damage", "knockOut", "powerCutOff", "worstLoaded", "worstLoading"];

/** The parts of a row of the answer that are no plain numbers, as cells. */
function lossCells({ island, worstLoaded, oneCircuit }: LossScores = {}): Record<string, Cell> {
  const worst = oneCircuit?.worstLoaded ?? worstLoaded;
  return {
    powerCutOff: island?.power,
    worstLoaded: worst && `${worst.source} – ${worst.target}`,
    worstLoading: worst?.loading,
  };
}

/** By purchase. `listed` holds the answer's own records, in the ranking's order. */
export function rankingColumns({ before, channels }: Ranking, listed: readonly object[]): Columns {
  const rows: Record<string, Cell>[] = [];
  channels.forEach((scores: RankedChannel, position) => {
    rows[scores.channel] = { ...listed[position], ...lossCells(listed[position]), ...scores };
  });
  const isGiven = (key: string): boolean => rows.some((row) => row[key] !== undefined);
  const keys = [
    "gain",
    ...["gainBound"].filter(isGiven),
    "harm",
    before.stable ? "gradient" : "loadGradient",
    ...furtherScores.filter(isGiven),
  ];
  return Object.fromEntries(keys.map((key) => [key, rows.map((row) => row[key])]));
}

/** By watched state. */
export function varianceColumns(model: NamedSystem, { variances }: Findings): Columns {
  const { watchedStates, stateNodes, network } = model;
  const variance = watchedStates.map((state) => variances?.[state]);
  const areGridSpeeds = network?.grid && watchedStates.some((state) => stateNodes[state] !== state);
  if (!areGridSpeeds) return { variance };
  return { variance, mHz: variance.map((value) => value && millihertz(value)) };
}

/** One row for each method and budget. */
export function sweepColumns({ lowerBounds, curves }: Sweep): Columns {
  const rows = curves.flatMap(({ method, points }) =>
    points.map((point, position) => ({ ...point, method, lowerBound: lowerBounds[position] })),
  );
  return {
    budget: rows.map(({ budget }) => budget),
    method: rows.map(({ method }) => method),
    stable: rows.map(({ value }) => value < Infinity),
    h2Squared: rows.map(({ value }) => value),
    deviation: rows.map(({ spread }) => spread?.deviation),
    lowerBound: rows.map(({ lowerBound }) => lowerBound),
    certifiedShare: rows.map(({ certifiedShare }) => certifiedShare),
    optimal: rows.map(({ optimal }) => optimal),
  };
}
