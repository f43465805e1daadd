import { InputError } from "@bilin/lyapunov";
import type { Answer, Optimizer, OptionSpec } from "../contract.js";
import { costOf, fits } from "../search/budget.js";
import { convertOption } from "./options.js";

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function faultyOptimizer(name: string, fault: string, cause?: unknown): InputError {
  return new InputError("faulty-optimizer", `The optimizer "${name}" ${fault}`, { cause });
}

/** The text of whatever was thrown, which need not be an `Error`. */
export function messageOf(thrown: unknown): string {
  if (!isRecord(thrown)) return String(thrown);
  return typeof thrown.message === "string"
    ? thrown.message
    : "it threw an object with no message.";
}

function isOptionSpec(spec: unknown): boolean {
  if (!isRecord(spec) || typeof spec.summary !== "string") return false;
  if (spec.choices !== undefined && !Array.isArray(spec.choices)) return false;
  return convertOption(spec as OptionSpec, spec.default) !== undefined;
}

/** Throws `InputError` unless `plugin` has the shape of an optimizer. */
export function checkShape(plugin: unknown): asserts plugin is Optimizer {
  checkPlugin(plugin, "select");
}

/** Whether a plugin has the function through which the host would run it. */
export function hasEntry(plugin: unknown, entry: "select" | "play"): boolean {
  return isRecord(plugin) && plugin[entry] !== undefined;
}

/** Throws `InputError` unless `plugin` is an optimizer, with `select`, or a game strategy, with `play`. */
export function checkPlugin(plugin: unknown, entry: "select" | "play"): void {
  if (!isRecord(plugin) || typeof plugin.name !== "string") {
    const remedy = "Make its default export an object with name, summary, apiVersion and select.";
    throw new InputError("faulty-optimizer", `A plugin is not an optimizer with a name. ${remedy}`);
  }
  const { name, summary, apiVersion, options = {} } = plugin;
  const demand = (holds: boolean, fault: string): void => {
    if (!holds) throw faultyOptimizer(name, fault);
  };
  demand(/^[a-z\d][a-z\d._-]*$/i.test(name), "needs a name of letters, digits and hyphens.");
  demand(apiVersion === 1, `has apiVersion ${String(apiVersion)}. This version supports 1.`);
  demand(typeof summary === "string" && summary !== "", "has no summary. Describe it in a line.");
  demand(typeof plugin[entry] === "function", `has no ${entry} function. Add ${entry}(context).`);
  demand(isRecord(options), "has options that are not an object. List them by name.");
  for (const [option, spec] of Object.entries(options as object)) {
    const remedy = "Give it a summary, and a default that meets its own limits.";
    demand(isOptionSpec(spec), `declares the option ${option} wrongly. ${remedy}`);
  }
}

function isDetail(value: unknown): boolean {
  return value === null || ["number", "string", "boolean"].includes(typeof value);
}

/** A copy of `channels`. Throws `InputError` unless they are distinct and fit the budget. */
export function checkSelection(
  name: string,
  channels: unknown,
  costs: readonly number[],
  budget: number,
): number[] {
  if (!Array.isArray(channels) && !(ArrayBuffer.isView(channels) && "length" in channels)) {
    throw faultyOptimizer(name, "gave no list of channels. Return { protected: [channel, …] }.");
  }
  const selection = Array.from(channels as ArrayLike<number>);
  const seen = new Uint8Array(costs.length);
  for (const channel of selection) {
    if (!Number.isInteger(channel) || channel < 0 || channel >= costs.length) {
      const shown = typeof channel === "string" ? JSON.stringify(channel) : String(channel);
      throw faultyOptimizer(name, `chose ${shown}, which is no channel. Choose from candidates.`);
    }
    seen[channel]++;
    if (seen[channel] > 1) {
      throw faultyOptimizer(name, `repeated channel ${channel}. List each channel once.`);
    }
  }
  if (!fits(costs, selection, budget)) {
    const spent = `overspent: its channels cost ${costOf(costs, selection)}`;
    throw faultyOptimizer(name, `${spent} and the budget is ${budget}. Keep within the budget.`);
  }
  return selection;
}

/** A checked copy of what an optimizer returned. */
export function checkAnswer(
  name: string,
  answer: unknown,
  costs: readonly number[],
  budget: number,
): Required<Answer> {
  const {
    protected: channels,
    details = {},
    unordered,
  } = isRecord(answer) ? answer : ({} as never);
  const selection = checkSelection(name, channels, costs, budget);
  if (!isRecord(details) || !Object.values(details).every(isDetail)) {
    const remedy = "Give an object of numbers, text and booleans.";
    throw faultyOptimizer(name, `returned details that are not plain values. ${remedy}`);
  }
  return {
    protected: selection,
    unordered: unordered === true,
    details: { ...details } as Required<Answer>["details"],
  };
}
