// A running error analysis of the ADI iteration, on 16 probe vectors. Beside each probe it carries the
// change that rounding could cause, and afterwards it runs the shifts once more to see what was left out.
import { scattered, type ShiftedFactors, type SparsePlusRankOne } from "@bilin/linalg";

export const PROBES = 16;

/** Sums of squares over the ADI terms. Entry 16 i + k belongs to row i and probe k. */
export interface Energies {
  /** Of the terms themselves. */
  readonly value: Float64Array;
  /** Of their change when each solve is off by |A| |x|, which is its rounding error divided by ε. */
  readonly change: Float64Array;
  /** Of the terms that one more cycle of the shifts would add. */
  readonly tail: Float64Array;
}

export interface ProbeResult {
  /** A row for each state. */
  readonly states: Energies;
  /** One row, for the whole output. */
  readonly output: Energies;
}

/** Adds M X to Y, or |M| |X|. Rows hold one number for each probe, and row i lies at `place[i]`. */
function addProbeProduct(
  Y: Float64Array,
  rowPlace: ArrayLike<number> | undefined,
  { sparse, rankOne }: SparsePlusRankOne,
  X: Float64Array,
  columnPlace: ArrayLike<number>,
  isAbsolute: boolean,
): void {
  const add = (
    target: Float64Array,
    to: number,
    factor: number,
    source: Float64Array,
    from: number,
  ): void => {
    for (let k = 0; k < PROBES; k++) {
      const term = factor * source[from * PROBES + k];
      target[to * PROBES + k] += isAbsolute ? Math.abs(term) : term;
    }
  };
  for (const entry of sparse.entries) {
    add(Y, rowPlace?.[entry[0]] ?? entry[0], entry[2], X, columnPlace[entry[1]]);
  }
  const along = new Float64Array(PROBES);
  rankOne?.right.forEach((value, j) => add(along, 0, value, X, columnPlace[j]));
  rankOne?.left.forEach((value, i) => add(Y, rowPlace?.[i] ?? i, value, along, 0));
}

function emptyEnergies(rows: number): Energies {
  const zeros = (): Float64Array => new Float64Array(rows * PROBES);
  return { value: zeros(), change: zeros(), tail: zeros() };
}

/**
 * Follows the probes, 16 numbers for each state, through the drift, and reads them with C.
 * Cost: three solves for each shift, which is what 48 columns of K take.
 */
export function runProbes(
  factors: ShiftedFactors,
  probes: Float64Array,
  C: SparsePlusRankOne,
): ProbeResult {
  const { workspace, size, rows, operator, shifts } = factors;
  const { position } = factors.ordering;
  const length = rows * PROBES;
  const result = { states: emptyEnergies(rows), output: emptyEnergies(1) };
  const observed = new Float64Array(C.sparse.rows * PROBES);
  const slack = new Float64Array(length);
  const signs = scattered(length + shifts.length);

  const tally = (terms: readonly Float64Array[], kind: keyof Energies): void => {
    const [states, output] = [result.states[kind], result.output[kind]];
    for (const term of terms) {
      for (let i = 0; i < rows; i++) {
        const from = position[i] * PROBES;
        for (let k = 0; k < PROBES; k++) states[i * PROBES + k] += term[from + k] * term[from + k];
      }
      addProbeProduct(observed.fill(0), undefined, C, term, position, false);
      for (let at = 0; at < observed.length; at++)
        output[at % PROBES] += observed[at] * observed[at];
    }
  };

  workspace.scoped(() => {
    const [residual, change] = [
      workspace.allocate(size * PROBES),
      workspace.allocate(size * PROBES),
    ];
    const [scratch, written] = [
      workspace.allocate(2 * size * PROBES),
      workspace.allocate(2 * size * PROBES),
    ];
    const advance = (vectors: Float64Array, shift: number): Float64Array[] => {
      const count = factors.advance(shift, vectors, scratch, written);
      return Array.from({ length: count }, (_, t) =>
        written.subarray(t * length, (t + 1) * length),
      );
    };
    for (let i = 0; i < rows; i++) {
      residual.set(probes.subarray(i * PROBES, (i + 1) * PROBES), position[i] * PROBES);
    }
    shifts.forEach(({ real }, shift) => {
      const terms = advance(residual, shift);
      tally(terms, "value");
      slack.fill(0);
      for (const term of terms) addProbeProduct(slack, position, operator, term, position, true);
      // Errors add up most where they follow the solution's signs, and spoil a cancellation where they do not.
      const scale = 1 / Math.sqrt(2 * real * terms.length);
      const [leading] = terms;
      for (let at = 0; at < length; at++) {
        const sign = at % 2 === 0 ? Math.sign(leading[at]) : signs[at + shift];
        slack[at] = sign * scale * (slack[at] + real * Math.abs(leading[at]));
        change[at] += slack[at];
      }
      tally(advance(change, shift), "change");
      for (let at = 0; at < length; at++) change[at] -= slack[at];
    });
    shifts.forEach((_, shift) => tally(advance(residual, shift), "tail"));
  });
  return result;
}
