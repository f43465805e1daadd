import { limits } from "@bilin/graph";
import { createSystem, InputError } from "@bilin/lyapunov";
import { checkNames, checkValues, type Input } from "@bilin/model";
import type { OptionValue } from "@bilin/optimizers";
import * as z from "zod";
import { RELEASE } from "./release.js";
import { scenarioTable, type ScenarioSettings } from "./settings.js";
import { describeIssues } from "./validation.js";

/** One selection to make. */
export interface Run {
  /** The hash of the input and everything else here. */
  readonly key: string;
  readonly settings: ScenarioSettings;
  readonly method: string;
  /** The hash of the code behind a method that is not built in. */
  readonly plugin?: string;
  readonly options: Readonly<Record<string, OptionValue>>;
  readonly seed: number;
  readonly timeLimit?: number;
  readonly budget: number;
}

/** Runs that share a set-up, with their input. It is plain data and names no file or module. */
export interface Job {
  /** The release of bilin that made the job. */
  readonly version: string;
  /** Equal for jobs with the same input and set-up. */
  readonly setUp: string;
  readonly input: Input;
  readonly runs: readonly Run[];
}

/** The nodes and edges of a network, or the states and channels of a system. */
export function sizeOf(input: Input): number {
  return input.kind === "network"
    ? input.nodes.length + input.edges.length
    : input.system.size + input.system.channels.length;
}

const size = z.number().min(0);

export const methodOptions = z.record(
  z.string(),
  z.union([z.number(), z.boolean(), z.string()], "expected a number, text, true or false"),
);

const run = z.strictObject({
  key: z.string(),
  settings: z.looseObject({}),
  method: z.string(),
  plugin: z.string().optional(),
  options: methodOptions,
  seed: z.int(),
  timeLimit: size.optional(),
  budget: size,
});

const index = z.int().min(0).max(limits.nodes);
const origin = {
  name: z.string(),
  file: z.object({ format: z.string(), edges: size, weightSum: z.number() }),
  notes: z.array(z.string()),
};

const network = z
  .object({
    kind: z.literal("network"),
    ...origin,
    nodes: z.array(z.object({ name: z.string(), id: z.string(), decay: z.number().optional() })),
    edges: z.array(
      z.object({
        source: index,
        target: index,
        directed: z.boolean(),
        weight: z.number(),
        noise: size.optional(),
        cost: size.optional(),
      }),
    ),
  })
  .refine(
    ({ nodes, edges }) => edges.every((edge) => Math.max(edge.source, edge.target) < nodes.length),
    "an edge ends at a node that is not listed",
  );

const matrix = z.object({
  rows: index,
  columns: index,
  entries: z.array(z.tuple([index, index, z.number()])),
});

const systemFile = z.object({
  kind: z.literal("system"),
  ...origin,
  system: z.object({
    drift: z.object({
      sparse: matrix,
      rankOne: z.object({ left: z.array(z.number()), right: z.array(z.number()) }).optional(),
    }),
    channels: z.array(matrix),
    input: matrix,
    output: matrix,
  }),
});

const jobSchema = z.strictObject({
  version: z.literal(RELEASE, {
    error: `this worker is bilin ${RELEASE}. Run the same bilin on every machine`,
  }),
  setUp: z.string(),
  input: z.discriminatedUnion("kind", [network, systemFile]),
  runs: z.array(run),
});

/** Throws `InputError` unless `data`, which came over the network, is a job of this version. */
export function checkJob(data: unknown): Job {
  const result = jobSchema.safeParse(data);
  if (!result.success) {
    throw new InputError("bad-job", `The job is not valid: ${describeIssues(result.error)}.`);
  }
  // The schema names only the parts that it checks, so its own output would lack the others.
  const job = data as Job;
  for (const { settings } of job.runs) {
    checkNames(scenarioTable, settings);
    checkValues(scenarioTable, settings);
  }
  if (job.input.kind === "system") {
    const { drift, channels, input, output } = job.input.system;
    createSystem({ N0: drift.sparse, rankOne: drift.rankOne, N: channels, B: input, C: output });
  }
  return job;
}
