// Small jobs as whole processes, beside the main job on 1,000 nodes.
import { basename } from "node:path";
import { appFile, bilin, bilinWithMemory, median, node, type Timed } from "./processes.js";
import { ratioRow, seconds, withinRow, type Row } from "./rows.js";

interface Answer {
  readonly network: { readonly nodes: number; readonly edges: number };
}

const THOUSAND = appFile("data/ba1000.csv");
const JOB = ["--load", "0.5", "--budget", "20"];
const GREEDY = [...JOB, "--method", "greedy", "--no-robustness"];

const answerOf = (run: Timed): Answer => JSON.parse(run.stdout) as Answer;

function once<Result>(make: () => Result): () => Result {
  let result: Result | undefined;
  return () => (result ??= make());
}

const ourRun = once(() => median(5, () => bilin(["protect", THOUSAND, ...GREEDY])));

export const ourPeer = async (): Promise<[string, number]> => [
  "bilin on ba1000.csv",
  (await ourRun()).seconds,
];

export async function* directedRows(file: string): AsyncGenerator<Row> {
  const run = await median(5, () => bilin(["protect", file, ...GREEDY]));
  yield withinRow(`${basename(file)}, directed`, run.seconds, await ourPeer(), 1);
}

export async function* sweepRows(): AsyncGenerator<Row> {
  const run = await median(3, () =>
    bilin(["sweep", THOUSAND, "--load", "0.5", "--method", "greedy", "--budgets", "0..1996"]),
  );
  yield withinRow("ba1000.csv, greedy sweep of every budget", run.seconds, await ourPeer(), 5);
}

export async function* exactRows(): AsyncGenerator<Row> {
  const model = [appFile("data/ba20.csv"), "--load", "0.9", "--disturb", "0,5,9"];
  const run = await median(3, () => bilin(["sweep", ...model, "--method", "exact"]));
  const proofs = [...run.stdout.matchAll(/"optimal": ?(\w+)/g)].map((match) => match[1]);
  if (proofs.length < 35 || proofs.includes("false")) throw new Error("A budget was not proven.");
  yield ratioRow("ba20.csv, every budget proven optimal", run.seconds, await ourPeer());
}

export async function* startRows(): AsyncGenerator<Row> {
  const bare = await median(21, () => node(["-e", "0"]));
  const run = await median(21, () =>
    bilin(["protect", "ring:10", "--budget", "2", "--no-robustness"]),
  );
  yield withinRow("`protect ring:10 --budget 2`", run.seconds, ["`node -e 0`", bare.seconds], 5);
}

/** Time and memory of the main job on each network. */
export async function* networkRows(networks: readonly string[]): AsyncGenerator<Row> {
  for (const network of networks) {
    const run = await bilinWithMemory(["protect", network, ...GREEDY]);
    const { nodes, edges } = answerOf(run).network;
    yield {
      work: `${basename(network)}: ${nodes} nodes, ${edges} edges`,
      ours: `${seconds(run.seconds)}, ${run.gibibytes.toFixed(2)} GiB`,
    };
  }
}
