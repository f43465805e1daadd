import type { Input } from "@bilin/model";
import type { RunRecord } from "./record.js";

/** A change to bilin after which some stored runs are known to be wrong. */
export interface Correction {
  /** Runs with a lower revision were made before it. */
  readonly revision: number;
  /** Completes the sentence "They are made again, since …". */
  readonly reason: string;
}

/** A reader's correction changes the network itself, so the runs that it concerns get new keys. */
interface ReaderCorrection extends Correction {
  readonly format: string;
}

/** A solver's correction leaves the keys as they are, so it must say which runs it concerns. */
interface SolverCorrection extends Correction {
  readonly concerns: (input: Input, record: RunRecord) => boolean;
}

/** The ratio of the largest to the smallest size among an input's rates, leaving zeros out. */
function rangeOf(input: Input): number {
  const rates =
    input.kind === "network"
      ? [...input.edges.map(({ weight }) => weight), ...input.nodes.map(({ decay = 0 }) => decay)]
      : input.system.drift.sparse.entries.map(([, , value]) => value);
  const sizes = Float64Array.from(rates, Math.abs).filter((size) => size > 0);
  sizes.sort();
  return sizes.length === 0 ? 1 : sizes[sizes.length - 1] / sizes[0];
}

function mayBeAsymmetric(input: Input): boolean {
  return input.kind === "system" || input.edges.some(({ directed }) => directed);
}

const readerCorrections: readonly ReaderCorrection[] = [
  {
    revision: 1,
    format: "matpower",
    reason:
      "MATPOWER cases now follow MATPOWER's own model of taps, isolated buses, parallel " +
      "branches and impedances in ohms",
  },
];

const solverCorrections: readonly SolverCorrection[] = [
  {
    revision: 1,
    reason: "rates that span more than eight orders of magnitude used to lose digits",
    concerns: (input) => rangeOf(input) > 1e8,
  },
  {
    revision: 1,
    reason: "a stable drift that is far from symmetric could be called unstable",
    concerns: (input, record) =>
      record.status === "unstable-drift" && record.nodes >= 8 && mayBeAsymmetric(input),
  },
];

/** Each run records this. To add a correction, give it the next number. */
export const REVISION = Math.max(
  ...[...readerCorrections, ...solverCorrections].map(({ revision }) => revision),
);

/** The correction, if any, that has made this stored run doubtful. */
export function correctionOfRun(input: Input, record: RunRecord): Correction | undefined {
  return solverCorrections.find(
    ({ revision, concerns }) => (record.revision ?? 0) < revision && concerns(input, record),
  );
}

/** The correction, if any, that may have changed this input since runs of that revision were made. */
export function correctionOfInput(input: Input, stored: number): Correction | undefined {
  return readerCorrections.find(
    ({ revision, format }) => stored < revision && format === input.file.format,
  );
}
