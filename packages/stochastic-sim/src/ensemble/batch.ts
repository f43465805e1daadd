import type { Integration } from "../integration.js";
import type { Job } from "../kernel/machine.js";
import { LANES, Program, ROW_BYTES, type Code, type Routine, type Row } from "../kernel/program.js";
import { writeOutputSquare, writeStep, type Side, type WrittenStep } from "../schemes.js";

/** The steps of a path: the burn-in, then two halves in which ‖y‖² is sampled after each. */
export interface PathPlan {
  readonly burnIn: number;
  readonly half: number;
}

/** The means of ‖y‖² over the first and the second half of the sampled time. */
export interface Halves {
  readonly early: number;
  readonly late: number;
}

/** What one path of one system gave. */
export interface PathResult extends Halves {
  /** The largest ‖y‖². */
  readonly peak: number;
}

/** What some paths of one system gave. */
export interface SideReport {
  /** The paths that were not mixed, in the order of their numbers. */
  readonly paths: readonly PathResult[];
  /** Independent samples of the mean square: one for each pool, or without pools for each path. */
  readonly samples: readonly Halves[];
  /** Σ x_i over the samples, then Σ x_i x_j for each i: over j ≥ i, or for j = i alone. */
  readonly totals: Float64Array;
}

/** A program that runs paths from x = 0, LANES at a time. */
export interface BatchProgram {
  readonly image: Uint8Array;
  /** The multiply-adds of one job. */
  readonly jobCost: number;
  /** How many of a report's `samples` one job gives. */
  readonly jobSamples: number;
  /** How many states are added to the totals for each of those samples. */
  readonly statesPerSample: number;
  job(firstSample: number, samples: number): Job;
  read(report: ArrayBuffer): SideReport[];
}

/** The multiply-adds that a job aims at: enough to pay for a message, few enough to stop soon. */
const JOB_COST = 1e7;

/** The most batches in a job, or the most pools. */
const MOST_IN_JOB = 64;

/** The states are sampled at most this often in half a path, and with at most this share of the work. */
const STATE_SAMPLES = { most: 100, share: 0.25 };

/** The rows in which one system's results build up, in the order in which they are reported. */
interface ResultRows {
  /** The sum of ‖y‖² over the first half, once that is over. */
  readonly early: Row;
  /** The sum of ‖y‖² over the half that is running. */
  readonly running: Row;
  readonly peak: Row;
}

const RESULT_ROWS = 3;

function meanOf(paths: readonly Halves[]): Halves {
  return {
    early: paths.reduce((sum, { early }) => sum + early / paths.length, 0),
    late: paths.reduce((sum, { late }) => sum + late / paths.length, 0),
  };
}

/** Sorts the paths of whole pools, each led by its unmixed batch, into unmixed paths and pool means. */
function splitPools(
  paths: readonly PathResult[],
  poolSize: number,
): Pick<SideReport, "paths" | "samples"> {
  const unmixed: PathResult[] = [];
  const samples: Halves[] = [];
  for (let first = 0; first < paths.length; first += LANES + poolSize) {
    unmixed.push(...paths.slice(first, first + LANES));
    samples.push(meanOf(paths.slice(first + LANES, first + LANES + poolSize)));
  }
  return { paths: unmixed, samples };
}

/** Steps of several systems on one noise, from which ensembles are written. */
export class Stepper {
  private readonly program = new Program();
  private readonly results: readonly ResultRows[];
  private readonly written: WrittenStep;
  private readonly sampledStep: Routine;

  constructor(
    sides: readonly Side[],
    readonly integration: Integration,
  ) {
    const { program } = this;
    // All that a path must remember lies together, from the streams to the end of its states.
    this.results = sides.map(() => {
      const [early, running, peak] = program.rows(RESULT_ROWS);
      return { early, running, peak };
    });
    this.written = writeStep(program, sides, integration);
    this.sampledStep = program.routine((code) => {
      code.repeat(this.written.step, 1);
      sides.forEach(({ system }, side) => {
        const square = writeOutputSquare(program, code, system, this.written.states[side]);
        const { running, peak } = this.results[side];
        code.assign(running, [
          [1, running],
          [1, square],
        ]);
        code.maximum(peak, square);
      });
    });
  }

  /** The multiply-adds of one step of one path. */
  get cost(): number {
    return this.sampledStep.cost;
  }

