// What the ADI iteration's rounding and truncation do to ρ. To first order, an error δR in the drift's
// response changes ρ by ⟨Cᵀ C + Π*(Q), δR(B Bᵀ + Π(P))⟩: two sources, each read in two ways.
import {
  largestEntry,
  operatorNorm,
  scattered,
  type ShiftedFactors,
  type SparsePlusRankOne,
} from "@bilin/linalg";
import { ROUNDING, shareOf, type NoiseDiagonals, type SetupErrors } from "../../contract/errors.js";
import { outputOperator, type BilinearSystem } from "../../system/system.js";
import { PROBES, runProbes, type Energies } from "./probe.js";

/** The first half of the probes enter through B, and the rest through the channels. */
const HALF = PROBES / 2;
/** The ADI iteration goes on while it leaves out more than this share of something that matters. */
const NEGLIGIBLE_TAIL = 1e-12;
/** Up to this many states, every entry of K between two variances is checked for truncation. */
const FEW_STATES = 32;

/** A bound from norms alone is used if it is below this share of what it bounds. Few states are cheap to probe. */
function goodEnough({ size }: BilinearSystem): number {
  return size > 100 ? 5e-11 : 2e-12;
}

/** `Energies`, averaged over one source's probes and summed over one readout. */
interface Reading {
  readonly value: number;
  readonly change: number;
  readonly tail: number;
}

function readingOf(energies: Energies, firstProbe: number, weights: ArrayLike<number>): Reading {
  const mean = (sums: Float64Array): number => {
    let total = 0;
    for (let i = 0; i < weights.length; i++) {
      for (let k = 0; k < HALF; k++) total += weights[i] * sums[i * PROBES + firstProbe + k];
    }
    return total / HALF;
  };
  return { value: mean(energies.value), change: mean(energies.change), tail: mean(energies.tail) };
}

/** The reading of the floor, followed by the three that involve a channel. */
function takeReadings(
  factors: ShiftedFactors,
  system: BilinearSystem,
  { pushed, read }: NoiseDiagonals,
): Reading[] {
  const { size, input } = system;
  const signs = scattered(Math.max(size, input.columns) * PROBES).map(Math.sign);
  const probes = new Float64Array(size * PROBES);
  for (const [i, j, value] of input.entries) {
    for (let k = 0; k < HALF; k++) probes[i * PROBES + k] += value * signs[j * PROBES + k];
  }
  pushed.forEach((variance, i) => {
    for (let k = HALF; k < PROBES; k++)
      probes[i * PROBES + k] = Math.sqrt(variance) * signs[i * PROBES + k];
  });
  const { states, output } = runProbes(factors, probes, outputOperator(system));
  return [0, HALF].flatMap((first) => [
    readingOf(output, first, [1]),
    readingOf(states, first, read),
  ]);
}

/** If terms of size √value move by ε √change, their squares move by about this much. */
function errorOf({ value, change, tail }: Reading): number {
  const moved = ROUNDING * Math.sqrt(change);
  return moved * (2 * Math.sqrt(value) + moved) + 4 * ROUNDING * value + 4 * tail;
}

/** Ones on the states that a channel pushes or reads. */
function touchedStates({ size, channels }: BilinearSystem): NoiseDiagonals {
  const [pushed, read] = [new Float64Array(size), new Float64Array(size)];
  for (const { entries } of channels) {
    for (const entry of entries) {
      pushed[entry[0]] = 1;
      read[entry[1]] = 1;
    }
  }
  return { pushed, read };
}

/** Whether a channel pushes a state that it does not read. Its load may then come from a tiny entry of K. */
export function hasOneWayChannel({ channels }: BilinearSystem): boolean {
  return channels.some(({ entries }) => entries.some((a) => !entries.some((b) => b[1] === a[0])));
}

