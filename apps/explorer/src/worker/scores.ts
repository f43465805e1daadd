import type { ModelOptions, Session } from "@bilin/engine";
import type { Model } from "@bilin/model";
import type { Scores } from "../messages.js";

/** Exact gains cost the cube of the states and edges together, which beyond this stalls a slider. */
const LARGEST_RANKED = 1500;

/** Gives each edge the best score among the purchases that cover it. */
function byEdge({ channels, summary }: Model, scores: ArrayLike<number>): Float64Array {
  const values = new Float64Array(summary.edges).fill(NaN);
  channels.forEach(({ edges }, channel) => {
    for (const edge of edges) {
      if (!(values[edge] > scores[channel])) values[edge] = scores[channel];
    }
  });
  return values;
}

export async function scoreEdges(session: Session, options: ModelOptions): Promise<Scores> {
  const model = await session.model(options);
  const { objective } = model;
  if (objective.size + model.system.size > LARGEST_RANKED && objective.floor < Infinity) {
    const state = objective.start();
    if (!state.stable)
      return { measure: "load-gradient", values: byEdge(model, state.loadGradient()) };
    const gains = state.gainCeilings();
    return { measure: "gain-ceiling", values: byEdge(model, gains), gains };
  }
  const { result } = await session.solveRank(options);
  if (result.kind !== "ranked")
    return { measure: "gain", values: byEdge(model, []), ranking: result };
  // Under outages a ranking ends with what is not for sale, which the page's model does not have.
  const channels = result.channels.filter(({ channel }) => channel < model.channels.length);
  const ranking = { ...result, channels };
  const scores: number[] = [];
  for (const { channel, gain, loadGradient = NaN } of ranking.channels) {
    scores[channel] = gain ?? loadGradient;
  }
  const measure = ranking.before.stable ? "gain" : "load-gradient";
  return { measure, values: byEdge(model, scores), ranking };
}
