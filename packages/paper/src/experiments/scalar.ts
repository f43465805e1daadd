import { checkAssumption1, createSystem, type RunOptions } from "@bilin/lyapunov";
import { formatNumber, listSome } from "@bilin/report/format";
import { samplePaths, simulate, type SamplePaths, type Simulation } from "@bilin/stochastic-sim";
import { heldIf, type Claim } from "./claim.js";

/** dx = −x dt + k x dW + dV at one k. */
export interface ScalarRun {
  readonly k: number;
  readonly label: string;
  readonly assumption1: boolean;
  readonly simulation: Simulation;
  readonly paths: SamplePaths;
  /** A path's largest |x| over its median |x|: the median of that over the paths. */
  readonly peakRatio: number;
}

const gains = { "0.1": 0.1, "√2": Math.SQRT2, "10": 10 };

/** As many as the paper ran. */
const PATHS = 10;

function median(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}

export async function runScalar(seed: number, { signal }: RunOptions): Promise<ScalarRun[]> {
  const runs: ScalarRun[] = [];
  for (const [label, k] of Object.entries(gains)) {
    const system = createSystem({ N0: [[-1]], N: [[[k]]], B: [[1]] });
    const simulation = await simulate(system, { seed, signal, threads: 1 });
    const paths = await samplePaths(system, {
      seed,
      signal,
      paths: PATHS,
      duration: 100,
      points: 1000,
    });
    const peakRatio = median(
      paths.paths.map(({ norm, overflowAt }) =>
        overflowAt === undefined ? Math.max(...norm) / median(norm) : Infinity,
      ),
    );
    runs.push({
      k,
      label,
      assumption1: checkAssumption1(system).holds,
      simulation,
      paths,
      peakRatio,
    });
  }
  return runs.sort((a, b) => a.k - b.k);
}

export function scalarClaims(runs: readonly ScalarRun[]): Claim[] {
  const [light, border, heavy] = runs;
  const { predicted, estimate, standardError } = light.simulation;
  const where = (holds: (run: ScalarRun) => boolean): string =>
    runs.some(holds)
      ? `at k = ${listSome(runs.filter(holds).map(({ label }) => label))}`
      : "at no k";
  return [
    {
      id: "variance",
      paper:
        "At k = 0.1 the Gramian is 0.5025, and a simulated variance comes close to it (0.5051).",
      computed: `The Gramian is ${formatNumber(predicted, 6)}. The simulation gives ${formatNumber(estimate)}, with a standard error of ${formatNumber(standardError, 2)}; close means within three of those.`,
      verdict: heldIf(
        predicted.toFixed(4) === "0.5025" && Math.abs(estimate - predicted) <= 3 * standardError,
      ),
    },
    {
      id: "assumptions",
      paper:
        "Assumptions 1 and 2 coincide here. Both hold at k = 0.1, and the variance diverges from k = √2 on.",
      computed: `Assumption 1 holds ${where((run) => run.assumption1)}, and Assumption 2 ${where((run) => run.simulation.stable)}. The loads are ${listSome(runs.map(({ simulation }) => formatNumber(simulation.load)))}.`,
      verdict: heldIf(
        runs.every((run) =>
          [run.assumption1, run.simulation.stable].every((holds) => holds === (run === light)),
        ),
      ),
    },
    {
      id: "peaks",
      paper: "High, sporadic peaks appear at k = √2, and stand out more at k = 10.",
      computed: `A path's largest |x| is typically ${listSome(runs.map(({ peakRatio }) => formatNumber(peakRatio, 3)))} times its median at the three k, over ${PATHS} paths each.`,
      verdict: heldIf(light.peakRatio < border.peakRatio && border.peakRatio < heavy.peakRatio),
    },
  ];
}
