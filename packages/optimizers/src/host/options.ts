import { InputError } from "@bilin/lyapunov";
import type { Optimizer, OptionSpec, OptionValue } from "../contract.js";

type Method = Pick<Optimizer, "name" | "options">;
type Options = Readonly<Record<string, OptionValue>>;

function expectation(spec: OptionSpec): string {
  if (typeof spec.default === "boolean") return "true or false";
  if ("choices" in spec && spec.choices) return `one of ${spec.choices.join(", ")}`;
  if (typeof spec.default === "string") return "text";
  return [
    "integer" in spec && spec.integer ? "a whole number" : "a number",
    ...("min" in spec ? [`at least ${spec.min}`] : []),
    ...("max" in spec ? [`at most ${spec.max}`] : []),
  ].join(", ");
}

/** `given` as the type that `spec` declares, or undefined if it does not meet it. */
export function convertOption(spec: OptionSpec, given: unknown): OptionValue | undefined {
  if (typeof spec.default === "boolean") {
    return [true, false].find((value) => given === value || given === String(value));
  }
  if (typeof spec.default === "string") {
    if (typeof given !== "string") return undefined;
    return "choices" in spec && spec.choices?.includes(given) === false ? undefined : given;
  }
  const value = typeof given === "string" && given.trim() !== "" ? Number(given) : given;
  if (typeof value !== "number" || !Number.isFinite(value)) return undefined;
  if ("integer" in spec && spec.integer && !Number.isInteger(value)) return undefined;
  if ("min" in spec && value < (spec.min ?? -Infinity)) return undefined;
  return "max" in spec && value > (spec.max ?? Infinity) ? undefined : value;
}

/** Throws `InputError` if an option belongs to none of the optimizers. */
export function checkOptionNames(optimizers: readonly Method[], given: Options = {}): void {
  const known = new Set(optimizers.flatMap((optimizer) => Object.keys(optimizer.options ?? {})));
  const stray = Object.keys(given).find((name) => !known.has(name));
  if (stray === undefined) return;
  const owners = optimizers.map(({ name }) => `"${name}"`).join(" or ");
  const remedy = known.size > 0 ? `Use ${[...known].join(", ")}.` : "There are none: leave it out.";
  throw new InputError("bad-option", `"${stray}" is not an option of ${owners}. ${remedy}`);
}

/** An optimizer's options: those given, checked and converted, and the defaults of the rest. */
export function resolveOptions(optimizer: Method, given: Options = {}): Options {
  const entries = Object.entries(optimizer.options ?? {}).map(([name, spec]) => {
    const value = Object.hasOwn(given, name) ? convertOption(spec, given[name]) : spec.default;
    if (value !== undefined) return [name, value] as const;
    throw new InputError(
      "bad-option",
      `The option ${name} of "${optimizer.name}" is "${given[name]}". Give ${expectation(spec)}.`,
    );
  });
  return Object.fromEntries(entries);
}
