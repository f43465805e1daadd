import { modelAnswer, openSession, purchaseAnswer } from "@bilin/engine";
import { buildSystem, type Model, type ModelSettings } from "@bilin/model";
import type { SparseMatrix } from "@bilin/lyapunov";
import type { Calculus } from "@bilin/stochastic-sim";
import type { Job } from "../../job.js";
import { openNet, printed, runningOptions } from "../../model.js";
import { counted, listed, paragraph } from "../../text/format.js";
import { modelText, purchaseNoun } from "../../text/model.js";
import type { SimulateFlags } from "./command.js";

/** What to simulate. */
export interface Scenario {
  /** The system before protection. */
  readonly model: Model;
  readonly calculus: Calculus;
  /** The channels whose protection is tried, if a comparison was asked for. */
  readonly chosen?: readonly number[];
}

/** One of the systems of a scenario. It has a name only in a comparison. */
export interface Side {
  readonly name?: "before" | "after";
  readonly protected: readonly number[];
}

/** Stratonovich's reading turns the usual assumed load of 0.5 into 1 or more. */
const STRATONOVICH_LOAD = 0.2;

export function asksForSearch({ budget, reach, method, plugin, option }: SimulateFlags): boolean {
  return (budget ?? reach ?? method ?? plugin ?? option) !== undefined;
}

/** Reads the model and settles what to protect. Undefined if a search was refused. */
export async function loadScenario(
  job: Job,
  flags: SimulateFlags,
  net: string,
): Promise<Scenario | undefined> {
  const isSearch = asksForSearch(flags);
  const calculus = flags.stratonovich || flags.scheme === "heun" ? "stratonovich" : "ito";
  const { input, settings: given } = await (await openNet(job, flags, net)).read();
  // Beside a search, --protect is where it starts. Alone, it is the change to try.
  const session = openSession(input, {
    ...given,
    ...(!isSearch && { protect: undefined }),
    ...runningOptions(job, flags),
  });
  let model = await session.model();
  let load: number | undefined;

  if (calculus === "stratonovich") {
    if (model.settings.noiseFrom === "assumed" && model.load() > 0 && model.load() < Infinity) {
      load = STRATONOVICH_LOAD;
      model = await session.model({ load });
      job.note(
        `No noise level was given. Under Stratonovich's reading, --load ${load} is assumed.`,
      );
    }
    if (isSearch || model.settings.noiseFrom === "load") {
      job.note(
        "--load and the choice of edges go by Itô's reading. The results go by Stratonovich's.",
      );
    }
  }

  if (isSearch) {
    const { select } = await import("../../search.js");
    const solved = await select(job, flags, session, { load, robustness: false });
    if (solved.result.kind === "selected")
      return { model, calculus, chosen: solved.result.protected };
    (await import("../protect/refusal.js")).refuseSelection(job, solved);
    return undefined;
  }
  if (!given.protect) return { model, calculus };
  const { alreadyProtected } = buildSystem(input, {
    ...given,
    load: undefined,
    noise: 1,
  } as ModelSettings);
  const named = new Set(alreadyProtected.flatMap(({ edges }) => edges));
  const chosen = [...model.channels.keys()].filter((k) =>
    model.channels[k].edges.every((edge) => named.has(edge)),
  );
  return { model, calculus, chosen };
}

export function sidesOf({ chosen }: Scenario): Side[] {
  if (!chosen) return [{ protected: [] }];
  return [
    { name: "before", protected: [] },
    { name: "after", protected: chosen },
  ];
}

/** The keys of the last side, which is the system that the flags describe, and then each side's. */
export function scenarioJson(
  { model, calculus, chosen }: Scenario,
  sides: readonly object[],
): object {
  const comparison = chosen && {
    protected: chosen.map((channel) => purchaseAnswer(model, model.channels[channel])),
    before: sides[0],
    after: sides[1],
  };
  return { ...printed(modelAnswer(model)), calculus, ...sides.at(-1), ...comparison };
}

export function scenarioText({ model, chosen }: Scenario): (string | undefined)[] {
  const labels = chosen?.map((channel) => model.channels[channel].label);
  const which = labels?.length ? `: ${listed(labels, 10)}` : "";
  const change =
    labels && `Before and after protecting ${counted(labels.length, purchaseNoun(model))}${which}.`;
  return [modelText(model), change && paragraph(change)];
}

/** Names for B's columns or C's rows: the node that each picks, or else its number from 1. */
export function portNames(
  { network, settings, states, system }: Model,
  of: "input" | "output",
): string[] {
  const { rows, columns, entries }: SparseMatrix = system[of];
  const names = Array.from({ length: of === "input" ? columns : rows }, (_, i) => String(i + 1));
  if (!network && !(of === "input" ? settings.disturbed : settings.observed)) return names;
  for (const [row, column] of entries) {
    if (of === "input") names[column] = states[row];
    else names[row] = states[column];
  }
  return names;
}
