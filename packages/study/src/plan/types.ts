import type { ReadingOptions } from "@bilin/engine/options";
import type { OptionValue } from "@bilin/optimizers";
import type { ScenarioSettings } from "../settings.js";

type OneOrMore<Item> = Item | Item[];

/** A list of nodes or edges may also be written as "a,b", as "@file", or as one number. */
type Written<Value> = Value extends readonly unknown[] ? Value | string | number : Value;

/** One value or a list of alternatives for each setting. Null stands for the default. */
export type PlanModel = {
  [Name in keyof ScenarioSettings]: OneOrMore<Written<NonNullable<ScenarioSettings[Name]>> | null>;
};

export interface PlanNetwork extends Omit<ReadingOptions, "seed"> {
  file?: string;
  generator?: string;
  /** For a generator: one network for each. */
  seeds?: OneOrMore<number>;
  name?: string;
  model?: OneOrMore<PlanModel>;
}

export interface PlanMethod {
  method: string;
  options?: Record<string, OptionValue>;
  seeds?: OneOrMore<number>;
  timeLimit?: number;
}

/** What a plan's JSON holds. */
export interface Plan {
  version?: 1;
  title?: string;
  networks: OneOrMore<string | PlanNetwork>;
  model?: OneOrMore<PlanModel>;
  methods?: OneOrMore<string | PlanMethod>;
  budgets: OneOrMore<number>;
}

// Once a plan is checked, whatever may be a list is one.

export type Choice = string | number | boolean | null | readonly (string | number | string[])[];
export type Grid = Readonly<Partial<Record<string, readonly Choice[]>>>;

export interface NetworkEntry extends Omit<PlanNetwork, "model"> {
  seeds?: number[];
  model?: Grid[];
}

export interface MethodEntry extends PlanMethod {
  seeds?: number[];
}

export interface CheckedPlan extends Pick<Plan, "version" | "title"> {
  networks: (string | NetworkEntry)[];
  model?: Grid[];
  methods?: (string | MethodEntry)[];
  budgets: number[];
}
