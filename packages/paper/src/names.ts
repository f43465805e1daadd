// The entry `@bilin/paper/names`. A command line loads it at every start, so it imports nothing.

/** The paper's experiments, in its order. Each one's files start with its name. */
export const experimentNames = [
  "scalar",
  "ring5-subsets",
  "ring5",
  "ring10",
  "ring10-all",
  "ba20-scaled",
  "ba20-unit",
  "airports-scaled",
  "airports-unit",
] as const;

export type ExperimentName = (typeof experimentNames)[number];
