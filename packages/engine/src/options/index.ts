// The options of each question. They are flat, and named like the command line's flags.
import { InputError } from "@bilin/lyapunov";
import {
  checkNames,
  checkValues,
  settingsTable,
  type ModelSettings,
  type OptionsOf,
  type OptionTable,
} from "@bilin/model";
import { attackerTable, attackTable, gameTable, hedgeTable } from "../game/options.js";
import { callerTable, solverTable, type CallerOptions, type SolverOptions } from "./running.js";
import { readingTable, type ReadingOptions } from "./reading.js";
import {
  defenceTable,
  rankTable,
  searchTable,
  selectionTable,
  sweepTable,
  type SearchOptions,
  type SelectionOptions,
} from "./search.js";
import { simulationTable } from "./simulation.js";

/** The model's settings, in which a list may also be a text: "a,b,c", "a:b,c:d" or "@file". */
export type WrittenSettings = {
  readonly [Name in keyof ModelSettings]: NonNullable<
    ModelSettings[Name]
  > extends readonly unknown[]
    ? ModelSettings[Name] | string
    : ModelSettings[Name];
};

/** What every question takes. It is all that `analyzeNetwork` takes. */
export interface ModelOptions
  extends WrittenSettings, ReadingOptions, SolverOptions, CallerOptions {}

export interface ProtectOptions
  extends ModelOptions, SearchOptions, SelectionOptions, OptionsOf<typeof defenceTable> {}

export interface RankOptions extends ModelOptions, OptionsOf<typeof rankTable> {}

export interface SweepOptions extends ModelOptions, SearchOptions, OptionsOf<typeof sweepTable> {}

export interface SimulateOptions
  extends ModelOptions, SearchOptions, SelectionOptions, OptionsOf<typeof simulationTable> {}

const besideSettings = { ...readingTable, ...solverTable, ...callerTable };

/** Each question's options other than the model's settings. */
export const questionTables = {
  model: besideSettings,
  protect: { ...besideSettings, ...searchTable, ...selectionTable, ...defenceTable },
  rank: { ...besideSettings, ...rankTable },
  sweep: { ...besideSettings, ...searchTable, ...sweepTable },
  attack: { ...besideSettings, ...gameTable, ...attackTable },
  defence: { ...besideSettings, ...gameTable, ...attackerTable },
  hedge: { ...besideSettings, ...gameTable, ...hedgeTable },
  simulate: { ...besideSettings, ...searchTable, ...selectionTable, ...simulationTable },
};

/** Throws `InputError` at an unknown name or a bad value. The model checks its settings' values. */
export function checkOptions(table: OptionTable, options: unknown): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new InputError(
      "bad-setting",
      "The options are no object. Give one, such as { budget: 5 }.",
    );
  }
  checkNames({ ...settingsTable, ...table }, options);
  checkValues(table, options);
}

/** Options that say the same thing in two ways. */
const alternatives = [
  ["noise", "load"],
  ["mtbf", "failureRate"],
  ["budget", "reach", "budgets"],
  ["directed", "undirected"],
];

/** `options` on top of `defaults`. One that is given also displaces a default for its alternative. */
export function overDefaults<Options extends object>(defaults: object, options: Options): Options {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const names = given.map(([name]) => name);
  const displaced = alternatives.filter((set) => set.some((name) => names.includes(name))).flat();
  const kept = Object.entries(defaults).filter(([name]) => !displaced.includes(name));
  return Object.fromEntries([...kept, ...given]) as Options;
}
