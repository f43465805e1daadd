import type { Option, OptionsOf } from "./option.js";
import { rateOrColumn, timeOrColumn } from "./times.js";
import {
  columnList,
  columnOr,
  counts,
  edgeList,
  nodeList,
  numberOrColumn,
  numbersWhere,
  oneOf,
  onOrOff,
} from "./values.js";

/** The families of dynamics. */
export const drifts = ["consensus", "leaky", "adjacency", "swing"] as const;
/** The ways in which an edge's noise can enter the dynamics. */
export const couplings = ["adjacency", "diffusive"] as const;
/** The ways in which the noise can vary from edge to edge. */
export const noiseProfiles = ["uniform", "weight"] as const;
/** What can count as damage. */
export const measures = ["state", "spread", "flow", "frequency"] as const;

export type Drift = (typeof drifts)[number];
export type Coupling = (typeof couplings)[number];
export type Measure = (typeof measures)[number];

/** A setting of the model. */
export interface Setting<Value = unknown> extends Option<Value> {
  /** Where it is listed, in help and in forms. */
  readonly group: "noise" | "dynamics" | "damage" | "purchases" | "part";
  /**
   * What a new value changes. `shape` is the nodes and edges, and `set-up` the drift or the entries
   * that the channels touch. After a change to no more than the `question`, the solver's set-up
   * still serves.
   */
  readonly changes: "shape" | "set-up" | "question";
  /** Whether a system file can have it too. Otherwise it is for networks alone. */
  readonly fitsSystems?: boolean;
}

/** Noise is squared, so anything larger overflows. */
const isSquarable = (value: number): boolean => value >= 0 && value <= 1e150;

/**
 * Every setting of a model. Validation, the type `ModelSettings`, flags, the schema of a study's
 * plan, its result columns, the explorer's fields and the keys for reuse all follow from it.
 */
