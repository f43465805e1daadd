// The effects of many losses from the healthy system's resolvent alone, without any dense matrix.
import { InputError, Workspace } from "@bilin/linalg";
import { SelectedSpectra } from "@bilin/linalg/internal";
import type { Progress } from "../../support/run-options.js";
import { staged } from "../../support/steps.js";
import type { BilinearSystem } from "../../system/system.js";
import type { Effect, Link, Loss } from "../losses.js";
import { Clusters } from "./clusters.js";
import { Integrator } from "./integrate.js";
import { Line, valuesOnAxis, type LineValues } from "./line.js";
import { SPAN, type Panel } from "./panel.js";
import { firstPanels, NUMBERS_PER_SIGNAL, sampleSignals, type Samples } from "./sample.js";
import { LinkPairs, SIGNALS, spectralMatrices } from "./signals.js";

/** The numbers that the samples of one batch of losses may take, which is 1.3 GB. */
const SAMPLE_NUMBERS = 1.6e8;
/** A batch leaves room for this many panels at first. */
const USUAL_PANELS = 12;
const MOST_PANELS = 400;
/** The samples of one loss grow with the square of its links. */
const MOST_LINKS = 200;
/** The signals of about this many numbers are carried to a line at once. */
const CHUNK_NUMBERS = 5e5;

export interface SpectralProblem {
  readonly workspace: Workspace;
  readonly system: BilinearSystem;
  readonly links: readonly Link[];
}

function tooSharp(): InputError {
  return new InputError(
    "too-large",
    "This network has too many lightly damped oscillations to follow each failure through them. " +
      "Raise `damping`, or give a grid's machines their `reactance`.",
  );
}

function tooMany(links: number): InputError {
  return new InputError(
    "too-large",
    `One loss takes down ${links} links at once, and on a network of this size the limit is ${MOST_LINKS}. ` +
      "Give `by` smaller groups, or keep a part of the network with `top`.",
  );
}

function checkRoom(workspace: Workspace, scratch: number): void {
  if (workspace.hasRoom(scratch)) return;
  throw new InputError(
    "too-large",
    `The failures of this network need ${(scratch / 2 ** 27).toFixed(1)} GiB of memory, which is too ` +
      "much: its factors fill in. Keep a part of it with `top`.",
  );
}

/** Losses with the numbers of their pairs of links. */
interface Batch {
  readonly pairs: LinkPairs;
  readonly members: readonly { readonly loss: Loss; readonly pairs: readonly number[] }[];
}

/** As many of the losses, from the first on, as leave room for this many panels. */
function nextBatch(links: readonly Link[], losses: readonly Loss[], panels: number): Batch {
  const mostPairs = SAMPLE_NUMBERS / (SIGNALS * NUMBERS_PER_SIGNAL * panels);
  const pairs = new LinkPairs(links);
  const members: Batch["members"][number][] = [];
  for (const loss of losses) {
    const { length } = loss.changes;
    if (length > MOST_LINKS) throw tooMany(length);
    if (members.length > 0 && pairs.list.length + length ** 2 > mostPairs) break;
    members.push({ loss, pairs: pairs.of(loss) });
  }
  return { pairs, members };
}

/** Some rows of a line's values. */
function rowsOf({ panels, values, errors }: LineValues, first: number, count: number): LineValues {
  const [from, to] = [first * panels.length, (first + count) * panels.length];
  return {
    panels,
    values: values.subarray(SPAN * from, SPAN * to),
    errors: errors.subarray(from, to),
  };
}

