// The main job on every shape of network, as whole processes, beside the same method in Python.
import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { lattice, roadLike } from "./networks.js";
import { appFile, bilin, bilinWithMemory, median, peer, type Timed } from "./processes.js";
import { ratioRow, verdict, type Row } from "./rows.js";

interface Answer {
  readonly model: { readonly noise: number };
  readonly before: { readonly h2Squared: number };
  readonly after: { readonly h2Squared: number };
  readonly certifiedShare: number;
}

interface PeerAnswer {
  readonly noiseScale: number;
  readonly before: number;
  readonly reduction: number;
}

/** Whose time a rung is held against: large.py by one of its routes, or bilin's own on another rung. */
type Rival = readonly [who: "dense" | "sparse" | "bilin", file: string];

interface Rung {
  readonly file: string;
  /** What stands in where the folder of real networks lacks the file: a generator, or a table. */
  readonly standIn: string | (() => string);
  readonly flags?: readonly string[];
  readonly rival: Rival;
  /** The target, as a share of the rival's time. */
  readonly share: number;
}

const DENSE: Rival = ["dense", "ba3000x8.csv"];
const MESH: Rival = ["bilin", "mesh150.csv"];

// prettier-ignore
const RUNGS: readonly Rung[] = [
  { file: "ba1000.csv", standIn: "ba:1000,2", flags: ["--method", "greedy"], rival: ["dense", "ba1000.csv"], share: 0.25 },
  { file: "ba3000x8.csv", standIn: "ba:3000,8", rival: DENSE, share: 1 },
  { file: "CA-GrQc.txt", standIn: "ba:5000,3", rival: DENSE, share: 0.5 },
  { file: "ba10000x2.csv", standIn: "ba:10000,2", rival: DENSE, share: 3 },
  { file: "mesh70.csv", standIn: () => lattice(70, 2), rival: ["sparse", "mesh70.csv"], share: 0.7 },
  { file: "mesh150.csv", standIn: () => lattice(150, 2), rival: ["sparse", "mesh150.csv"], share: 0.25 },
  { file: "mesh300.csv", standIn: () => lattice(300, 2), rival: MESH, share: 10 },
  { file: "cube20.csv", standIn: () => lattice(20, 3), rival: MESH, share: 10 },
  { file: "luxembourg.csv", standIn: () => roadLike(120_000), rival: ["sparse", "luxembourg.csv"], share: 0.33 },
  { file: "road9k.csv", standIn: () => roadLike(9000), flags: ["--budget", "1000"], rival: ["bilin", "luxembourg.csv"], share: 2 },
];

const JOB = ["--load", "0.5", "--budget", "20"];
const LEAST_SHARE = 0.97;
const MOST_GIBIBYTES = 4;
/** A run of fewer seconds than this is made three times, and the median counts. */
const SHORT = 10;

const answerOf = (run: Timed): Answer => JSON.parse(run.stdout) as Answer;

/** Times large.py. Throws unless it agrees on the noise and the start, and reduces no more than bilin. */
export async function timePeer(file: string, ours: Timed, route = "sparse"): Promise<Timed> {
  const run = await peer("large/large.py", [file, ...JOB, "--route", route]);
  const { model, before, after } = answerOf(ours);
  const theirs = JSON.parse(run.stdout) as PeerAnswer;
  const ratios = [model.noise / theirs.noiseScale, before.h2Squared / theirs.before];
  // The peer picks by a window's estimates, which can be luckier than ours by a little.
  const isAsGood = before.h2Squared - after.h2Squared >= 0.999 * theirs.reduction;
  if (isAsGood && ratios.every((ratio) => Math.abs(ratio - 1) < 1e-6)) return run;
  throw new Error(`bilin and large.py disagree:\n${ours.stdout}\n${run.stdout}`);
}

async function steadily<Run extends Timed>(run: () => Promise<Run>): Promise<Run> {
  const runs = [await run()];
  const isShort = runs[0].seconds < SHORT;
  return isShort ? median(3, async () => runs.pop() ?? run()) : runs[0];
}

/** Keeps what each key gave, so that a run which several rungs need is made once. */
function byKey<Value>(make: (key: string) => Promise<Value>): (key: string) => Promise<Value> {
  const made = new Map<string, Promise<Value>>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key)!;
  };
}

/** `networks` is a folder with the real files. Those that it lacks are generated into `scratch`. */
export async function* ladderRows(
  scratch: string,
  networks = appFile("data"),
): AsyncGenerator<Row> {
  const rungOf = (file: string): Rung => RUNGS.find((rung) => rung.file === file)!;
  const isReal = (file: string): boolean => existsSync(join(networks, file));
  const pathOf = byKey(async (file) => {
    if (isReal(file)) return join(networks, file);
    const { standIn } = rungOf(file);
    const path = join(scratch, `like-${file}.csv`);
    if (typeof standIn === "string") await bilin(["generate", standIn, "--out", path]);
    else await writeFile(path, standIn());
    return path;
  });
  const ours = byKey(async (file) => {
    const args = [
      "protect",
      await pathOf(file),
      ...JOB,
      "--no-robustness",
      ...(rungOf(file).flags ?? []),
    ];
    return steadily(() => bilinWithMemory(args));
  });
  const peerBy = (route: string): ((file: string) => Promise<Timed>) =>
    byKey((file) => steadily(async () => timePeer(await pathOf(file), await ours(file), route)));
  const rivals = { bilin: ours, dense: peerBy("dense"), sparse: peerBy("sparse") };
  const rivalNames = { bilin: "bilin", dense: "large.py --route dense", sparse: "large.py" };

  for (const { file, flags = [], rival, share } of RUNGS) {
    const [who, theirFile] = rival;
    const run = await ours(file);
    const theirs = await rivals[who](theirFile);
    const { certifiedShare } = answerOf(run);
    const work = [isReal(file) ? file : `Like ${file}`, ...flags].join(" ");
    const row = ratioRow(work, run.seconds, [`${rivalNames[who]} on ${theirFile}`, theirs.seconds]);
    const isMet =
      run.seconds <= share * theirs.seconds &&
      certifiedShare >= LEAST_SHARE &&
      run.gibibytes <= MOST_GIBIBYTES;
    yield {
      ...row,
      ours: `${row.ours}, ${run.gibibytes.toFixed(2)} GiB, share ${Math.floor(1000 * certifiedShare) / 1000}`,
      target: verdict(`within ${share}×, ${MOST_GIBIBYTES} GiB and ${LEAST_SHARE}`, isMet),
    };
  }
}
