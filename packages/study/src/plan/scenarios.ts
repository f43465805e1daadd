import { readEdgeList, readNodeList, type Loader } from "@bilin/graph";
import type { ValueKind } from "@bilin/model";
import { scenarioTable, type ScenarioSettings } from "../settings.js";
import type { Choice, Grid } from "./types.js";

/** One value for each model setting that the plan gives. */
export interface Scenario {
  readonly settings: ScenarioSettings;
  /** The same values as the plan wrote them, for tables. */
  readonly labels: Readonly<Record<string, string | number | boolean>>;
}

const listReaders: Partial<Record<ValueKind, typeof readEdgeList>> = {
  nodes: readNodeList,
  edges: readEdgeList,
};

/** A network's own settings replace the plan's. Its noise or load replaces both of the plan's. */
export function mergeGrids(shared: readonly Grid[] = [{}], own: readonly Grid[] = [{}]): Grid[] {
  return shared.flatMap((base) =>
    own.map((grid) => {
      const { noise, load } = grid.noise || grid.load ? grid : base;
      return { ...base, ...grid, noise, load };
    }),
  );
}

export function countScenarios(grids: readonly Grid[]): number {
  const sizeOf = (grid: Grid): number =>
    Object.values(grid).reduce((product, choices) => product * (choices?.length ?? 1), 1);
  return grids.reduce((sum, grid) => sum + sizeOf(grid), 0);
}

async function choose(key: string, choice: Choice, load: Loader): Promise<Scenario> {
  if (choice === null) return { settings: {}, labels: {} };
  if (typeof choice === "object") {
    const names = choice.map((name) => (typeof name === "object" ? name.join(":") : name));
    return { settings: { [key]: choice }, labels: { [key]: names.join(",") || "none" } };
  }
  const { kind } = scenarioTable[key as keyof ScenarioSettings].values;
  const value = (await listReaders[kind]?.(String(choice), { load })) ?? choice;
  return { settings: { [key]: value }, labels: { [key]: choice } };
}

/** The product of a grid's alternatives. */
export async function listScenarios(grid: Grid, load: Loader): Promise<Scenario[]> {
  let scenarios: Scenario[] = [{ settings: {}, labels: {} }];
  for (const [key, choices] of Object.entries(grid)) {
    if (!choices) continue;
    const parts = await Promise.all(choices.map((choice) => choose(key, choice, load)));
    scenarios = scenarios.flatMap(({ settings, labels }) =>
      parts.map((part) => ({
        settings: { ...settings, ...part.settings },
        labels: { ...labels, ...part.labels },
      })),
    );
  }
  return scenarios;
}
