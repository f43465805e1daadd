// Whole processes of `bilin protect`, each with its certificate, beside their peers.
import { basename } from "node:path";
import { appFile, bilin, bilinWithMemory, median, node, peer, type Timed } from "./processes.js";
import { fasterRow, memoryRow, seconds, withinRow, type Row } from "./rows.js";

interface Answer {
  readonly protected: readonly { readonly source: string; readonly target: string }[];
  readonly after: { readonly h2Squared: number };
  readonly model: { readonly noise: number };
  readonly network: { readonly nodes: number; readonly edges: number };
  readonly certifiedShare: number;
}

interface PeerAnswer {
  readonly protected: readonly (readonly string[])[];
  readonly h2Squared: number;
}

const THOUSAND = appFile("data/ba1000.csv");
const JOB = ["--load", "0.5", "--budget", "20"];
const GREEDY = [...JOB, "--method", "greedy", "--no-robustness"];

const answerOf = (run: Timed): Answer => JSON.parse(run.stdout) as Answer;

function once<Result>(make: () => Result): () => Result {
  let result: Result | undefined;
  return () => (result ??= make());
}

/** Throws unless a peer protected the same edges, and reached the same value to 1e-8. */
function checkAgreement(name: string, ours: Timed, theirs: Timed): Timed {
  const [answer, other] = [answerOf(ours), JSON.parse(theirs.stdout) as PeerAnswer];
  const key = (edges: PeerAnswer["protected"]): string =>
    String(edges.map((ends) => ends.toSorted().join("-")).sort());
  const hasSameEdges =
    key(answer.protected.map((edge) => [edge.source, edge.target])) === key(other.protected);
  if (hasSameEdges && Math.abs(answer.after.h2Squared / other.h2Squared - 1) < 1e-8) return theirs;
  throw new Error(`bilin and ${name} disagree:\n${ours.stdout}\n${theirs.stdout}`);
}

const ourRun = once(() => median(5, () => bilin(["protect", THOUSAND, ...GREEDY])));

/** The SciPy peer on ba1000.csv, which several targets are measured against. It runs once. */
export const baseline = once(async (): Promise<[string, number]> => {
  const ours = await ourRun();
  const theirs = await peer("baseline.py", [THOUSAND, String(answerOf(ours).model.noise), "20"]);
  return ["SciPy on ba1000.csv", checkAgreement("SciPy", ours, theirs).seconds];
});

export const ourPeer = async (): Promise<[string, number]> => [
  "bilin on ba1000.csv",
  (await ourRun()).seconds,
];

export async function* scipyRows(): AsyncGenerator<Row> {
  yield fasterRow("ba1000.csv", (await ourRun()).seconds, await baseline(), 50);
}

export async function* numpyRows(): AsyncGenerator<Row> {
  const ours = await ourRun();
  const theirs = checkAgreement(
    "NumPy",
    ours,
    await median(3, () => peer("ports.py", [THOUSAND, "0.5", "20"])),
  );
  yield fasterRow("ba1000.csv", ours.seconds, ["our algorithm in NumPy", theirs.seconds], 3);
}

export async function* gridRows(file: string): AsyncGenerator<Row> {
  const name = basename(file);
  const greedy = await median(3, () => bilinWithMemory(["protect", file, ...GREEDY]));
  yield fasterRow(name, greedy.seconds, await baseline(), 1);
  yield memoryRow(`${name}, peak memory`, greedy.gibibytes, 3);
  const auto = await bilin(["protect", file, ...JOB]);
  yield withinRow(`${name}, default method`, auto.seconds, ["greedy", greedy.seconds], 3);
  const alone = await median(3, () => bilin(["protect", file, ...GREEDY, "--threads", "1"]));
  if (answerOf(alone).after.h2Squared !== answerOf(greedy).after.h2Squared) {
    throw new Error("The answer depends on the number of threads.");
  }
  yield fasterRow(`${name}, all threads`, greedy.seconds, ["one thread", alone.seconds], 1.6);
}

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
  yield fasterRow("ba20.csv, every budget proven optimal", run.seconds, await baseline(), 1);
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
