// The sparse route on large networks, as whole processes, beside the same method in Python and C++.
import { writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { timePeer } from "./ladder.js";
import { ourPeer } from "./main-job.js";
import { gridLike, roadLike, triangularLattice } from "./networks.js";
import { bilin, bilinWithMemory, median, type Timed } from "./processes.js";
import { fasterRow, leastRow, memoryRow, ratioRow, seconds, withinRow, type Row } from "./rows.js";

interface Answer {
  readonly after: { readonly h2Squared: number };
  readonly certifiedShare: number;
}

const JOB = ["--load", "0.5", "--budget", "20"];

const answerOf = (run: Timed): Answer => JSON.parse(run.stdout) as Answer;

/** The parts of the benchmark. Networks that are not given as files are generated into `folder`. */
export class LargeRows {
  constructor(
    private readonly folder: string,
    private readonly roadFiles: readonly string[] = [],
    private readonly transmissionFile?: string,
  ) {}

  async *roads(): AsyncGenerator<Row> {
    for (const file of await this.roadMaps()) {
      const name = basename(file);
      const run = await bilinWithMemory(["protect", file, ...JOB]);
      yield memoryRow(`${name}, peak memory`, run.gibibytes, 2.5);
      yield leastRow(`${name}, certified share`, answerOf(run).certifiedShare, 0.97);
      yield fasterRow(name, run.seconds, ["large.py", (await timePeer(file, run)).seconds], 1.5);
    }
  }

  async *threads(): AsyncGenerator<Row> {
    const [file] = await this.roadMaps();
    const two = await median(3, () => bilin(["protect", file, ...JOB, "--threads", "2"]));
    const one = await median(3, () => bilin(["protect", file, ...JOB, "--threads", "1"]));
    if (answerOf(one).after.h2Squared !== answerOf(two).after.h2Squared) {
      throw new Error("The answer depends on the number of threads.");
    }
    yield fasterRow(
      `${basename(file)}, two threads`,
      two.seconds,
      ["one thread", one.seconds],
      1.7,
    );
  }

  async *transmission(): AsyncGenerator<Row> {
    const file =
      this.transmissionFile ?? (await this.generated("grid-like.csv", gridLike(4941, 6594)));
    const name = basename(file);
    const greedy = await median(3, () => bilin(["protect", file, ...JOB, "--method", "greedy"]));
    const theirs = await median(3, () => timePeer(file, greedy));
    yield withinRow(`${name}, greedy`, greedy.seconds, ["large.py", theirs.seconds], 2);
    const ranking = await bilin(["rank", file, "--load", "0.5"]);
    yield withinRow(
      `${name}, \`rank\` of every edge`,
      ranking.seconds,
      ["`protect`", greedy.seconds],
      3,
    );
  }

  async *million(): AsyncGenerator<Row> {
    const protect = async (nodes: number): ReturnType<typeof bilinWithMemory> => {
      const file = await this.generated(`road-like-${nodes}.csv`, roadLike(nodes));
      return bilinWithMemory(["protect", file, ...JOB, "--drift", "leaky"]);
    };
    const [small, large] = [await protect(100_000), await protect(1_000_000)];
    const name = "1,000,000 road-like nodes, leaky";
    yield withinRow(name, large.seconds, ["100,000 nodes", small.seconds], 15);
    yield memoryRow(`${name}, peak memory`, large.gibibytes, 12);
  }

  async *refusal(): AsyncGenerator<Row> {
    const start = performance.now();
    const message = await bilin(["protect", "ba:100000,2", ...JOB]).then(() => "", String);
    if (!message.includes("fills in"))
      throw new Error(`ba:100000,2 was not refused for its fill. ${message}`);
    yield { work: "`ba:100000,2` is refused", ours: seconds((performance.now() - start) / 1000) };
  }

  async *packets(): AsyncGenerator<Row> {
    const file = await this.generated("lattice.csv", triangularLattice(142));
    const model = "--directed --drift consensus --period 0.1 --loss 0.5 --measure spread".split(
      " ",
    );
    const run = await bilin(["analyze", file, ...model]);
    yield ratioRow(
      "Packet loss on a lattice of 10,153 nodes, `analyze`",
      run.seconds,
      await ourPeer(),
    );
  }

  private async roadMaps(): Promise<readonly string[]> {
    return this.roadFiles.length > 0
      ? this.roadFiles
      : [await this.generated("road-like.csv", roadLike(120_000))];
  }

  private async generated(name: string, contents: string): Promise<string> {
    const file = join(this.folder, name);
    await writeFile(file, contents);
    return file;
  }
}
