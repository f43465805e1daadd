import { createSystem, InputError, type MatrixInput, type SystemInput } from "@bilin/lyapunov";
import type { SystemFile } from "@bilin/model";
import { cleanName, quote, terminalText } from "@bilin/model/text";
import type { Draft } from "../../read/draft.js";

/** What a file says about a system. Names and costs go by channel, and may have gaps. */
export interface SystemParts {
  readonly N0: MatrixInput;
  readonly N: readonly MatrixInput[];
  readonly B?: MatrixInput;
  readonly C?: MatrixInput;
  readonly time?: string;
  readonly names?: readonly (string | undefined)[];
  readonly costs?: readonly (number | undefined)[];
}

/** Whether a list has any value. Throws unless it then has a place for each channel. */
function isGiven(list: readonly unknown[], noun: string, channels: number, draft: Draft): boolean {
  if (list.every((value) => value === undefined)) return false;
  if (list.length === channels) return true;
  throw draft.fault(0, `it has ${list.length} ${noun} for ${channels} channels. Give each one.`);
}

function channelNames({ N, names = [] }: SystemParts, draft: Draft): string[] | undefined {
  if (!isGiven(names, "names", N.length, draft)) return undefined;
  const filled = names.map((name, channel) => cleanName(name ?? "") || String(channel + 1));
  const seen = new Set<string>();
  for (const name of filled) {
    if (seen.has(name)) throw draft.fault(0, `two channels are called ${quote(name)}. Rename one.`);
    seen.add(name);
  }
  return filled;
}

function channelCosts({ N, costs = [] }: SystemParts, draft: Draft): number[] | undefined {
  if (!isGiven(costs, "costs", N.length, draft)) return undefined;
  if (costs.includes(undefined)) draft.note("Took 1 as the cost of each channel without one.");
  const filled = costs.map((cost) => cost ?? 1);
  const faulty = filled.findIndex((cost) => !Number.isFinite(cost) || cost < 0);
  if (faulty < 0) return filled;
  throw draft.fault(0, `channel ${faulty + 1} has no valid cost. Write 0 or more.`, "bad-cost");
}

/** Checks the parts and makes the system of them. */
export function assembleSystem(parts: SystemParts, draft: Draft): SystemFile {
  const { N0, N, B, C } = parts;
  if ((draft.options.nodes ?? draft.options.directed ?? draft.options.weight) !== undefined) {
    draft.note("`nodes`, `directed` and `weight` do nothing for a system file.");
  }
  if (B === undefined) draft.note("There is no B, so every state is disturbed.");
  const [names, costs] = [channelNames(parts, draft), channelCosts(parts, draft)];
  // createSystem refuses any other word.
  const time = parts.time?.toLowerCase() as SystemInput["time"];
  try {
    return {
      kind: "system",
      name: draft.name,
      file: { format: "system", edges: N.length, weightSum: N.length },
      notes: draft.notes,
      system: createSystem({ N0, N, B, C, time }),
      ...(names && { channelNames: names }),
      ...(costs && { costs }),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw draft.fault(0, terminalText(error.message), error.code);
  }
}
