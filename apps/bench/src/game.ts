// The proofs and times of an attack, a defence and a hedge, as whole processes.
import { writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { roadLike } from "./networks.js";
import { appFile, bilin, median, type Timed } from "./processes.js";
import { ratioRow, verdict, type Row } from "./rows.js";

interface Answer {
  readonly certifiedShare: number;
  readonly optimal: boolean;
  readonly worstShare: number;
  readonly worstShareBound: number;
}

/** Real networks, which are not shipped, by the name of their file in the folder of --networks. */
const REAL = [
  "karate.mtx",
  "lesmis.gexf",
  "case118.m",
  "case300.m",
  "Geant2012.graphml",
  "Cogentco.gml",
];
const GENERATED = ["ba:40,2", "ba:120,2", "ba:250,1"];

/** Each with the share that it must prove, and its time as a multiple of the peer's. */
const QUESTIONS = [
  { work: "attack on 5", args: ["attack", "--budget", "5"], loads: [0.9], share: 1, times: 2 },
  {
    work: "attack on 15",
    args: ["attack", "--budget", "15"],
    loads: [0.5, 0.9],
    share: 0.9,
    times: 5,
  },
  {
    work: "defence of 10 against 5",
    args: ["protect", "--budget", "10", "--attacker", "5"],
    loads: [0.5, 0.9],
    share: 0.95,
    times: 10,
  },
];

const answerOf = (run: Timed): Answer => JSON.parse(run.stdout) as Answer;

function provenRow(
  work: string,
  run: Timed,
  proven: number,
  peer: [string, number],
  target: { share: number; times: number },
): Row {
  const row = ratioRow(work, run.seconds, peer);
  const aim = `${target.share === 1 ? "optimal" : target.share} within ${target.times}×`;
  return {
    ...row,
    ours: `${(Math.floor(1000 * proven) / 1000).toFixed(3)} proven in ${row.ours}`,
    target: verdict(aim, proven >= target.share && run.seconds <= target.times * peer[1]),
  };
}

/** Without `networks` and `roads`, networks of the same kinds are generated, the roads into `folder`. */
export async function* gameRows(
  folder: string,
  networks?: string,
  roads: readonly string[] = [],
): AsyncGenerator<Row> {
  const usual = await median(5, () =>
    bilin(["protect", appFile("data/ba1000.csv"), "--budget", "20"]),
  );
  const peer: [string, number] = ["protect on ba1000.csv", usual.seconds];
  for (const { work, args, loads, ...target } of QUESTIONS) {
    for (const name of networks ? REAL : GENERATED) {
      for (const load of loads) {
        const network = networks ? join(networks, name) : name;
        const run = await median(3, () => bilin([...args, network, "--load", String(load)]));
        yield provenRow(
          `${name}, load ${load}, ${work}`,
          run,
          answerOf(run).certifiedShare,
          peer,
          target,
        );
      }
    }
  }

  const island = appFile("../../examples/island.m");
  const hedge = await median(3, () =>
    bilin(["hedge", island, "--drift", "swing", "--budget", "5"]),
  );
  const { worstShare, worstShareBound } = answerOf(hedge);
  const closeness = worstShare / worstShareBound;
  yield provenRow("island.m, hedge of 5", hedge, closeness, peer, { share: 0.97, times: 2 });

  const [file = join(folder, "game-roads.csv")] = roads;
  if (roads.length === 0) await writeFile(file, roadLike(100_000));
  const plain = await bilin(["protect", file, "--budget", "10"]);
  const attack = await bilin(["attack", file, "--budget", "10"]);
  yield provenRow(
    `${basename(file)}, attack on 10`,
    attack,
    answerOf(attack).certifiedShare,
    ["protect on that file", plain.seconds],
    { share: 0.9, times: 3 },
  );
}
