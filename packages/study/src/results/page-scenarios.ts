import type { Block } from "@bilin/report";
import { listSome } from "@bilin/report/format";
import { groupBy } from "../group.js";
import type { Findings, StudyRun } from "./types.js";

const MOST_SCENARIOS = 200;
/** A longer list is folded away until it is asked for. */
const MOST_UNFOLDED = 16;

/** One scenario's settings, and how its runs ended. */
function rowOf(runs: readonly StudyRun[], settings: readonly string[]): (string | number)[] {
  const [{ scenario }] = runs;
  const networks = [...groupBy(runs, ({ network }) => network).keys()];
  const stable = runs.filter(({ record }) => record.status === "selected").length;
  return [
    ...settings.map((setting) => String(scenario[setting] ?? "default")),
    listSome(networks, 3),
    runs.length,
    stable,
  ];
}

/** Each combination of settings that the plan gave. */
export function scenarioBlocks({ runs }: Findings): Block[] {
  const scenarios = [...groupBy(runs, ({ scenario }) => JSON.stringify(scenario)).values()];
  const settings = [...new Set(scenarios.flatMap(([{ scenario }]) => Object.keys(scenario)))];
  const heading: Block = { kind: "heading", text: "The scenarios" };
  if (settings.length === 0) {
    return [heading, { kind: "text", text: "Every model setting took its default." }];
  }
  const blocks: Block[] = [
    {
      kind: "table",
      header: [...settings, "Networks", "Runs", "Ended stable"],
      rows: scenarios.slice(0, MOST_SCENARIOS).map((same) => rowOf(same, settings)),
    },
  ];
  if (scenarios.length > MOST_SCENARIOS) {
    const text = `The table results.csv has ${scenarios.length - MOST_SCENARIOS} more scenarios.`;
    blocks.push({ kind: "text", text });
  }
  if (scenarios.length <= MOST_UNFOLDED) return [heading, ...blocks];
  return [heading, { kind: "details", summary: `All ${scenarios.length} scenarios`, blocks }];
}
