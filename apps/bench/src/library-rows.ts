// The measurements of single libraries, as rows.
import { benchmarkLyapunov } from "./lyapunov.js";
import { compareMethods } from "./methods.js";
import { python } from "./processes.js";
import { benchmarkReading } from "./reading.js";
import { fasterRow, seconds, withinRow, type Row } from "./rows.js";
import { benchmarkSimulation } from "./simulation.js";
import { benchmarkStudy, STUDIES } from "./study.js";

export async function* lyapunovRows(): AsyncGenerator<Row> {
  for (const { size, ours, peer, disagreement } of await benchmarkLyapunov(python)) {
    if (!(disagreement < 1e-9)) throw new Error(`The solutions differ by ${disagreement}.`);
    yield withinRow(`Dense non-symmetric Lyapunov equation, n = ${size}`, ours, ["SciPy", peer], 3);
  }
}

export async function* simulationRows(): AsyncGenerator<Row> {
  const { ours, peer, implicit } = await benchmarkSimulation(python);
  const [own, other, standard] = [ours, peer, implicit].map((run) => run.pathStepsPerSecond);
  const rate = (value: number): string => `${(value / 1e6).toPrecision(3)} million path-steps/s`;
  yield {
    ...fasterRow("Euler–Maruyama, 100 nodes", 1 / own, ["NumPy", 1 / other], 3),
    ours: rate(own),
    peer: `NumPy, ${rate(other)}`,
  };
  yield { work: "The default scheme, 100 nodes", ours: rate(standard) };
}

export async function* readingRows(): AsyncGenerator<Row> {
  for (const row of await benchmarkReading()) {
    yield { work: row.label, ours: `${seconds(row.seconds)}, ${row.note}` };
  }
}

export async function* studyRows(): AsyncGenerator<Row> {
  for (const { generator, count } of STUDIES) {
    const { oneWorker, twoWorkers, runs } = await benchmarkStudy(generator, count);
    const work = `A study of ${runs} runs on \`${generator}\`, two workers`;
    yield fasterRow(work, twoWorkers, ["one worker", oneWorker], 1.8);
  }
}

export async function* methodRows(): AsyncGenerator<Row> {
  const { cases, methods } = await compareMethods();
  for (const [i, work] of cases.entries()) {
    const shares = methods.map(({ method, shares }) => `${method} ${shares[i].toFixed(3)}`);
    yield { work: `Share of the best reduction, \`${work}\``, ours: shares.join(", ") };
  }
}
