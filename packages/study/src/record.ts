import * as z from "zod";

/** JSON has no infinity, so an infinite value is null. */
const amount = z.number().nullable();
/** For a grid measured by frequency, the standard deviation of that frequency. */
const mHz = amount.optional();
const state = z.object({ load: amount, h2Squared: amount, mHz });

const made = {
  key: z.string(),
  /** The release of bilin that made the run. */
  release: z.string().optional(),
  /** How many rounds of corrections that release had. Absent means none. */
  revision: z.number().optional(),
};

const solved = {
  ...made,
  nodes: z.number(),
  edges: z.number(),
  /** The settings in force, defaults included. */
  model: z.object({
    drift: z.string().optional(),
    coupling: z.string().optional(),
    noise: z.number(),
    noiseFrom: z.string(),
    measure: z.string().optional(),
    route: z.string().optional(),
  }),
};

export const chosenEdge = z.object({
  label: z.string(),
  source: z.string().optional(),
  target: z.string().optional(),
  /** A system file's channel, from 1. */
  channel: z.number().optional(),
  /** What was bought, where that is a node's edges or a group of edges. */
  node: z.string().optional(),
  group: z.string().optional(),
});

// A stored run's checksum covers exactly these fields, in this release and in every other that reads
// its format. So a field that is added here needs a new version of the format.
const recordSchema = z.discriminatedUnion("status", [
  z.object({
    status: z.literal("selected"),
    ...solved,
    before: state,
    after: z.object({ load: z.number(), h2Squared: z.number(), mHz }),
    relativeError: amount.optional(),
    noiseFree: z.number(),
    lowerBound: z.number(),
    certifiedShare: amount,
    optimal: z.boolean(),
    timedOut: z.boolean(),
    cost: z.number(),
    protected: z.array(chosenEdge),
  }),
  z.object({ status: z.literal("unstable"), ...solved, before: state, neededBudget: z.number() }),
  z.object({ status: z.literal("unstable-drift"), ...solved }),
  z.object({ status: z.literal("failed"), ...made, cause: z.string() }),
]);

/** How one run ended. It names no path, time or machine, so it is the same wherever it ran. */
export type RunRecord = z.infer<typeof recordSchema>;
export type ChosenEdge = z.infer<typeof chosenEdge>;

/** The fields of `data` that this release knows. Undefined unless they make a whole record. */
export function toRecord(data: unknown): RunRecord | undefined {
  return recordSchema.safeParse(data).data;
}

/** The value that a line of JSON holds. Undefined if it is no JSON. */
export function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

export function isKnownStatus(status: string): boolean {
  return recordSchema.options.some(({ shape }) => shape.status.value === status);
}

/** A record as it will be read back. Throws if it would not be, as when a number in it is NaN. */
export function asStored(record: RunRecord): RunRecord {
  return recordSchema.parse(JSON.parse(JSON.stringify(record)));
}
