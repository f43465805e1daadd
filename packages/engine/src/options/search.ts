import {
  counts,
  numbersWhere,
  onOrOff,
  valuesWhere,
  type Option,
  type OptionsOf,
} from "@bilin/model";
import type { Optimizer, OptionValue } from "@bilin/optimizers";

const isObject = (value: unknown): boolean => typeof value === "object" && value !== null;
const isMethod = (value: unknown): boolean => typeof value === "string" || isObject(value);
const amounts = numbersWhere("a number of 0 or more", (value) => value >= 0);

/** What every search takes. */
export const searchTable = {
  /** Optimizers of your own, which `method` can then name. */
  plugin: {
    values: valuesWhere<Optimizer | readonly Optimizer[]>(
      "an optimizer, or a list of them",
      isObject,
    ),
    label: "Plugins",
    summary: "Add methods of your own",
  },
  /** The method's own options, by their names. */
  option: {
    values: valuesWhere<Readonly<Record<string, OptionValue>>>("an object", isObject),
    label: "Options of the method",
    summary: "Set options of the method",
  },
  /**
   * Seconds after which a search returns the best that it has, set-up included. In a sweep it is for
   * each run, and in a repeatable session for the search alone.
   */
  timeLimit: {
    values: amounts,
    label: "Seconds per search",
    summary: "End a search then, with the best that it has",
    placeholder: "SECONDS",
  },
} as const satisfies Record<string, Option>;

/** What asks for one selection. */
export const selectionTable = {
  /** How many purchases to make, or their total cost where there are prices. */
  budget: {
    values: amounts,
    label: "Budget",
    summary: "How many edges to protect, or their total cost",
    placeholder: "L",
  },
  /** In place of `budget`: an H2 norm to get down to, or stability, at the least budget. */
  reach: {
    values: numbersWhere("a number of 0 or more, or the word stable", (h2) => h2 >= 0, ["stable"]),
    label: "Target",
    summary: "Find the least budget for this H2 norm, or for stability",
    placeholder: "H2|stable",
  },
  /** A method's name, or the optimizer itself. Default: `auto`. */
  method: {
    values: valuesWhere<string | Optimizer>("a method's name, or an optimizer", isMethod),
    label: "Method",
    summary: "The method that chooses. Default: auto",
    placeholder: "NAME",
  },
} as const satisfies Record<string, Option>;

/** What tests and explains a selection. */
export const defenceTable = {
  /**
   * Whether to test the selection under other assumptions, and to explain each pick.
   * Default: only where the network is small enough for that to be quick.
   */
  robustness: {
    values: onOrOff,
    label: "Test the assumptions",
    summary: "Test the choice under other assumptions, and explain it. Default: on small networks",
  },
} as const satisfies Record<string, Option>;

export const rankTable = {
  /**
   * How many of the leading purchases need an exact gain. On a large network the others then get a
   * `gainBound`, which is far quicker. Default: all, up to 22,000 nodes and edges.
   */
  rows: {
    values: counts,
    label: "Leading rows",
    summary: "How many of the leading edges need an exact gain",
    placeholder: "N",
  },
  /** Adds what losing each edge for good does, and on a grid with ratings the worst loading after it. */
  knockOut: {
    values: onOrOff,
    label: "Knock-outs",
    summary: "Add the effect of losing each edge for good",
  },
} as const satisfies Record<string, Option>;

/** The most budgets that one sweep takes. */
export const MOST_BUDGETS = 100_000;

/** What a sweep over budgets takes. */
export const sweepTable = {
  /** Default: every whole budget up to a total cost of 40, and otherwise about 20 of them. */
  budgets: {
    values: valuesWhere<readonly number[] | "all">(
      'a list of budgets, or "all"',
      (value) => value === "all" || Array.isArray(value),
    ),
    label: "Budgets",
    summary: "The budgets to try",
  },
  /** In place of `budgets`: sweeps from 0 up to this one. */
  budget: { ...selectionTable.budget, summary: "Sweep from 0 up to this budget" },
  /** Default: `auto`, `linearized` and `random`. */
  methods: {
    values: valuesWhere<readonly (string | Optimizer)[]>(
      "a list of methods",
      (value) => Array.isArray(value) && value.every(isMethod),
    ),
    label: "Methods",
    summary: "The methods to compare",
  },
  draws: {
    values: counts,
    label: "Draws",
    summary: "How often a random method runs at each budget. Default: 20, or 3 above 1,000 edges",
    placeholder: "N",
  },
} as const satisfies Record<string, Option>;

export type SearchOptions = OptionsOf<typeof searchTable>;
export type SelectionOptions = OptionsOf<typeof selectionTable>;
