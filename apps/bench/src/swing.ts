// Swing dynamics, beside the main job.
import { writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { ourPeer } from "./main-job.js";
import { gridLike, seeded } from "./networks.js";
import { bilin, bilinWithMemory, median } from "./processes.js";
import { memoryRow, ratioRow, withinRow, type Row } from "./rows.js";

/** The name of a row, and the arguments that give its network. */
interface Grid {
  readonly name: string;
  readonly input: readonly string[];
}

/**
 * Writes a grid with lightly damped machines, in the proportions of the European one: line weights around
 * 120, inertias around 0.15, and damping of 0.3 times the inertia at machines and about 0.004 elsewhere.
 */
export async function swingGrid(
  folder: string,
  buses: number,
  lines: number,
  machines: number,
): Promise<Grid> {
  const random = seeded();
  const around = (middle: number, spread: number): number =>
    middle * spread ** (random() + random() - 1);
  const edges = gridLike(buses, lines).split("\n").slice(1);
  const nodes = Array.from({ length: buses }, (_, bus) => {
    const inertia = (bus * machines) % buses < machines ? around(0.15, 10) : 0;
    return `${bus},${inertia},${inertia > 0 ? 0.3 * inertia : around(0.004, 10)}`;
  });
  const [edgeFile, nodeFile] = ["lines", "buses"].map((kind) =>
    join(folder, `${kind}${buses}.csv`),
  );
  await writeFile(
    edgeFile,
    ["source,target,weight", ...edges.map((ends) => `${ends},${around(120, 20)}`)].join("\n"),
  );
  await writeFile(nodeFile, ["id,inertia,damping", ...nodes].join("\n"));
  return { name: `${buses} buses, ${machines} machines`, input: [edgeFile, "--nodes", nodeFile] };
}

/** Grids of the size of the IEEE cases with 118 and 300 buses, or the given grid files. */
export async function* swingRows(
  folder: string,
  files: readonly string[] = [],
): AsyncGenerator<Row> {
  const grids =
    files.length > 0
      ? files.map((file) => ({ name: basename(file), input: [file] }))
      : [await swingGrid(folder, 118, 179, 54), await swingGrid(folder, 300, 409, 69)];
  for (const { name, input } of grids) {
    const run = await median(3, () =>
      bilin(["protect", ...input, "--drift", "swing", "--budget", "10", "--no-robustness"]),
    );
    yield withinRow(`Swing: ${name}`, run.seconds, await ourPeer(), 1);
  }
}

/** A grid of the size of the European one, or the given edge list and node list. */
export async function* continentRows(
  folder: string,
  files: readonly string[] = [],
): AsyncGenerator<Row> {
  const { name, input } =
    files.length > 0
      ? {
          name: basename(files[0]),
          input: files.length > 1 ? [files[0], "--nodes", files[1]] : files,
        }
      : await swingGrid(folder, 3809, 4944, 618);
  const run = await bilinWithMemory(["protect", ...input, "--drift", "swing", "--budget", "20"]);
  yield ratioRow(`Swing: ${name}`, run.seconds, await ourPeer());
  yield memoryRow(`Swing: ${name}, peak memory`, run.gibibytes, 3);
}
