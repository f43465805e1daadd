// Builds the model of each scenario of a hedge.
import { ConvergenceError, InputError } from "@bilin/lyapunov";
import {
  buildModel,
  checkNames,
  checkSettings,
  checkValues,
  namedColumns,
  settingsKey,
  type Input,
  type Model,
  type ModelSettings,
} from "@bilin/model";
import { quote } from "@bilin/model/text";
import { alternativesTo, changedModel, changeText } from "../defence/alternatives.js";
import { readOptionsOf, readSource, settingsOf, type NetworkInput } from "../input.js";
import { overDefaults, type ModelOptions } from "../options/index.js";
import { readingTable } from "../options/reading.js";
import type { Question } from "../question.js";
import { scenarioTable, type PlacedScenario } from "./scenario-table.js";
import { OUTAGE_SETTINGS } from "./targets.js";
import type { HedgeOptions, NamedScenario } from "./types.js";

export interface BuiltScenario extends NamedScenario {
  readonly model: Model;
}

/** A scenario that sets one of the first options does without the question's own second ones. */
const DISPLACED: readonly (readonly [readonly string[], readonly string[]])[] = [
  [OUTAGE_SETTINGS, ["noise", "load", "loss", "noiseProfile", "coupling"]],
  [["noise", "load", "loss"], OUTAGE_SETTINGS],
  [
    ["mtbf", "failureRate"],
    ["mtbf", "failureRate"],
  ],
];

/** The question's model, and one for each alternative to what it assumed. `keep` takes those to dispose of. */
export async function buildAssumptions(
  question: Question,
  options: HedgeOptions,
  keep: (model: Model) => void,
): Promise<BuiltScenario[]> {
  const model = await question.model();
  const built: BuiltScenario[] = [{ name: "as given", model }];
  const changes = alternativesTo(model);
  for (const [done, change] of changes.entries()) {
    const progress = (): void =>
      options.progress?.({ stage: "Setting up the scenarios", done, total: changes.length });
    try {
      const other = await changedModel(question, model, change, { ...options, progress });
      keep(other.model);
      built.push({
        name: changeText(other.change),
        change: changeText(other.change),
        model: other.model,
      });
    } catch (error) {
      // An alternative that does not fit this network is no scenario.
      if (!(error instanceof InputError || error instanceof ConvergenceError)) throw error;
    }
  }
  return built;
}

/** Scaled so that they add up to 1. Throws `InputError` unless all scenarios have one, or none has. */
function probabilitiesOf(
  given: readonly PlacedScenario[],
  note: Question["note"],
): number[] | undefined {
  const values = given.map(({ scenario }) => scenario.probability);
  if (values.every((value) => value === undefined)) return undefined;
  const bad = values.findIndex((value) => !(Number.isFinite(value) && value! >= 0));
  if (bad >= 0) {
    const fault =
      values[bad] === undefined
        ? "has no probability"
        : `has the probability ${quote(String(values[bad]))}`;
    throw new InputError(
      "bad-scenario",
      `${labelOf(given, bad)} ${fault}. Give every scenario a number of 0 or more, or none of them.`,
    );
  }
  const total = (values as number[]).reduce((a, b) => a + b);
  if (total === 0) {
    throw new InputError(
      "bad-scenario",
      "Every scenario has the probability 0. Give some of them more.",
    );
  }
  if (Math.abs(total - 1) > 1e-6) {
    note(
      `The probabilities add up to ${Number(total.toPrecision(6))}, so each is divided by that.`,
    );
  }
  return values.map((value) => value! / total);
}

function nameOf(given: readonly PlacedScenario[], at: number): string {
  const { name, network } = given[at].scenario;
  if (name !== undefined) return String(name);
  const pathOf = (source: unknown): string | undefined =>
    (source as { path?: string } | undefined)?.path;
  const isOnlyUse =
    given.filter(({ scenario }) => pathOf(scenario.network) === pathOf(network)).length === 1;
  return (isOnlyUse ? pathOf(network) : undefined) ?? `scenario ${at + 1}`;
}

function labelOf(given: readonly PlacedScenario[], at: number): string {
  const { place } = given[at];
  const name = quote(nameOf(given, at));
  return place ? `${place}: the scenario ${name}` : `The scenario ${name}`;
}