function truncatesSomeEntry(factors: ShiftedFactors, system: BilinearSystem): boolean {
  const { pushed, read } = touchedStates(system);
  const sources = [...pushed.keys()].filter((state) => pushed[state] > 0);
  for (let first = 0; first < sources.length; first += PROBES) {
    const probes = new Float64Array(system.size * PROBES);
    sources.slice(first, first + PROBES).forEach((state, k) => (probes[state * PROBES + k] = 1));
    const { value, tail } = runProbes(factors, probes, outputOperator(system)).states;
    const isShort = (at: number): boolean => tail[at] > NEGLIGIBLE_TAIL * value[at];
    if (tail.some((_, at) => read[Math.floor(at / PROBES)] > 0 && isShort(at))) return true;
  }
  return false;
}

/** Whether more shifts would change the digits of ρ or of the load, as they do where those are tiny. */
export function needsMoreShifts(factors: ShiftedFactors, system: BilinearSystem): boolean {
  const readings = takeReadings(factors, system, touchedStates(system));
  if (readings.some(({ value, tail }) => tail > NEGLIGIBLE_TAIL * value)) return true;
  return (
    system.size <= FEW_STATES && hasOneWayChannel(system) && truncatesSomeEntry(factors, system)
  );
}

/** A bound on ‖M‖₂²: the largest absolute row sum times the largest absolute column sum. */
function squaredNorm({ sparse, rankOne }: SparsePlusRankOne): number {
  const [rows, columns] = [new Float64Array(sparse.rows), new Float64Array(sparse.columns)];
  for (const entry of sparse.entries) {
    rows[entry[0]] += Math.abs(entry[2]);
    columns[entry[1]] += Math.abs(entry[2]);
  }
  const length = (vector: readonly number[] = []): number =>
    Math.sqrt(vector.reduce((sum, value) => sum + value * value, 0));
  const norm = Math.sqrt(largestEntry(rows) * largestEntry(columns));
  return (norm + length(rankOne?.left) * length(rankOne?.right)) ** 2;
}

/** The errors that one set of ADI factors brings to one system. */
export class DriftErrors implements SetupErrors {
  readonly floorError: number;
  readonly driftError: number;
  /** For a symmetric drift, the error is at most `perSource` · trace(source) · ‖readout‖₂. */
  private readonly norms?: { perSource: number; input: number; output: number };

  /** `goal` is the truncation error that the shifts were chosen for, if the drift is symmetric. */
  constructor(
    private readonly factors: ShiftedFactors,
    private readonly system: BilinearSystem,
    floor: number,
    goal?: number,
  ) {
    if (goal !== undefined && !system.time) {
      const slowest = factors.shifts.reduce(
        (least, shift) => Math.min(least, shift.real),
        Infinity,
      );
      const share = goal + ROUNDING * (4 + operatorNorm(system.drift) / slowest);
      const input = system.input.entries.reduce((sum, entry) => sum + entry[2] ** 2, 0);
      this.norms = {
        perSource: share / slowest / 2,
        input,
        output: squaredNorm(outputOperator(system)),
      };
      this.floorError = this.norms.perSource * input * this.norms.output;
      this.driftError = share;
      if (this.floorError <= goodEnough(system) * floor) return;
    }
    const [ofFloor, ...others] = takeReadings(factors, system, touchedStates(system));
    this.floorError = errorOf(ofFloor);
    this.driftError = Math.max(
      ...others.map((reading) => shareOf(errorOf(reading), reading.value)),
    );
  }

  excessError(diagonals: NoiseDiagonals, excess: number): number {
    const pushed = diagonals.pushed.reduce((a, b) => a + b);
    const read = 2 * largestEntry(diagonals.read);
    if (pushed === 0 && read === 0) return 0;
    if (this.norms) {
      const { perSource, input, output } = this.norms;
      const bound = perSource * (input * read + pushed * (output + read));
      if (bound <= 4 * goodEnough(this.system) * excess) return bound;
    }
    const [, ...others] = takeReadings(this.factors, this.system, diagonals);
    return others.reduce((sum, reading) => sum + errorOf(reading), 0);
  }
}