/** Yields the share done. */
function* integrateBatch(
  { workspace, system }: SpectralProblem,
  { members }: Batch,
  samples: readonly Samples[],
): Generator<number, Effect[]> {
  const byRate = new Map<number, number[]>();
  members.forEach(({ loss }, member) => {
    if (!byRate.has(loss.repairRate)) byRate.set(loss.repairRate, []);
    byRate.get(loss.repairRate)!.push(member);
  });
  const hasPoleAtZero = Boolean(system.operatingPoints ?? system.drift.rankOne);
  const axis = { workspace, samples, clusters: new Clusters(workspace, samples), hasPoleAtZero };
  const integrators: Integrator[] = [];
  const effects = new Array<Effect>(members.length);
  let done = 0;

  function integrateChunk(chunk: readonly number[], line: Line | undefined): void {
    const pairs = chunk.flatMap((member) => members[member].pairs);
    const all = line ? line.valuesOf(pairs) : valuesOnAxis(samples, pairs);
    let first = 0;
    for (const member of chunk) {
      const { loss } = members[member];
      const size = loss.changes.length;
      integrators[size] ??= new Integrator(size, system.time === "discrete");
      effects[member] = integrators[size].effectOf(loss, rowsOf(all, first, SIGNALS * size ** 2));
      first += SIGNALS * size ** 2;
    }
  }

  function* integrateAtRate(rate: number, group: readonly number[]): Generator<number, void> {
    const line = rate > 0 ? new Line(axis, rate) : undefined;
    const pairsAtOnce = Math.max(96, CHUNK_NUMBERS / (SIGNALS * SPAN * samples.length));
    for (let next = 0; next < group.length;) {
      const chunk: number[] = [];
      for (let pairs = 0; next < group.length && pairs < pairsAtOnce; next++) {
        chunk.push(group[next]);
        pairs += members[group[next]].pairs.length;
      }
      workspace.scoped(() => integrateChunk(chunk, line));
      done += chunk.length;
      yield done / members.length;
    }
  }

  for (const [rate, group] of byRate) yield* workspace.scopedSteps(integrateAtRate(rate, group));
  return effects;
}

/** The effects of a batch, unless it needs more panels than it has room for. Also the panels reached. */
function* solveBatch(
  problem: SpectralProblem,
  batch: Batch,
  start: readonly Panel[],
): Generator<Progress, { effects: Effect[]; panels: readonly Panel[] }> {
  const { workspace, system } = problem;
  const matrices = spectralMatrices(system, batch.pairs);
  checkRoom(workspace, SelectedSpectra.costOf(matrices.pattern).scratch);
  const spectra = new SelectedSpectra(workspace, matrices, batch.pairs.readings());
  const leastRate = batch.members.reduce(
    (least, { loss }) => Math.min(least, loss.repairRate),
    Infinity,
  );
  const room = (1.25 * SAMPLE_NUMBERS) / (SIGNALS * NUMBERS_PER_SIGNAL * batch.pairs.list.length);
  const mostPanels = batch.members.length === 1 ? MOST_PANELS : Math.min(MOST_PANELS, room);
  const sampling = sampleSignals({ system, spectra, distance: leastRate / 2, mostPanels }, start);
  const sampled = yield* staged("Following each link through the network", sampling);
  if (sampled.panels.length > MOST_PANELS) throw tooSharp();
  if (sampled.kind === "too-many") return { effects: [], panels: sampled.panels };
  const effects = yield* staged(
    "Scoring each failure",
    integrateBatch(problem, batch, sampled.panels),
  );
  return { effects, panels: sampled.panels.map(({ low, high }) => ({ low, high })) };
}

/**
 * Cost: some hundreds of sparse factorisations for all the losses together, and a few thousand where the
 * system oscillates; then a fixed amount for each loss. Throws `InputError` where memory does not suffice.
 */
export function* spectralEffects(
  problem: SpectralProblem,
  losses: readonly Loss[],
): Generator<Progress, Effect[]> {
  let effects: Effect[] = [];
  let panels: readonly Panel[] = firstPanels(problem.system);
  while (effects.length < losses.length) {
    const expected = Math.max(USUAL_PANELS, panels.length);
    const batch = nextBatch(problem.links, losses.slice(effects.length), expected);
    const solved = yield* problem.workspace.scopedSteps(solveBatch(problem, batch, panels));
    effects = effects.concat(solved.effects);
    panels = solved.panels;
  }
  return effects;
}
