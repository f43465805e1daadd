import { readingTable } from "@bilin/engine/options";
import { InputError } from "@bilin/lyapunov";
import type { Option, Values } from "@bilin/model";
import * as z from "zod";
import { methodOptions } from "../job.js";
import { scenarioRows } from "../settings.js";
import { describeIssues } from "../validation.js";
import type { CheckedPlan } from "./types.js";

/** An object whose message for a misspelt key lists the right ones. */
function fields<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `"${issue.keys[0]}" is not a known key. Use ${Object.keys(shape).join(", ")}`
        : undefined,
  });
}

function listOf<Item extends z.ZodType>(item: Item): z.ZodArray<Item> {
  const error = "expected a list with at least one entry";
  return z.array(item, error).min(1, error);
}

/** One value, or a list of alternatives. */
function oneOrMore<Item extends z.ZodType>(
  item: Item,
): z.ZodType<z.output<Item>[], z.input<Item> | z.input<Item>[]> {
  const wrap = (given: z.input<Item> | z.input<Item>[]): unknown =>
    Array.isArray(given) || given === undefined ? given : [given];
  return z.preprocess(wrap, listOf(item));
}

function valueOf({ accepts, wanted }: Values<unknown>): z.ZodType {
  return z.unknown().refine(accepts, `expected ${wanted}`);
}

const name = z.union([z.string(), z.int()], "expected a name");
const edge = z.union(
  [...name.options, z.tuple([z.string(), z.string()])],
  'expected "a:b" or ["a", "b"]',
);

/** A plan may write a list of nodes or edges as a flag does. */
function settingOf({ values }: Option): z.ZodType {
  if (values.kind === "nodes") {
    return z.union([...name.options, z.array(name).min(1)], 'expected "a,b,c", "@file" or a list');
  }
  if (values.kind === "edges") {
    return z.union([...name.options, z.array(edge)], 'expected "a:b,c:d", "@file" or a list');
  }
  return valueOf(values);
}

// Each setting has a list of alternatives, among which null stands for its default.
const grid = fields(
  Object.fromEntries(
    scenarioRows.map(([key, option]) => [key, oneOrMore(settingOf(option).nullable()).optional()]),
  ),
).refine(
  ({ noise, load }) => !(noise && load),
  "noise and load both set the noise. Give one, or make model a list of two objects",
);

// A network has a list of seeds in place of the option seed.
const reading = Object.fromEntries(
  Object.entries<Option>(readingTable)
    .filter(([key]) => key !== "seed")
    .map(([key, { values }]) => [key, valueOf(values).optional()]),
);

const seeds = oneOrMore(z.int()).optional();

const network = fields({
  file: z.string().min(1).optional(),
  generator: z.string().min(1).optional(),
  seeds,
  name: z.string().min(1).optional(),
  model: oneOrMore(grid).optional(),
  ...reading,
})
  .refine(({ file, generator }) => !file !== !generator, "give either file or generator")
  .refine(({ file, seeds }) => !(file && seeds), "seeds are for a generator, not a file");

const method = fields({
  method: z.string(),
  options: methodOptions.optional(),
  seeds,
  timeLimit: z.number().positive().optional(),
});

const planSchema = fields({
  version: z.literal(1, "this bilin reads plans of version 1").optional(),
  title: z.string().optional(),
  networks: oneOrMore(
    z.union([z.string().min(1), network], "expected a file, a generator or an object"),
  ),
  model: oneOrMore(grid).optional(),
  methods: oneOrMore(z.union([z.string(), method], "expected a name or an object")).optional(),
  budgets: oneOrMore(z.number().min(0)),
});

export function checkPlan(data: unknown, name: string): CheckedPlan {
  const result = planSchema.safeParse(data);
  if (result.success) return result.data as CheckedPlan;
  throw new InputError("bad-plan", `${name}: ${describeIssues(result.error)}.`);
}
