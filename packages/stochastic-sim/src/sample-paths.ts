import { applyOperator } from "@bilin/linalg";
import { InputError, type BilinearSystem } from "@bilin/lyapunov";
import { euclideanNorm, outputOperator, toSeries } from "./arrays.js";
import { switchOff } from "./calculus.js";
import { checkNumbers, checkRecordSize, readVector } from "./checks.js";
import {
  defaultScheme,
  defaultStep,
  integrationOf,
  ratesUnder,
  readCalculus,
} from "./integration.js";
import { loadMachine } from "./kernel/machine.js";
import { LANES, Program } from "./kernel/program.js";
import { paceStage } from "./pacing.js";
import { writeStep } from "./schemes.js";
import { roundDown, stepsIn, timeAfter } from "./time-scales.js";
import type { PathOptions, SamplePath, SamplePaths } from "./types.js";

/** Multiply-adds for each path: between two looks at the clock, and at most. */
const WORK = { turn: 1e7, most: 1e12 };

/** A default duration ends sooner if its steps times the system's entries would pass this. */
const USUAL_ENTRIES = 3e7;

/** Groups the paths into batches of consecutive streams, each named by its first. */
function batchesOf(numbers: readonly number[]): Map<number, number[]> {
  const batches = new Map<number, number[]>();
  for (const path of numbers) {
    const first = path - (path % LANES);
    batches.set(first, [...(batches.get(first) ?? []), path]);
  }
  return batches;
}

function readPathNumbers(paths: number | readonly number[], numbersEach: number): number[] {
  if (typeof paths === "number") checkNumbers({ paths }, { paths: "count" });
  else for (const path of paths) checkNumbers({ paths: path }, { paths: "index" });
  const count = typeof paths === "number" ? paths : paths.length;
  checkRecordSize(count * numbersEach, "Ask for fewer paths, points or outputs.");
  return typeof paths === "number" ? [...Array(paths).keys()] : [...paths];
}

/**
 * Integrates dx = N0 x dt + Σ N_k x dW_k + B dV and records y = C x along a few paths. With operating
 * points, each path takes one at random, and x is its deviation from that. Path number
 * p is path p of every ensemble with the same seed, calculus, scheme and step. The defaults do not
 * depend on `protected`, so calls that differ only in that share their noise.
 *
 * Solves no Lyapunov equation, so it takes a system of any size, stable or not.
 */
export async function samplePaths(
  system: BilinearSystem,
  options: PathOptions = {},
): Promise<SamplePaths> {
  checkNumbers(options, { duration: "positive", points: "count" });
  const pace = paceStage("sample paths", options);
  const { points = 1000, initial = new Float64Array(system.size) } = options;
  const start = readVector("The initial state", initial, system.size);
  const calculus = readCalculus(system, options);
  const rates = ratesUnder(system, calculus);
  const scheme = options.scheme ?? defaultScheme(system, calculus, rates);
  const wanted = options.duration ?? roundDown(100 / rates.slowest);
  const longest = defaultStep(system, scheme, rates, Math.max(rates.slowest, rates.noise));
  // Left to choose, the step divides the time between two records.
  const spacing = system.time === "discrete" ? 1 : wanted / points;
  const step = options.step ?? spacing / stepsIn(spacing, longest);
  const integration = integrationOf(system, { seed: options.seed, calculus, scheme, step });

  const program = new Program();
  const sides = [{ system: switchOff(system, options.protected) }];
  const { start: choosePoint, step: routine, states } = writeStep(program, sides, integration);
  let steps = stepsIn(wanted, step);
  if (options.duration === undefined) {
    const entries = system.drift.sparse.entries.length + system.channels.length + system.size;
    steps = Math.min(steps, Math.max(points, Math.floor(USUAL_ENTRIES / entries)));
  }
  if (steps * routine.cost > WORK.most) {
    const cause = `A duration of ${wanted} takes ${steps} steps of ${step}, which would run for hours.`;
    throw new InputError("too-large", `${cause} Give a shorter duration or a longer step.`);
  }
  const stride = Math.ceil(steps / points);
  const marks = Array.from({ length: Math.ceil(steps / stride) + 1 }, (_, i) =>
    Math.min(steps, i * stride),
  );
  const times = Float64Array.from(marks, (mark) => timeAfter(mark, step));
  const numbers = readPathNumbers(options.paths ?? 1, times.length * (system.output.rows + 1));

  const machine = loadMachine(program.image());
  const x = states[0].map((row) => machine.lanes(row));
  const turn = Math.ceil(WORK.turn / routine.cost);
  const batches = batchesOf([...new Set(numbers)]);
  const finished = new Map<number, SamplePath>();
  let done = 0;
  for (const [first, paths] of batches) {
    machine.seedStreams(program.streams, integration.seed, first);
    machine.run(choosePoint.address, 1);
    x.forEach((lanes, i) => lanes.fill(start[i]));
    const records = paths.map((): Float64Array[] => []);
    for (let at = 0, taken = 0; at < marks.length; at++) {
      while (taken < marks[at]) {
        const count = Math.min(turn, marks[at] - taken);
        machine.run(routine.address, count);
        taken += count;
        done += count;
        await pace(done, steps * batches.size);
      }
      paths.forEach((path, i) => {
        const state = Float64Array.from(x, (lanes) => lanes[path - first]);
        const y = applyOperator(outputOperator(system), state);
        const isFinite = Number.isFinite(euclideanNorm(state) + euclideanNorm(y));
        if (isFinite && records[i].length === at) records[i].push(y);
      });
    }
    paths.forEach((path, i) => {
      finished.set(path, {
        path,
        norm: Float64Array.from(records[i], euclideanNorm),
        outputs: toSeries(records[i], system.output.rows),
        overflowAt: times.at(records[i].length),
      });
    });
  }
  const paths = numbers.flatMap((path) => finished.get(path) ?? []);
  return { seed: integration.seed, calculus, scheme, step, times, paths };
}
