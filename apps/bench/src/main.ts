import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { availableParallelism, cpus, tmpdir, totalmem } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import {
  lyapunovRows,
  methodRows,
  readingRows,
  simulationRows,
  studyRows,
} from "./library-rows.js";
import { coverageRows } from "./coverage.js";
import { gameRows } from "./game.js";
import { ladderRows } from "./ladder.js";
import { LargeRows } from "./large.js";
import * as job from "./main-job.js";
import { nerveLike } from "./networks.js";
import { outageRows } from "./outages.js";
import { productRows } from "./product.js";
import { proofRows } from "./proofs.js";
import { HEADER, markdown, type Row } from "./rows.js";
import { continentRows, swingRows } from "./swing.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: "string" },
    directed: { type: "string" },
    roads: { type: "string", multiple: true },
    transmission: { type: "string" },
    networks: { type: "string" },
    swing: { type: "string", multiple: true },
    continent: { type: "string", multiple: true },
    help: { type: "boolean" },
  },
});

const folder = await mkdtemp(join(tmpdir(), "bilin-bench-"));
const directed = join(folder, "nerve-like.csv");
await writeFile(directed, nerveLike(297, 2345));
const large = new LargeRows(folder, values.roads, values.transmission);

const parts: Record<string, () => AsyncGenerator<Row>> = {
  ladder: () => ladderRows(folder, values.networks),
  directed: () => job.directedRows(resolve(values.directed ?? directed)),
  sweep: job.sweepRows,
  exact: job.exactRows,
  start: job.startRows,
  transmission: () => large.transmission(),
  roads: () => large.roads(),
  threads: () => large.threads(),
  million: () => large.million(),
  refusal: () => large.refusal(),
  packets: () => large.packets(),
  swing: () => swingRows(folder, values.swing),
  continent: () => continentRows(folder, values.continent),
  product: productRows,
  sizes: () => job.networkRows([100, 300, 1000, 3000, 5000].map((nodes) => `ba:${nodes},2`)),
  lyapunov: lyapunovRows,
  simulation: simulationRows,
  coverage: coverageRows,
  study: studyRows,
  reading: readingRows,
  methods: methodRows,
  game: () => gameRows(folder, values.networks, values.roads),
  outages: () => outageRows(folder, values.networks),
  proofs: () => proofRows(values.networks),
};

const usage = `Usage: npm run bench -- [--only PART,…] [--directed FILE]
  [--roads FILE]… [--transmission FILE] [--swing FILE]… [--continent FILE]… [--networks FOLDER] [NETWORK…]
Parts: ${Object.keys(parts).join(", ")}. With networks and no parts, only the networks are timed.
--roads and --transmission take CSV files with the columns source, target and weight, and no repeated edge.
--networks takes a folder with the real networks that src/ladder.ts, src/proofs.ts, src/game.ts and src/outages.ts name.
--swing takes a grid file. --continent takes one too, or an edge list and then its node list.
The peers need python3 with NumPy and SciPy, and large.py needs g++; set PYTHON to name another interpreter.`;

try {
  const chosen = values.only?.split(",") ?? (positionals.length > 0 ? [] : Object.keys(parts));
  if (values.help || !chosen.every((name) => Object.hasOwn(parts, name))) {
    console.log(usage);
    process.exitCode = values.help ? 0 : 2;
  } else {
    const machine = `${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB`;
    console.log(`${cpus()[0]?.model}, ${machine}, Node ${process.versions.node}\n\n${HEADER}`);
    for (const rows of [...chosen.map((name) => parts[name]()), job.networkRows(positionals)]) {
      for await (const row of rows) console.log(markdown(row));
    }
  }
} finally {
  await rm(folder, { recursive: true });
}