  /**
   * `covariance` asks for all products of states, and not only their squares. With a `poolSize`,
   * each sample comes from a pool of that many mixed paths, beside which one batch runs unmixed.
   */
  batches(plan: PathPlan, covariance: boolean, poolSize?: number): BatchProgram {
    const { program, results } = this;
    const size = this.written.states[0].length;
    const totalsEach = size + (covariance ? (size * (size + 1)) / 2 : size);
    const totalsBytes = 8 * totalsEach * results.length;
    const resultBytes = ROW_BYTES * RESULT_ROWS * results.length;
    // The kernel repeats a round: one batch, or the batches of one pool.
    const roundBatches = 1 + (poolSize ?? 0) / LANES;
    const roundSamples = poolSize ? 1 : LANES;
    const report = program.reserve(totalsBytes + MOST_IN_JOB * roundBatches * resultBytes);
    const sampleStates = this.writeTotals(report, totalsEach, covariance);
    const { path, stateSamples } = this.writePath(plan, sampleStates, poolSize);

    const batchBytes = this.written.end - program.streams;
    const store = poolSize ? program.reserve(roundBatches * batchBytes) : 0;
    const poolOperands = poolSize ? [batchBytes, store, roundBatches] : [];
    const layout = [path.address, program.streams, results[0].early, resultBytes];
    const operands = [...layout, report, totalsBytes, this.integration.seed];
    const roundCost = roundBatches * LANES * path.cost;
    const rounds = Math.min(MOST_IN_JOB, Math.ceil(JOB_COST / roundCost));
    return {
      image: program.image(),
      jobCost: rounds * roundCost,
      jobSamples: rounds * roundSamples,
      statesPerSample: (stateSamples * roundBatches * LANES) / roundSamples,
      job: (firstSample, samples) => ({
        entry: poolSize ? "runPools" : "runBatches",
        operands: [...operands, firstSample, samples / roundSamples, ...poolOperands],
        from: report,
        to: report + totalsBytes + (samples / roundSamples) * roundBatches * resultBytes,
      }),
      read: (buffer) =>
        results.map((_, side) => {
          const totals = new Float64Array(buffer, 8 * side * totalsEach, totalsEach);
          const paths = this.readPaths(new Float64Array(buffer, totalsBytes), side, plan);
          return {
            totals,
            ...(poolSize ? splitPools(paths, poolSize) : { paths, samples: paths }),
          };
        }),
    };
  }

  /** One system's results, out of the result rows of one batch after another. */
  private readPaths(numbers: Float64Array, side: number, { half }: PathPlan): PathResult[] {
    const perBatch = LANES * RESULT_ROWS * this.results.length;
    const paths: PathResult[] = [];
    for (let start = side * LANES * RESULT_ROWS; start < numbers.length; start += perBatch) {
      for (let at = start; at < start + LANES; at++) {
        const peak = numbers[at + 2 * LANES];
        paths.push({ early: numbers[at] / half, late: numbers[at + LANES] / half, peak });
      }
    }
    return paths;
  }

  /** A routine that adds the states and their products to each system's totals. */
  private writeTotals(address: number, totalsEach: number, covariance: boolean): Routine {
    return this.program.routine((code) => {
      this.written.states.forEach((x, side) => {
        const sums = address + 8 * side * totalsEach;
        let products = sums + 8 * x.length;
        x.forEach((row, i) => {
          const count = covariance ? x.length - i : 1;
          code.addLanes(sums + 8 * i, row);
          code.addProducts(products, row, count);
          products += 8 * count;
        });
      });
    });
  }

  /** A routine for whole paths, and how often it calls `sampleStates`. */
  private writePath(
    { burnIn, half }: PathPlan,
    sampleStates: Routine,
    poolSize?: number,
  ): { path: Routine; stateSamples: number } {
    const { program, results, written } = this;
    const states = written.states.flat();
    const onEveryPath = (code: Code, write: (code: Code) => void): void => {
      if (poolSize) code.onEachBatch(program.routine(write));
      else write(code);
    };
    const withMixing = (step: Routine): Routine => {
      if (!poolSize) return step;
      return program.routine((code) => {
        code.onEachBatch(step);
        code.mix(states, poolSize);
      });
    };

    const affordable = Math.ceil((STATE_SAMPLES.share * half * this.cost) / sampleStates.cost);
    const stride = Math.ceil(half / Math.min(STATE_SAMPLES.most, affordable));
    const blocks = Math.floor(half / stride);
    const sampledStep = withMixing(this.sampledStep);
    const block = program.routine((code) => {
      code.repeat(sampledStep, stride);
      onEveryPath(code, (each) => each.repeat(sampleStates, 1));
    });
    const sampleHalf = program.routine((code) => {
      code.repeat(sampledStep, half % stride);
      code.repeat(block, blocks);
    });
    const path = program.routine((code) => {
      onEveryPath(code, (each) => {
        for (const row of states) each.assign(row, []);
        for (const { running, peak } of results) {
          each.assign(running, []);
          each.assign(peak, []);
        }
        each.repeat(written.start, 1);
      });
      code.repeat(withMixing(written.step), burnIn);
      code.repeat(sampleHalf, 1);
      onEveryPath(code, (each) => {
        for (const { early, running } of results) {
          each.assign(early, [[1, running]]);
          each.assign(running, []);
        }
      });
      code.repeat(sampleHalf, 1);
    });
    return { path, stateSamples: 2 * blocks };
  }
}
