import { solverTable } from "@bilin/engine/options";
import { settingsTable, type Option, type OptionsOf, type OptionTable } from "@bilin/model";

/** What a scenario can set. The plan's schema, a job's check and the result columns follow from it. */
export const scenarioTable: typeof settingsTable & Pick<typeof solverTable, "route"> = {
  ...settingsTable,
  route: solverTable.route,
};

export type ScenarioSettings = OptionsOf<typeof scenarioTable>;

/** The first release's settings. Their order fixes that of a study's rows and columns, so it stays. */
export const firstSettings = [
  ...["drift", "decay", "coupling", "unweighted", "largestComponent", "top", "vulnerable"],
  ...["protect", "disturb", "observe", "noiseProfile", "noise", "load"],
];

const options: OptionTable = scenarioTable;

export const scenarioRows: readonly (readonly [string, Option])[] = Array.from(
  new Set([...firstSettings, ...Object.keys(options)]),
  (name) => [name, options[name]],
);
