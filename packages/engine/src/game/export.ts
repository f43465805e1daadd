import { exportResults, type ExportFormat, type FileContent } from "@bilin/graph";
import type { Channel, NamedSystem } from "@bilin/model";
import type { AttackStep } from "@bilin/optimizers/internal";
import type { AttackResult, DefenceResult, HedgeResult, Targeted } from "./types.js";

/** A result of the game that has something to list. */
export type GameResult = Extract<
  AttackResult | DefenceResult | HedgeResult,
  { kind: "attacked" | "defended" | "hedged" }
>;

/** For each edge, the value of the first of `owners` that covers it. */
function byEdge<Value>(
  { summary }: NamedSystem,
  owners: readonly (Channel | undefined)[],
  valueOf: (position: number) => Value,
): (Value | undefined)[] {
  const values = new Array<Value | undefined>(summary.edges).fill(undefined);
  owners.forEach((owner, at) => owner?.edges.forEach((edge) => (values[edge] ??= valueOf(at))));
  return values;
}

function attackColumns(
  model: NamedSystem,
  { targets }: Targeted,
  steps: readonly AttackStep[],
): Record<string, (boolean | number | undefined)[]> {
  const attacked = steps.map(({ target }) => targets[target]);
  return {
    attacked: byEdge(model, attacked, () => true).map(Boolean),
    harm: byEdge(model, attacked, (at) =>
      Number.isFinite(steps[at].harm) ? steps[at].harm : undefined,
    ),
  };
}

/** The network, with each edge marked as attacked and as protected. A hedge lists its first scenario's edges. */
export function exportGame(
  model: NamedSystem,
  result: GameResult,
  format: ExportFormat,
): Promise<FileContent> {
  let picks: readonly (number | undefined)[] = [];
  if (result.kind === "defended") picks = result.protected;
  if (result.kind === "hedged") picks = result.picks.map(({ channel }) => channel);
  const bought = picks.map((pick) => (pick === undefined ? undefined : model.channels[pick]));
  const ranks = byEdge(model, bought, (at) => at + 1);
  const isBundled = model.channels.some(({ node, group }) => (node ?? group) !== undefined);
  const columns = {
    ...(result.kind !== "attacked" && { pick: ranks }),
    ...(isBundled &&
      picks.length > 0 && { purchase: byEdge(model, bought, (at) => bought[at]?.label) }),
    ...(result.kind === "attacked" && attackColumns(model, result, result.steps)),
    ...(result.kind === "defended" && attackColumns(model, result, result.after.steps)),
  };
  // Attacks go by edge and purchases may not, so every edge stands as a channel of its own.
  const channels = ranks.map((_, index) => ({ index, edges: [index], label: "", cost: 1 }));
  const chosen = [...ranks.keys()].filter((edge) => ranks[edge] !== undefined);
  return exportResults({ ...model, channels }, format, { protected: chosen, columns });
}
