/** What a system file says can be bought: its channels, or the sets of them that `covers` lists. */
import type { SparseMatrix } from "@bilin/lyapunov";
import type { SystemFile } from "@bilin/model";
import { cleanName, quote } from "@bilin/model/text";
import { checkDeclaredNodes } from "../../read/matrix.js";
import type { Draft } from "../../read/draft.js";

export interface Offered {
  /** An empty name or a cost of NaN is missing. */
  readonly names?: readonly string[];
  readonly costs?: readonly number[];
  /** A row for each purchase, with a 1 in the column of each channel that it removes. */
  readonly covers?: SparseMatrix;
}

function checkCount(list: readonly unknown[], noun: string, count: number, draft: Draft): void {
  if (list.length === count) return;
  throw draft.fault(0, `it has ${list.length} ${noun} for ${count} channels. Give each one.`);
}

function readNames(names: readonly string[], count: number, draft: Draft): string[] | undefined {
  if (!names.some(Boolean)) return undefined;
  checkCount(names, "names", count, draft);
  const filled = names.map((name, channel) => cleanName(name) || String(channel + 1));
  const seen = new Set<string>();
  for (const name of filled) {
    if (seen.has(name)) throw draft.fault(0, `two channels are called ${quote(name)}. Rename one.`);
    seen.add(name);
  }
  return filled;
}

function readCosts(costs: readonly number[], count: number, draft: Draft): number[] | undefined {
  if (costs.every(Number.isNaN)) return undefined;
  checkCount(costs, "costs", count, draft);
  if (costs.includes(NaN)) draft.note("Took 1 as the cost of each channel without one.");
  const filled = costs.map((cost) => (Number.isNaN(cost) ? 1 : cost));
  const faulty = filled.findIndex((cost) => !Number.isFinite(cost) || cost < 0);
  if (faulty < 0) return filled;
  throw draft.fault(0, `channel ${faulty + 1} has no valid cost. Write 0 or more.`, "bad-cost");
}

function coveredChannels(covers: SparseMatrix, channels: number, draft: Draft): number[][] {
  checkDeclaredNodes(covers.rows, draft);
  if (
    covers.rows > 0 &&
    (covers.columns !== channels || covers.entries.some(([, , it]) => it !== 1))
  ) {
    const remedy = `Give it a row for each purchase, and in each row a 0 or 1 for each of the ${channels} channels.`;
    throw draft.fault(0, `covers does not fit the channels. ${remedy}`, "bad-matrix");
  }
  const lists = Array.from({ length: covers.rows }, () => new Set<number>());
  for (const [purchase, channel] of covers.entries) lists[purchase].add(channel);
  return lists.map((list) => [...list].sort((a, b) => a - b));
}

export function readPurchases(
  offered: Offered,
  channels: number,
  draft: Draft,
): Pick<SystemFile, "channelNames" | "costs" | "purchases"> {
  const covered = offered.covers && coveredChannels(offered.covers, channels, draft);
  const count = covered?.length ?? channels;
  const names = readNames(offered.names ?? [], count, draft);
  const costs = readCosts(offered.costs ?? [], count, draft);
  if (!covered) return { ...(names && { channelNames: names }), ...(costs && { costs }) };
  const purchases = covered.map((list, position) => ({
    name: names?.[position] ?? `purchase ${position + 1}`,
    channels: list,
    ...(costs && { cost: costs[position] }),
  }));
  return { purchases };
}
