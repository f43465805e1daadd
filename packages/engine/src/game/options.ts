// The options of the game's three questions. This file loads no solver.
import { numbersWhere, oneOf, valuesWhere, type Option, type OptionsOf } from "@bilin/model";
import type { GameStrategy, Optimizer } from "@bilin/optimizers";
import { searchTable, selectionTable } from "../options/search.js";

type Method = Optimizer | GameStrategy;

const edgeCounts = numbersWhere(
  "a whole number of 0 or more",
  (n) => Number.isInteger(n) && n >= 0,
);

/** What every question of the game takes. */
export const gameTable = {
  ...searchTable,
  /** Methods of your own, which `method` can then name. */
  plugin: {
    ...searchTable.plugin,
    values: valuesWhere<Method | readonly Method[]>(
      "a method, or a list of them",
      searchTable.plugin.values.accepts,
    ),
  },
  /** A name, or the method itself: a game strategy, or for a mean an optimizer. Default: `auto`. */
  method: {
    ...selectionTable.method,
    values: valuesWhere<string | Method>(
      "a name, or a method",
      selectionTable.method.values.accepts,
    ),
    summary: "auto, greedy, exact, or a plugin's. Default: auto",
  },
} as const satisfies Record<string, Option>;

export const attackTable = {
  /** How many edges the attacker shakes, whatever they cost to protect. */
  budget: {
    values: edgeCounts,
    label: "Edges attacked",
    summary: "How many edges the attacker shakes",
    placeholder: "K",
  },
  /** In place of `budget`: find the fewest edges that make the system unstable. */
  reach: {
    values: oneOf(["unstable"]),
    label: "Target",
    summary: "Find the fewest edges that make the system unstable",
    placeholder: "unstable",
  },
} as const satisfies Record<string, Option>;

export const attackerTable = {
  budget: selectionTable.budget,
  /** How many edges the attacker shakes, once it has seen what is protected. */
  attacker: {
    values: edgeCounts,
    label: "Attacker",
    summary: "Defend against an attacker who shakes only this many edges",
    placeholder: "K",
  },
} as const satisfies Record<string, Option>;

export const hedgeTable = {
  budget: selectionTable.budget,
  scenarios: {
    values: valuesWhere<unknown>(
      "a table's path or contents, or a list of scenarios",
      (value) => typeof value === "string" || value instanceof Uint8Array || Array.isArray(value),
    ),
    label: "Scenarios",
    summary:
      "A table with a row for each scenario, and model flags for columns. Default: the assumptions that protect tests",
    placeholder: "FILE",
  },
} as const satisfies Record<string, Option>;

export type GameOptions = OptionsOf<typeof gameTable>;