/** Runs one scenario's work, and says in any `InputError` which scenario it was. */
async function within<Result>(label: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.code, `${label}: ${error.message}`, { cause: error });
  }
}

/** The question's options with a scenario's own on top. */
function optionsUnder(base: ModelOptions, { scenario }: PlacedScenario): ModelOptions {
  const own = Object.fromEntries(
    Object.entries(scenario).filter(
      ([name, value]) => value !== undefined && !["name", "network", "probability"].includes(name),
    ),
  );
  checkNames(scenarioTable, own);
  checkValues(readingTable, own);
  const displaced = DISPLACED.flatMap(([given, others]) =>
    given.some((name) => name in own) ? others : [],
  );
  const kept = Object.entries(base).filter(([name]) => !displaced.includes(name));
  return overDefaults(Object.fromEntries(kept), own);
}

/** Reads each network once for each way of reading it. */
function readerOf(
  question: Question,
  source: NetworkInput,
  reserved: readonly string[],
): (
  network: NetworkInput | undefined,
  options: ModelOptions,
  settings: ModelSettings,
) => Promise<Input> {
  const known: { network: unknown; key: string; input: Input }[] = [];
  return async (given, options, settings) => {
    const network = given ?? source;
    const identity = (network as { path?: string }).path ?? network;
    const reading = {
      ...readOptionsOf(given === undefined ? options : { ...options, name: undefined }, settings),
      // A column that any scenario names is no weight in the others either.
      ...(reserved.length > 0 && { reserved: [...reserved] }),
    };
    const key = JSON.stringify(reading);
    const earlier = known.find((entry) => entry.network === identity && entry.key === key);
    if (earlier) return earlier.input;
    const input = await readSource(network, {
      ...reading,
      load: question.load,
      signal: options.signal,
    });
    known.push({ network: identity, key, input });
    return input;
  };
}

/** The model of each scenario that was given. `keep` takes each, to dispose of it. */
export async function buildScenarios(
  question: Question,
  source: NetworkInput,
  given: readonly PlacedScenario[],
  options: HedgeOptions,
  keep: (model: Model) => void,
): Promise<BuiltScenario[]> {
  if (
    given.length === 0 ||
    given.some(({ scenario }) => typeof scenario !== "object" || !scenario)
  ) {
    throw new InputError(
      "bad-scenario",
      "`scenarios` gives no scenario. Add a row, or an object, for each.",
    );
  }
  const probabilities = probabilitiesOf(given, question.note);
  const plans: { options: ModelOptions; settings: ModelSettings }[] = [];
  for (const [at, placed] of given.entries()) {
    await within(labelOf(given, at), async () => {
      const own = optionsUnder({ ...options, ...question.settings }, placed);
      const settings = await settingsOf(own, question.load);
      checkSettings(settings);
      plans.push({ options: own, settings });
    });
  }

  const read = readerOf(question, source, [
    ...new Set(plans.flatMap(({ settings }) => namedColumns(settings))),
  ]);
  const { route: method, threads, signal } = options;
  const built: (BuiltScenario & { input: Input; setUp: string })[] = [];
  for (const [at, plan] of plans.entries()) {
    const progress = (): void =>
      options.progress?.({ stage: "Setting up the scenarios", done: at, total: plans.length });
    await within(labelOf(given, at), async () => {
      const input = await read(given[at].scenario.network, plan.options, plan.settings);
      const setUp = settingsKey(plan.settings, "set-up");
      const sameInput = built.filter((earlier) => earlier.input === input);
      const reuse = (sameInput.find((earlier) => earlier.setUp === setUp) ?? sameInput.at(0))?.model
        .objective;
      const model = await buildModel(input, plan.settings, {
        method,
        threads,
        signal,
        progress,
        reuse,
      });
      keep(model);
      const name = nameOf(given, at);
      const isShared = (note: string): boolean => question.notes().includes(note);
      const isFirst = at === 0;
      question.note(
        ...model.notes
          .filter((note) => !isShared(note))
          .map((note) => (isFirst ? note : `In ${quote(name)}: ${note}`)),
      );
      built.push({
        name,
        ...(probabilities && { probability: probabilities[at] }),
        model,
        input,
        setUp,
      });
    });
  }
  return built;
}
