import { operatorNorm, transposeSparse } from "@bilin/linalg";
import type { BilinearSystem, RunOptions } from "@bilin/lyapunov";
import { euclideanNorm } from "../arrays.js";
import { implicitStep, integrationOf, type Integration } from "../integration.js";
import { loadMachine } from "../kernel/machine.js";
import { LANES, Program } from "../kernel/program.js";
import { paceStage } from "../pacing.js";
import { noiseRows, noiseTerms, writeStep } from "../schemes.js";
import type { Rates } from "../time-scales.js";
import type { Subject } from "./step-bias.js";

/** The multiply-adds for each path after which the search for a decay time gives up. */
const MOST_WORK = 3e8;

/** A bound on ‖C‖², the most by which the output can exceed the state in square. */
function outputGain({ output, outputRankOne }: BilinearSystem): number {
  const sparse =
    operatorNorm({ sparse: output }) * operatorNorm({ sparse: transposeSparse(output) });
  if (!outputRankOne) return sparse;
  const { left, right } = outputRankOne;
  const rankOne = euclideanNorm(Float64Array.from(left)) * euclideanNorm(Float64Array.from(right));
  return (Math.sqrt(sparse) + rankOne) ** 2;
}

/** Eight paths that receive one impulse of noise at x = 0, and then no disturbance. */
function impulseResponses(
  system: BilinearSystem,
  integration: Integration,
): { readonly states: Float64Array; readonly stepCost: number; advance(steps: number): void } {
  const program = new Program();
  const input = { ...system.input, columns: 0, entries: [] };
  const undisturbed = { ...system, input, operatingPoints: undefined };
  const { step, states } = writeStep(program, [{ system: undisturbed }], integration);
  const impulse = program.routine((code) => {
    const { size, operatingPoints = [] } = system;
    // Without an operating point the channels have nothing to act on yet.
    const source = operatingPoints.length > 0 ? system : { ...system, channels: [] };
    const point = program.rows(size);
    if (operatingPoints.length > 0) code.choose(point, program.table(operatingPoints));
    const noise = noiseRows(program, source);
    code.draw(program.streams, noise);
    noiseTerms({ system: source, noise }, point, 1).forEach((terms, i) => {
      code.assign(states[0][i], terms);
    });
  });
  const machine = loadMachine(program.image());
  machine.seedStreams(program.streams, integration.seed, 0);
  machine.run(impulse.address, 1);
  return {
    states: new Float64Array(machine.buffer, states[0][0], LANES * system.size),
    stepCost: step.cost,
    advance: (steps) => machine.run(step.address, steps),
  };
}

/**
 * The time after which E‖y‖², started from 0, is within the share `tolerance` of ρ.
 *
 * With one state that decays at the rate α, the gap closes at the rate 2α (1 − load). Elsewhere the
 * slowest rate can promise too much: a disturbance takes long to run down a directed chain whose
 * every mode is fast. So a few impulses are followed until what they can still add to the mean
 * square, ‖C‖² ‖x‖² / 2α, is within the tolerance as well.
 */
export async function settlingTime(
  { system, prediction: { value, load } }: Subject,
  used: Integration,
  goal: Pick<Rates, "slowest" | "ringing"> & { readonly tolerance: number },
  options: RunOptions,
): Promise<number> {
  const pace = paceStage("burn-in", options);
  const { slowest, tolerance } = goal;
  // A long step slows the decay of fast modes, so the impulses must take it too.
  const step = Math.max(used.step, implicitStep(goal, slowest));
  const integration =
    system.time === "discrete"
      ? { ...used, seed: 1 }
      : integrationOf(system, { calculus: used.calculus, scheme: "implicit", step });
  const impulses = impulseResponses(system, integration);
  const gain = outputGain(system);
  const stillToCome = (): number =>
    (gain * impulses.states.reduce((sum, x) => sum + x * x, 0)) / (LANES * 2 * slowest);

  const most = Math.ceil(MOST_WORK / impulses.stepCost);
  let steps = 0;
  while (value > 0 && steps < most && stillToCome() > tolerance * value) {
    const count = Math.ceil(1 + steps / 16);
    impulses.advance(count);
    steps += count;
    await pace(Math.min(most, steps), most);
  }
  return Math.max(steps * integration.step, Math.log(1 / tolerance) / (2 * slowest)) / (1 - load);
}
