import type { Input } from "@bilin/model";
import { balanceDispatch } from "@bilin/model/internal";
import type { RunRecord } from "./record.js";
import type { ScenarioSettings } from "./settings.js";

/** A run that ended with an answer, and what it was asked. */
export interface StoredRun {
  readonly input: Input;
  readonly settings: ScenarioSettings;
  readonly record: Exclude<RunRecord, { status: "failed" }>;
}

/** A change to bilin after which some stored runs are known to be wrong. */
export interface Correction {
  /** Runs with a lower revision were made before it. */
  readonly revision: number;
  /** Completes the sentence "Recomputing 3 runs, since …". */
  readonly reason: string;
}

/** A reader's correction changes the network itself, so the runs that it concerns get new keys. */
interface ReaderCorrection extends Correction {
  readonly formats: readonly string[];
}

/** A solver's correction leaves the keys as they are, so it must say which runs it concerns. */
interface SolverCorrection extends Correction {
  readonly concerns: (run: StoredRun) => boolean;
}

const ranges = new WeakMap<Input, readonly [number, number]>();

/** The least and the greatest size among an input's weights and decays, or its drift's entries. */
function rangeOf(input: Input): readonly [number, number] {
  const known = ranges.get(input);
  if (known) return known;
  const rates =
    input.kind === "network"
      ? [...input.edges.map(({ weight }) => weight), ...input.nodes.map(({ decay = 0 }) => decay)]
      : input.system.drift.sparse.entries.map(([, , value]) => value);
  const sizes = Float64Array.from(rates, Math.abs).filter((size) => size > 0);
  sizes.sort();
  const range = [sizes.at(0) ?? 1, sizes.at(-1) ?? 1] as const;
  ranges.set(input, range);
  return range;
}

function isBadlyScaled({ input, settings }: StoredRun): boolean {
  const [least, most] = settings.unweighted ? [1, 1] : rangeOf(input);
  // Every node of a network also decays, at the rate 1 unless a setting says otherwise.
  const decay = input.kind === "network" ? Math.abs(settings.decay ?? 1) || most : most;
  return Math.max(most, decay) / Math.min(least, decay) > 1e5;
}

/** Such a drift takes a chain of several states. */
function mayBeFarFromSymmetric({ input, record }: StoredRun): boolean {
  if (record.nodes < 8) return false;
  if (input.kind === "system") return true;
  return record.model.drift === "adjacency" && input.edges.some(({ directed }) => directed);
}

function observesOnlyFromAfar({ settings: { disturb, observe } }: StoredRun): boolean {
  if (!disturb || !observe) return false;
  const disturbed = new Set(disturb.map(String));
  return !observe.some((name) => disturbed.has(String(name)));
}

function hasExtremeLoad({ record }: StoredRun): boolean {
  const states = record.status === "selected" ? [record.before, record.after] : [];
  const isCritical = states.some(({ load }) => load !== null && Math.abs(load - 1) < 1e-3);
  const isScaledUp =
    record.model.noise > 1e5 && ["load", "assumed"].includes(record.model.noiseFrom);
  return isCritical || isScaledUp;
}

/** Whether more than one reference bus, or the loads, take up an island's imbalance. */
function sharesImbalance({ input, record }: StoredRun): boolean {
  if (input.kind !== "network" || !input.grid || record.model.drift !== "swing") return false;
  const { balances } = balanceDispatch(input);
  return balances.some(({ slack, references }) => slack === "loads" || references.length > 1);
}

const readerCorrections: readonly ReaderCorrection[] = [
  {
    revision: 1,
    formats: ["matpower"],
    reason:
      "MATPOWER cases now follow MATPOWER's own model of taps, isolated buses, parallel " +
      "branches and impedances in ohms",
  },
  {
    revision: 2,
    formats: ["matpower", "psse", "pandapower"],
    reason:
      "grid files now keep their series capacitors, phase shifts, tap tables and machines' reactances",
  },
];

const solverCorrections: readonly SolverCorrection[] = [
  {
    revision: 1,
    reason: "rates that span more than five orders of magnitude could lose digits",
    concerns: isBadlyScaled,
  },
  {
    revision: 1,
    reason: "a drift that is far from symmetric could lose digits, or be called unstable",
    concerns: mayBeFarFromSymmetric,
  },
  {
    revision: 1,
    reason: "the small effect on nodes that are not disturbed themselves could lose digits",
    concerns: observesOnlyFromAfar,
  },
  {
    revision: 1,
    reason: "a load that is nearly 1, or nearly 0 at unit noise, could lose digits",
    concerns: hasExtremeLoad,
  },
  {
    revision: 2,
    reason:
      "a grid's imbalance could make its reference machine a motor, or pass over a second reference bus",
    concerns: sharesImbalance,
  },
  {
    revision: 2,
    reason: "the sparse route understated its error under swing dynamics",
    concerns: ({ record: { model } }) => model.drift === "swing" && model.route === "sparse",
  },
];

/** Each run records this. To add a correction, give it the next number. */
export const REVISION = Math.max(
  ...[...readerCorrections, ...solverCorrections].map(({ revision }) => revision),
);

/** The correction, if any, that has made this stored run doubtful. */
export function correctionOfRun(run: StoredRun): Correction | undefined {
  const made = run.record.revision ?? 0;
  return solverCorrections.find(({ revision, concerns }) => made < revision && concerns(run));
}

/** The correction, if any, that may have changed this input since runs of that revision were made. */
export function correctionOfInput(input: Input, stored: number): Correction | undefined {
  return readerCorrections.find(
    ({ revision, formats }) => stored < revision && formats.includes(input.file.format),
  );
}
