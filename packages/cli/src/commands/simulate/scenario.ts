import { modelAnswer, openSession, purchaseAnswer, type Session } from "@bilin/engine";
import { InputError } from "@bilin/lyapunov";
import { buildSystem, type Input, type Model, type ModelSettings } from "@bilin/model";
import type { Calculus } from "@bilin/stochastic-sim";
import type { Job } from "../../job.js";
import { openNet, printed, runningOptions } from "../../model.js";
import { counted, listed, paragraph } from "../../text/format.js";
import { modelText, purchaseNoun } from "../../text/model.js";
import type { SimulateFlags } from "./flags.js";

/** What to simulate. */
export interface Scenario {
  /** The system before protection. */
  readonly model: Model;
  readonly calculus: Calculus;
  /** The purchases whose protection is tried, if a comparison was asked for. */
  readonly chosen?: readonly number[];
}

/** One of the systems of a scenario. It has a name only in a comparison. */
export interface Side {
  readonly name?: "before" | "after";
  /** The purchases that are made, as indices of the model's `channels`. */
  readonly bought: readonly number[];
  /** The channels of the model's system that those switch off. */
  readonly protected: readonly number[];
}

/** Stratonovich's reading turns the usual assumed load of 0.5 into 1 or more. */
const STRATONOVICH_LOAD = 0.2;

export function asksForSearch({ budget, reach, method, plugin, option }: SimulateFlags): boolean {
  return (budget ?? reach ?? method ?? plugin ?? option) !== undefined;
}

/** A set-up gets at least this many seconds, so that a short time limit still gives a small network an answer. */
const LEAST_SET_UP_SECONDS = 5;

/** The session's model. Throws `InputError` if setting it up takes far past the time limit. */
async function modelInTime(session: Session, { timeLimit }: SimulateFlags): Promise<Model> {
  const seconds = Math.max(timeLimit ?? Infinity, LEAST_SET_UP_SECONDS);
  // A timer cannot wait for more than 24 days.
  if (seconds > 2e6) return session.model();
  const signal = AbortSignal.timeout(Math.ceil(1000 * seconds));
  try {
    return await session.model({ signal });
  } catch (error) {
    if (error !== signal.reason) throw error;
    const cause = `--time-limit ${timeLimit} passed while the prediction was still being set up.`;
    throw new InputError("time-limit", `${cause} Allow more time.`);
  }
}

/**
 * The settings of the system before `protect`. That setting may name edges that are only a part of a
 * node or group, so the purchases become single edges, unless a group shakes as one.
 */
function beforeProtection(given: ModelSettings): ModelSettings {
  if (!given.protect) return given;
  const byEdge = given.by && !given.sharedNoise && { by: undefined, cost: undefined };
  return { ...given, ...byEdge, protect: undefined };
}

/** The model's purchases that the setting `protect` names. */
function namedPurchases(model: Model, input: Input, given: ModelSettings): number[] {
  const unscaled = { ...given, load: undefined, noise: 1 };
  const named = new Set(buildSystem(input, unscaled).alreadyProtected.map(({ index }) => index));
  return [...model.channels.keys()].filter((k) => named.has(model.channels[k].index));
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
    ...(isSearch ? given : beforeProtection(given)),
    ...runningOptions(job, flags),
  });
  let model = await modelInTime(session, flags);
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
  return { model, calculus, chosen: namedPurchases(model, input, given) };
}

export function sidesOf({ model: { covers }, chosen }: Scenario): Side[] {
  if (!chosen) return [{ bought: [], protected: [] }];
  const covered = covers ? [...new Set(chosen.flatMap((purchase) => covers[purchase]))] : chosen;
  return [
    { name: "before", bought: [], protected: [] },
    { name: "after", bought: chosen, protected: covered },
  ];
}

/** What a time is called in tables and figures. */
export function timeTitle({ model }: Scenario): string {
  return model.system.time === "discrete" ? "Step" : "Time";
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
  const points = model.system.operatingPoints;
  const remarks = paragraph(
    change,
    points && "States and outputs are deviations from the operating point.",
    points && points.length > 1 && `There are ${points.length} of those, all equally likely.`,
    model.system.time === "discrete" && "Times count steps of the discrete system.",
  );
  return [modelText(model), remarks];
}
