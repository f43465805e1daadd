import { isGeneratorSpec, terminalText } from "@bilin/graph";
import { createObjective, createSystem, InputError } from "@bilin/lyapunov";
import type { Input } from "@bilin/model";
import { protect } from "@bilin/optimizers";
import { formatNumber } from "@bilin/report/format";
import type { Run } from "../job.js";
import { modelKey, runKey, setUpKey } from "../keys.js";
import type { Methods } from "../plugins.js";
import type { OpenPlan } from "./files.js";
import { openSources, type Source } from "./networks.js";
import { countScenarios, listScenarios, mergeGrids, type Scenario } from "./scenarios.js";
import type { MethodEntry, NetworkEntry } from "./types.js";

const MOST_RUNS = 100_000;

/** A run, with what the plan calls its parts. */
export interface PlannedRun {
  readonly network: string;
  readonly scenario: Scenario["labels"];
  /** The method with its options, such as `auto effort=2`. */
  readonly method: string;
  readonly input: Input;
  /** Equal for runs that share their input and their set-up. */
  readonly setUp: string;
  readonly run: Run;
}

export interface Expansion {
  /** In the plan's order: by network, then scenario, method, seed and budget. */
  readonly runs: readonly PlannedRun[];
  /** What the readers merged, dropped or guessed. */
  readonly notes: readonly string[];
}

type Choice = Pick<PlannedRun, "method"> & { readonly run: Omit<Run, "key" | "settings"> };

/** Puts the place in the plan in front of an `InputError`. */
async function at(place: string, body: () => Promise<void>): Promise<void> {
  try {
    await body();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.code, `${place}: ${terminalText(error.message)}`);
  }
}

/** On an unstable drift, `protect` checks the method and its options, and then has nothing to run. */
async function checkMethod({ method, options }: MethodEntry, { registry }: Methods): Promise<void> {
  const objective = await createObjective(createSystem({ N0: [[1]] }), { threads: 1 });
  try {
    await protect(objective, { budget: 0, endpoints: [], method, options, registry });
  } finally {
    objective.dispose();
  }
}

function listChoices(entry: MethodEntry, budgets: readonly number[], methods: Methods): Choice[] {
  const { method, options = {}, seeds = [1], timeLimit } = entry;
  const extras = Object.entries({ ...options, ...(timeLimit && { timeLimit }) });
  const label = [method, ...extras.map(([name, value]) => `${name}=${value}`)].join(" ");
  const shared = { method, plugin: methods.hashes.get(method), options, timeLimit };
  return seeds.flatMap((seed) =>
    budgets.map((budget) => ({ method: label, run: { ...shared, seed, budget } })),
  );
}

async function listRuns(
  source: Source,
  scenarios: readonly Scenario[],
  choices: readonly Choice[],
): Promise<PlannedRun[]> {
  const runs = new Map<string, PlannedRun>();
  for (const { settings, labels } of scenarios) {
    const content = await source.contentFor(settings);
    const model = modelKey(content, settings);
    const setUp = setUpKey(content, settings);
    const shared = { network: source.label, scenario: labels, input: content.input, setUp };
    for (const { method, run } of choices) {
      const key = runKey(model, run);
      if (!runs.has(key)) runs.set(key, { ...shared, method, run: { key, settings, ...run } });
    }
  }
  return [...runs.values()];
}

function checkCount(
  { plan, name }: OpenPlan,
  entries: MethodEntry[],
  networks: NetworkEntry[],
): void {
  const total = <Item>(items: Item[], count: (item: Item) => number): number =>
    items.reduce((sum, item) => sum + count(item), 0);
  const count =
    total(
      networks,
      ({ seeds, model }) => (seeds?.length ?? 1) * countScenarios(mergeGrids(plan.model, model)),
    ) *
    total(entries, ({ seeds }) => seeds?.length ?? 1) *
    plan.budgets.length;
  if (count <= MOST_RUNS) return;
  const [runs, most] = [count, MOST_RUNS].map((value) => formatNumber(value));
  const cause = `it makes ${runs} runs, and the limit is ${most}`;
  throw new InputError("limit", `${name}: ${cause}. Shorten its lists, or split it.`);
}

/** Reads every file that the plan names, and lists its runs. Throws `InputError` at any fault. */
export async function expandPlan(open: OpenPlan, methods: Methods): Promise<Expansion> {
  const { plan, name, load } = open;
  const entries = (plan.methods ?? ["auto"]).map((entry) =>
    typeof entry === "string" ? { method: entry } : entry,
  );
  const networks = plan.networks.map((entry): NetworkEntry => {
    if (typeof entry !== "string") return entry;
    return isGeneratorSpec(entry) ? { generator: entry } : { file: entry };
  });
  checkCount(open, entries, networks);

  for (const [index, entry] of entries.entries()) {
    await at(`${name}: methods[${index}]`, () => checkMethod(entry, methods));
  }
  const choices = entries.flatMap((entry) => listChoices(entry, plan.budgets, methods));
  const runs = new Map<string, PlannedRun[]>();
  const notes: string[] = [];
  for (const [index, { model, ...entry }] of networks.entries()) {
    await at(`${name}: networks[${index}]`, async () => {
      const grids = mergeGrids(plan.model, model);
      const scenarios = await Promise.all(grids.map((grid) => listScenarios(grid, load)));
      for (const source of await openSources(entry, load)) {
        const network = source.label;
        const shown = terminalText(network);
        if (runs.has(network)) {
          throw new InputError("bad-plan", `"${shown}" is listed twice. Give one of them a name.`);
        }
        runs.set(network, await listRuns(source, scenarios.flat(), choices));
        notes.push(...[...source.notes].map((note) => `${shown}: ${note}`));
      }
    });
  }
  return { runs: [...runs.values()].flat(), notes };
}
