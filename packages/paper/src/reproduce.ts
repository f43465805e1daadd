import { writeCsv } from "@bilin/graph";
import { InputError, type RunOptions } from "@bilin/lyapunov";
import type { AirportData } from "./experiments/airports.js";
import type { Claim } from "./experiments/claim.js";
import { runScalar } from "./experiments/scalar.js";
import { runSubsets } from "./experiments/subsets.js";
import { runSweep, type Sources, type SweepRun } from "./experiments/sweeps.js";
import { indexPage, tally } from "./index-page.js";
import { experimentNames, type ExperimentName } from "./names.js";
import {
  overallSection,
  scalarSection,
  subsetsSection,
  sweepSection,
  type Section,
} from "./sections.js";

export interface ReproduceOptions extends RunOptions {
  /** The experiments to run. Default: all of them. */
  readonly only?: readonly ExperimentName[];
  /** For the random graph, the random selections and the paths. Default: 1. */
  readonly seed?: number;
  /** The data of the two airport experiments, which cannot run without it. */
  readonly airports?: AirportData;
  /** A shell command that repeats the run, to show on the page. */
  readonly command?: string;
}

export interface Reproduction {
  readonly seed: number;
  /** Each claim, with the name of its experiment, or "overall" if it concerns every sweep. */
  readonly claims: readonly (Claim & { readonly experiment: string })[];
  /** How many claims held, in a sentence. */
  readonly summary: string;
  /** The text of each file, by its name: index.html, and the figures and tables that it links to. */
  readonly files: Readonly<Record<string, string>>;
}

async function runExperiments(
  names: readonly ExperimentName[],
  sources: Sources,
): Promise<Section[]> {
  const sections: Section[] = [];
  const sweeps: SweepRun[] = [];
  for (const name of names) {
    sources.signal?.throwIfAborted();
    if (name === "scalar") {
      sections.push(scalarSection(await runScalar(sources.seed, sources)));
    } else if (name === "ring5-subsets") {
      sections.push(subsetsSection(await runSubsets()));
    } else {
      const progress: Sources["progress"] = (step) => sources.progress?.({ ...step, stage: name });
      const sweep = await runSweep(name, { ...sources, progress });
      sweeps.push(sweep);
      sections.push(sweepSection(sweep));
    }
  }
  // An abort ends a sweep early, and its verdicts would then rest on unfinished searches.
  sources.signal?.throwIfAborted();
  return sweeps.length > 0 ? [...sections, overallSection(sweeps)] : sections;
}

function checkNames(names: readonly ExperimentName[]): void {
  const unknown = names.find((name) => !experimentNames.includes(name));
  if (unknown === undefined && names.length > 0) return;
  const cause = unknown ? `There is no experiment "${unknown}".` : "No experiment was named.";
  throw new InputError("bad-option", `${cause} Give some of ${experimentNames.join(", ")}.`);
}

/**
 * Reruns the experiments of de Oliveira, Siami and Sontag, "Edge Selection in Bilinear Dynamical
 * Networks", and judges each of the paper's claims by the results. It writes no file itself.
 */
export async function reproduce(options: ReproduceOptions = {}): Promise<Reproduction> {
  const { only = experimentNames, seed = 1, airports, command, signal, progress } = options;
  checkNames(only);
  const names = experimentNames.filter((name) => only.includes(name));
  const sections = await runExperiments(names, { seed, airports, signal, progress });
  const claims = sections.flatMap(({ name, claims }) =>
    claims.map((claim) => ({ experiment: name, ...claim })),
  );

  const files: Record<string, string> = {
    "index.html": indexPage(sections, { command, seed, airports: airports?.source }),
  };
  for (const { figures, tables } of sections) {
    for (const [name, draw] of Object.entries(figures)) files[name] = draw({});
    Object.assign(files, tables);
  }
  const columns = ["experiment", "id", "paper", "computed", "verdict"] as const;
  const rows = claims.map((claim) => columns.map((column) => claim[column]));
  files["claims.csv"] = writeCsv(columns, rows);
  return { seed, claims, summary: tally(sections), files };
}
