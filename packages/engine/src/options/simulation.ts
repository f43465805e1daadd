import {
  anyText,
  counts,
  numbersWhere,
  oneOf,
  onOrOff,
  valuesWhere,
  type Option,
  type Values,
} from "@bilin/model";

const positive = numbersWhere("a number above 0", (value) => value > 0);

const shares: Values<number> = {
  ...numbersWhere(
    "a share below 1, such as 0.01, or a percentage, such as 1%",
    (x) => x > 0 && x < 1,
  ),
  fromText: (text) =>
    text.endsWith("%") ? Number(text.slice(0, -1)) / 100 : positive.fromText(text),
};

const pathNumbers: Values<readonly number[]> = {
  ...valuesWhere(
    "path numbers from 0, such as 3,17",
    (list) => Array.isArray(list) && list.every((x) => Number.isSafeInteger(x) && x >= 0),
  ),
  fromText: (text) => text.split(",").map(positive.fromText),
};

/** What only a run that draws random paths takes. */
export const samplingTable = {
  precision: {
    values: shares,
    label: "Precision",
    summary: "Stop once the 95% interval is this narrow. Default: 1%",
    placeholder: "SHARE",
  },
  paths: {
    values: counts,
    label: "Paths",
    summary: "Run this many paths instead",
    placeholder: "N",
  },
  maxSteps: {
    values: counts,
    label: "Most steps",
    summary: "The cap on steps over all paths. Default: some seconds' worth",
    placeholder: "N",
  },
  scheme: {
    values: oneOf(["implicit", "euler", "heun"]),
    label: "Scheme",
    summary: "How to step. Default: implicit. heun implies Stratonovich's reading",
    placeholder: "NAME",
  },
  step: {
    values: positive,
    label: "Time step",
    summary: "The time step. Default: chosen from the system",
    placeholder: "TIME",
  },
  burnIn: {
    values: numbersWhere("a number of 0 or more", (value) => value >= 0),
    label: "Burn-in",
    summary: "How long a path runs before it is sampled",
    placeholder: "TIME",
  },
  covariance: {
    values: onOrOff,
    label: "Covariance",
    summary: "Put the whole covariance matrix in the JSON",
  },
  /** How many paths to record, as the `paths` of what `solveSimulate` gives. */
  samples: {
    values: counts,
    label: "Paths to record",
    summary: "How many paths to record for a file. Default: 3",
    placeholder: "N",
  },
  replay: {
    values: pathNumbers,
    label: "Paths to replay",
    summary: "The paths to record instead, such as 3,17",
    placeholder: "NUMBERS",
  },
} as const satisfies Record<string, Option>;

export const simulationTable = {
  ...samplingTable,
  stratonovich: {
    values: onOrOff,
    label: "Stratonovich",
    summary: "Read the noise as Stratonovich does, and not as Itô does",
  },
  duration: {
    values: positive,
    label: "Duration",
    summary:
      "How long a path is sampled, or a response followed. In discrete time, times count steps",
    placeholder: "TIME",
  },
  points: {
    values: counts,
    label: "Points",
    summary: "The most times to record along a path or a response",
    placeholder: "N",
  },
  /** The path of the table. */
  attack: {
    values: anyText,
    label: "Signals",
    summary: "Without sampling: follow a table with the columns time, v NODE and eta A:B",
    placeholder: "TABLE",
  },
  terms: {
    values: counts,
    label: "Volterra terms",
    summary: "The terms of the Volterra series for that response. Default: 4",
    placeholder: "N",
  },
  moments: {
    values: onOrOff,
    label: "Moments",
    summary: "Without sampling: follow the exact mean square over time",
  },
} as const satisfies Record<string, Option>;
