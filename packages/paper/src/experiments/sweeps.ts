import { buildModel, readInput, type Input, type Model, type ModelSettings } from "@bilin/graph";
import { checkAssumption1, InputError, type RunOptions } from "@bilin/lyapunov";
import { sweep, type Sweep } from "@bilin/optimizers";
import type { ExperimentName } from "../names.js";
import { busiestAirports, type AirportData } from "./airports.js";

export type SweepName = Exclude<ExperimentName, "scalar" | "ring5-subsets">;

export interface Sources extends RunOptions {
  readonly seed: number;
  readonly airports?: AirportData;
}

/** H2² at one budget, by each of the paper's methods. Infinite where the selection is unstable. */
export interface Row {
  readonly budget: number;
  readonly linearized: number;
  /** The paper's Algorithm 2. */
  readonly greedy: number;
  /** The relaxation, rounded. */
  readonly rounded: number;
  readonly randomMean: number;
  readonly randomWorst: number;
  /** The relaxation's own value, which the paper takes for a lower bound. */
  readonly relaxedValue?: number;
  /** The least H2² that any method found. */
  readonly best: number;
  /** Whether `best` is proven to be the optimum. */
  readonly proven: boolean;
  readonly lowerBound: number;
}

export interface SweepRun {
  readonly name: SweepName;
  readonly title: string;
  readonly model: Model;
  readonly sweep: Sweep;
  readonly rows: readonly Row[];
  /** The two sides of Assumption 1, which holds if `strength` is below `limit`. */
  readonly assumption1: {
    readonly holds: boolean;
    readonly strength: number;
    readonly limit: number;
  };
}

interface Design {
  readonly title: string;
  /** A generator, or the airports. */
  readonly network: string;
  readonly settings: ModelSettings;
  /** The method that supplies the optimum. */
  readonly prover: string;
}

/** How often the random selection is drawn at each budget. */
export const DRAWS = 20;

const ring = { settings: { noise: "paper", disturb: ["1"] }, prover: "brute-force" } as const;
const randomGraph = { network: "ba:20,2", prover: "exact" };
const disturb = ["1", "10", "20"];
const airports = { network: "airports", prover: "auto" };

const designs: Readonly<Record<SweepName, Design>> = {
  ring5: { ...ring, title: "The ring of 5", network: "ring:5" },
  ring10: { ...ring, title: "The ring of 10", network: "ring:10" },
  "ring10-all": {
    ...ring,
    title: "The ring of 10, every node disturbed",
    network: "ring:10",
    settings: { noise: "paper" },
  },
  "ba20-scaled": {
    ...randomGraph,
    title: "Barabási–Albert, scaled noise",
    settings: { noise: "paper", disturb },
  },
  "ba20-unit": {
    ...randomGraph,
    title: "Barabási–Albert, unit noise",
    settings: { noise: 1, disturb },
  },
  "airports-scaled": {
    ...airports,
    title: "US airports, scaled noise",
    settings: { noise: "paper" },
  },
  "airports-unit": { ...airports, title: "US airports, unit noise", settings: { noise: 1 } },
};

function rowsOf({ budgets, curves, lowerBounds }: Sweep): Row[] {
  return budgets.map((budget, index) => {
    const points = curves.map((curve) => curve.points[index]);
    const [linearized, greedy, rounded, random] = points;
    const { relaxedValue } = rounded.details;
    return {
      budget,
      linearized: linearized.value,
      greedy: greedy.value,
      rounded: rounded.value,
      randomMean: random.value,
      randomWorst: random.spread?.max ?? random.value,
      relaxedValue: typeof relaxedValue === "number" ? relaxedValue : undefined,
      best: Math.min(...points.map(({ value, spread }) => spread?.min ?? value)),
      proven: points.some(({ optimal }) => optimal),
      lowerBound: lowerBounds[index],
    };
  });
}

async function readSource(
  network: string,
  seed: number,
  data?: AirportData,
): Promise<{ input: Input; settings?: ModelSettings }> {
  if (network !== "airports") return { input: await readInput(network, { seed }) };
  if (data) return busiestAirports(data);
  throw new InputError(
    "bad-option",
    "The airport experiments need data. Give `airports`, or leave them out with `only`.",
  );
}

/** Every budget from none to all edges, by the paper's three methods, at random, and with a proof. */
export async function runSweep(
  name: SweepName,
  { seed, airports: data, ...run }: Sources,
): Promise<SweepRun> {
  const { title, network, settings, prover } = designs[name];
  const source = await readSource(network, seed, data);
  const model = await buildModel(source.input, {
    drift: "consensus",
    ...source.settings,
    ...settings,
  });
  const assumption1 = checkAssumption1(model.system);
  const result = await sweep(model.objective, {
    ...run,
    methods: ["linearized", "greedy-expose", "relaxed", "random", prover],
    budgets: Array.from({ length: model.channels.length + 1 }, (_, budget) => budget),
    draws: DRAWS,
    options: { restore: false },
    seed,
  });
  if (result.kind !== "swept" || assumption1.kind !== "checked") {
    throw new InputError(
      "unstable-drift",
      `${title}: the network is not connected, so the paper's drift is unstable. Check its data.`,
    );
  }
  return { name, title, model, sweep: result, rows: rowsOf(result), assumption1 };
}
