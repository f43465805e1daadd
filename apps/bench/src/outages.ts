// Outages and knock-outs, against the same file's run under white noise.
import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { gridLike, roadLike } from "./networks.js";
import { bilin, bilinWithMemory } from "./processes.js";
import { memoryRow, ratioRow, withinRow, type Row } from "./rows.js";
import { swingGrid } from "./swing.js";

const BUDGET = ["--budget", "20", "--no-robustness"];
const REPAIRS = ["--mtbf", "1y", "--mttr", "4h"];
const MOST_GIBIBYTES = 4;

/** The arguments that give a network and its model. The first is the file. */
type Input = readonly string[];

async function whiteNoise(input: Input): Promise<[string, number]> {
  return ["white noise", (await bilin(["protect", ...input, ...BUDGET])).seconds];
}

async function withinTimes(input: Input, outages: readonly string[], times: number): Promise<Row> {
  const run = await bilin(["protect", ...input, ...outages, ...BUDGET]);
  return withinRow(`Outages: ${basename(input[0])}`, run.seconds, await whiteNoise(input), times);
}

async function* withinMemory(work: string, input: Input, args: string[]): AsyncGenerator<Row> {
  const name = `${work}: ${basename(input[0])}`;
  const run = await bilinWithMemory(args);
  yield ratioRow(name, run.seconds, await whiteNoise(input));
  yield memoryRow(`${name}, peak memory`, run.gibibytes, MOST_GIBIBYTES);
}

/**
 * `networks` is a folder with ACTIVSg2000.RAW and ACTIVSg2000_dynamics.dyr, power.csv, pegase13659.csv and
 * luxembourg.csv. For any that it lacks, a network of about that size is generated into `folder`.
 */
export async function* outageRows(folder: string, networks = folder): AsyncGenerator<Row> {
  async function fileOr(name: string, standIn: string, table: () => string): Promise<string> {
    if (existsSync(join(networks, name))) return join(networks, name);
    await writeFile(join(folder, standIn), table());
    return join(folder, standIn);
  }

  const texas = join(networks, "ACTIVSg2000.RAW");
  const grid = existsSync(texas)
    ? [texas, "--dyr", join(networks, "ACTIVSg2000_dynamics.dyr")]
    : (await swingGrid(folder, 300, 409, 69)).input;
  const faults = ["--failure-rate", "1/y", "--mttr", "200ms"];
  yield await withinTimes([...grid, "--drift", "swing"], faults, 5);

  const western = await fileOr("power.csv", "grid-like.csv", () => gridLike(4941, 6594));
  yield await withinTimes([western, "--drift", "leaky", "--coupling", "diffusive"], REPAIRS, 10);

  const europe = await fileOr("pegase13659.csv", "europe-like.csv", () => gridLike(13_659, 18_625));
  yield* withinMemory("Knock-outs", [europe], ["rank", europe, "--knock-out"]);

  const roads = await fileOr("luxembourg.csv", "road-like.csv", () => roadLike(114_599));
  yield* withinMemory("Outages", [roads], ["protect", roads, ...REPAIRS, ...BUDGET]);
}