export const settingsTable = {
  /** The noise scale. `paper` is min(1, λ2) / m. */
  noise: {
    values: numbersWhere("a number of 0 or more and at most 1e150, or paper", isSquarable, [
      "paper",
    ]),
    label: "Noise scale",
    summary: "The scale of the noise on the edges, or paper for min(1, λ2)/edges",
    placeholder: "X",
    group: "noise",
    changes: "question",
    fitsSystems: true,
  },
  /** Picks the noise scale that gives this load with every vulnerable edge exposed. */
  load: {
    values: numbersWhere("a number of 0 or more and at most 1e150; below 1 is stable", isSquarable),
    label: "Load",
    summary:
      "Pick the scale that gives this load; 1 is the edge of stability. Default: 0.5, unless the file gives the noise",
    placeholder: "X",
    group: "noise",
    changes: "question",
    fitsSystems: true,
  },
  /** Default: the edges' own noise values; else weight for a grid under swing; else uniform. */
  noiseProfile: {
    values: oneOf(noiseProfiles),
    label: "Noise profile",
    summary:
      "How the noise varies by edge. Default: the noise column, else weight for a grid under swing, else uniform",
    placeholder: "KIND",
    group: "noise",
    changes: "set-up",
  },
  /** The share of packets that each edge loses. It sets the noise, and needs `period`. */
  loss: {
    values: numberOrColumn("a share from 0 to below 1, such as 0.05 or 5%", (p) => p >= 0 && p < 1),
    label: "Packet loss",
    summary: "The share of packets that an edge loses, as 0.05 or 5%. Needs a period",
    placeholder: "X|COLUMN",
    group: "noise",
    changes: "set-up",
  },
  /** Default: diffusive for a grid, under swing and with `loss`; otherwise adjacency. */
  coupling: {
    values: oneOf(couplings),
    label: "Coupling",
    summary:
      "How an edge's noise acts on its ends. Default: diffusive for grids, swing and packet loss, else adjacency",
    placeholder: "KIND",
    group: "noise",
    changes: "set-up",
  },
  /** The mean time that a link works, as "4000h", or a column as "mtbf" or "mtbf:h". Needs `mttr`. */
  mtbf: {
    values: timeOrColumn("4000h"),
    label: "Mean time between failures",
    summary: "Links fail, in place of noise: the mean time that one works, as 4000h, or COLUMN:h",
    placeholder: "X|COLUMN",
    group: "noise",
    changes: "set-up",
  },
  /** In place of `mtbf`: a link's failures per unit of time, as "0.5/y", or a column as "rate:/y". */
  failureRate: {
    values: rateOrColumn,
    label: "Failure rate",
    summary: "Or how often a link fails, as 0.5/y, or COLUMN:/y",
    placeholder: "X|COLUMN",
    group: "noise",
    changes: "set-up",
  },
  /** The mean time that a failed link is down, as "4h", or a column as "repair" or "repair:h". */
  mttr: {
    values: timeOrColumn("4h"),
    label: "Mean time to repair",
    summary: "The mean time that a failed link is down, as 4h or 200ms, or COLUMN:h",
    placeholder: "X|COLUMN",
    group: "noise",
    changes: "set-up",
  },
  /** The edges that carry noise, or can fail. Default: all. */
  vulnerable: {
    values: edgeList,
    label: "Vulnerable edges",
    summary: "The edges that carry noise, or can fail. Default: all",
    placeholder: "EDGES",
    group: "noise",
    changes: "set-up",
    fitsSystems: true,
  },

  /** Default: consensus if undirected, connected and without negative weights, else leaky. */
  drift: {
    values: oneOf(drifts),
    label: "Drift",
    summary: "The dynamics without noise. Default: consensus where it fits, else leaky",
    placeholder: "KIND",
    group: "dynamics",
    changes: "shape",
  },
  /** For every node. Default: a node's own decay, else 1. */
  decay: {
    values: numbersWhere("a finite number, such as 1", () => true),
    label: "Decay",
    summary: "How fast a node leaks. Default: its attribute, else 1",
    placeholder: "D",
    group: "dynamics",
    changes: "set-up",
  },
  /** Under swing. Default: the node column `inertia`, or a grid's own machines. */
  inertia: {
    values: numberOrColumn("a number of 0 or more", (value) => value >= 0),
    label: "Inertia",
    summary:
      "Each node's inertia under swing; for a grid also halved or doubled. Default: the node column inertia, or a grid's machines",
    placeholder: "X|COLUMN",
    group: "dynamics",
    changes: "set-up",
  },
  /** Under swing. Default: the node column `damping`, or a grid's own machines and loads. */
  damping: {
    values: numberOrColumn("a damping above 0", (value) => value > 0),
    label: "Damping",
    summary:
      "Each node's damping under swing; for a grid also halved or doubled. Default: the node column damping, or a grid's machines and loads",
    placeholder: "X|COLUMN",
    group: "dynamics",
    changes: "set-up",
  },
  /** X′d of each of a grid's machines, per unit on its rating. Default: from `dyr`, else 0. */
  reactance: {
    values: numbersWhere(
      "0, or a number from 0.001 to 10, such as 0.3",
      (x) => x === 0 || (x >= 1e-3 && x <= 10),
    ),
    label: "Transient reactance",
    summary:
      "The transient reactance of a grid's machines, per unit on their ratings. Default: from the .dyr file, else 0",
    placeholder: "X",
    group: "dynamics",
    changes: "set-up",
  },
  /** Who takes up a grid's imbalance. Default: the reference bus, unless its machines would consume. */
  slack: {
    values: oneOf(["reference", "loads"]),
    label: "Slack",
    summary:
      "Who takes up a grid's imbalance. Default: reference, unless its machines would then consume",
    placeholder: "KIND",
    group: "dynamics",
    changes: "set-up",
  },
  /** A grid's nominal frequency in Hz. Default: the file's, else 60. */
  frequency: {
    values: numbersWhere(
      "a frequency in Hz from 1 to 1000, such as 50",
      (hz) => hz >= 1 && hz <= 1000,
    ),
    label: "Nominal frequency",
    summary: "A grid's nominal frequency in Hz. Default: the file's, else 60",
    placeholder: "HZ",
    group: "dynamics",
    changes: "set-up",
  },
  /** Makes time discrete, with this sampling period. */
  period: {
    values: numbersWhere("a number above 0", (value) => value > 0),
    label: "Sampling period",
    summary: "Use discrete time, with this sampling period. Default: continuous time",
    placeholder: "H",
    group: "dynamics",
    changes: "set-up",
  },
  /** Node columns with a constant input, each an equally likely operating point; or "none". */
  injection: {
    values: columnList,
    label: "Injection",
    summary:
      "Node columns with a constant input, each an operating point, or none. Default: a grid's dispatch under swing",
    placeholder: "COLUMNS",
    group: "dynamics",
    changes: "question",
  },

  /** Default: all nodes. A grid, and any network under swing, also knows "generators" and "loads". */
  disturb: {
    values: nodeList,
    label: "Disturbed nodes",
    summary: "The nodes that disturbances enter; for a grid also generators or loads. Default: all",
    placeholder: "IDS",
    group: "damage",
    changes: "question",
    fitsSystems: true,
  },
  /** Scales the disturbance of each disturbed node. Default: 1, or by a grid's rules under swing. */
  disturbance: {
    values: numberOrColumn("a number of 0 or more", isSquarable),
    label: "Disturbance",
    summary: "The size of each node's disturbance. Default: 1, or by a grid's rules under swing",
    placeholder: "X|COLUMN",
    group: "damage",
    changes: "question",
  },
  /** Default: all nodes. */
  observe: {
    values: nodeList,
    label: "Observed nodes",
    summary: "The nodes whose fluctuations count. Default: all",
    placeholder: "IDS",
    group: "damage",
    changes: "question",
    fitsSystems: true,
  },
  /** What counts as damage. Default: frequency under swing, otherwise state. */
  measure: {
    values: oneOf(measures),
    label: "Measure",
    summary: "What counts as damage. Default: frequency under swing, else state",
    placeholder: "KIND",
    group: "damage",
    changes: "question",
  },

  /** What is protected already: edges, or with `by` also nodes or groups. */
  protect: {
    values: edgeList,
    label: "Protected already",
    summary: "The edges, nodes or groups that are protected already. Default: none",
    placeholder: "EDGES",
    group: "purchases",
    changes: "question",
    fitsSystems: true,
  },
  /** The edges for sale, by name or as "COLUMN=VALUE". The others stay exposed. Default: all. */
  candidates: {
    values: edgeList,
    label: "Edges for sale",
    summary: "The edges that can be bought, as a:b or kind=line; others stay exposed. Default: all",
    placeholder: "EDGES|COLUMN=VALUE",
    group: "purchases",
    changes: "question",
    fitsSystems: true,
  },
  /** What one purchase protects: an "edge", a "node"'s edges, or those with one value in a column. */
  by: {
    values: columnOr("edge, node or the name of an edge column", ["edge", "node"]),
    label: "Protect by",
    summary:
      "What one purchase protects: an edge, a node's edges, or the edges with one value in a column. Default: edge",
    placeholder: "edge|node|COLUMN",
    group: "purchases",
    changes: "set-up",
  },
  /** With a column in `by`: the edges of each group share one noise. */
  sharedNoise: {
    values: onOrOff,
    label: "Groups shake as one",
    summary: "The edges of each group share one noise, or fail as one",
    group: "purchases",
    changes: "set-up",
  },
  /** The share of an edge's noise variance that protection removes. Default: 1. */
  efficacy: {
    values: numberOrColumn("a share from 0 to 1, such as 0.8 or 80%", (e) => e >= 0 && e <= 1),
    label: "Efficacy",
    summary:
      "The share of an edge's noise variance, or of its failures, that protection removes. Default: 1",
    placeholder: "X|COLUMN",
    group: "purchases",
    changes: "question",
    fitsSystems: true,
  },
  /** The column with the prices, or "none" to count each purchase as 1. Default: the column `cost`. */
  cost: {
    values: columnOr("the name of a column, or none", ["none"]),
    label: "Prices",
    summary: "The column with the prices, or none to count each purchase as 1. Default: cost",
    placeholder: "COLUMN|none",
    group: "purchases",
    changes: "question",
    fitsSystems: true,
  },

  unweighted: {
    values: onOrOff,
    label: "Ignore weights",
    summary: "Give every merged edge weight 1",
    group: "part",
    changes: "shape",
  },
  largestComponent: {
    values: onOrOff,
    label: "Largest part only",
    summary: "Keep only the largest connected part",
    group: "part",
    changes: "shape",
  },
  /** Keeps this many nodes: those with the most neighbours. */
  top: {
    values: counts,
    label: "Busiest nodes",
    summary: "Keep only the N nodes with most neighbours",
    placeholder: "N",
    group: "part",
    changes: "shape",
  },
} as const satisfies Record<string, Setting>;

export type SettingName = keyof typeof settingsTable;

/** Nodes go by name, and a system file's states by number from 1. */
export type ModelSettings = OptionsOf<typeof settingsTable>;

/** The table as a list, for code that treats every setting alike. */
export const settingRows = Object.entries(settingsTable) as readonly (readonly [
  SettingName,
  Setting,
])[];
