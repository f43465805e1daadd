import {
  figureBlock,
  renderPage,
  spreadFigure,
  type Block,
  type Cell,
  type SpreadOptions,
} from "@bilin/report";
import { formatNumber, listSome, plural } from "@bilin/report/format";
import { groupBy } from "../group.js";
import { RELEASE } from "../release.js";
import { edgeBlocks } from "./page-edges.js";
import { hedgeBlocks } from "./page-hedges.js";
import { scenarioBlocks } from "./page-scenarios.js";
import { scoreMethods } from "./summarize.js";
import type { Findings, Spread, StudyRun } from "./types.js";

const MOST_CAUSES = 20;

function overview({ runs, methods }: Findings): Block[] {
  const distinct = (keyOf: (run: StudyRun) => unknown): number => groupBy(runs, keyOf).size;
  const counts = {
    Runs: runs.length,
    Networks: distinct(({ network }) => network),
    Scenarios: distinct(({ scenario }) => JSON.stringify(scenario)),
    Methods: methods.length,
  };
  const facts = Object.entries(counts).map(([label, n]) => ({ label, value: formatNumber(n) }));
  const solved = runs.map(({ record }) => record).filter((record) => record.status !== "failed");
  const warnings = [
    solved.length < runs.length &&
      `${runs.length - solved.length} of the runs failed. Their causes are at the end.`,
    solved.some(({ model }) => model.noiseFrom === "assumed") &&
      "Where the plan gives no noise or load it was assumed, so stability is no finding.",
    solved.some((record) => record.status === "selected" && record.timedOut) &&
      "Some searches ended at their time limit, so their results depend on the machine.",
  ];
  return [
    { kind: "facts", facts },
    ...warnings.flatMap((text): Block[] => (text ? [{ kind: "text", text }] : [])),
    { kind: "links", links: ["results.csv", "chosen.csv"].map((href) => ({ text: href, href })) },
  ];
}

function spreadCells(spread: Spread | undefined): Cell[] {
  if (!spread) return ["", "", ""];
  // Each is a guarantee, so it is rounded down.
  const { min, median, max } = spread;
  return [min, median, max].map((share) => Math.floor(1000 * share + 1e-9) / 10);
}

function methodBlocks({ runs, methods }: Findings): Block[] {
  const scored = scoreMethods(runs);
  const shares = scored.map(({ method, scores }) => ({
    label: method,
    values: scores.flatMap(({ share }) => (share === undefined ? [] : 100 * share)),
  }));
  const rescues = scored.map(({ method, runs, scores }) => ({
    label: method,
    values: [
      ...scores.flatMap(({ share, ratio }) => (share === undefined ? ratio : [])),
      ...runs.flatMap(({ record }) => (record.status === "unstable" ? Infinity : [])),
    ],
  }));
  const figure = (groups: typeof shares, options: SpreadOptions): Block[] =>
    groups.some(({ values }) => values.some(Number.isFinite))
      ? [figureBlock((size) => spreadFigure(groups, { ...options, ...size }))]
      : [];
  return [
    { kind: "heading", text: "How the methods compare" },
    {
      kind: "text",
      text:
        "Each run is held against the best lower bound on H2² that any method proved for the same " +
        "network, scenario and budget, so its true share of the possible gain is at least the one " +
        "shown. A box spans the middle half of a method's runs, with a line at the median.",
    },
    ...figure(shares, {
      title: "Runs that start stable",
      axis: "Share of the possible gain, % (higher is better)",
      max: 100,
    }),
    ...figure(rescues, {
      title: "Runs that start unstable",
      axis: "H2² over the bound (1 is best)",
      log: true,
    }),
    {
      kind: "table",
      header: ["Method", "Runs", "Optimal", "Unstable", "Failed", "Worst %", "Median %", "Best %"],
      rows: methods.map(({ method, runs, optimal, unstable, failed, share }) => [
        ...[method, runs, optimal, unstable, failed],
        ...spreadCells(share),
      ]),
    },
  ];
}

function failureBlocks({ runs }: Findings): Block[] {
  const failures = runs.flatMap(({ record, ...run }) =>
    record.status === "failed" ? { ...run, cause: record.cause } : [],
  );
  const rows = [...groupBy(failures, ({ cause }) => cause)].map(([cause, same]) => {
    const [{ network, method, budget }] = same;
    return [cause, same.length, `${network}, ${method}, budget ${budget}`];
  });
  if (rows.length === 0) return [];
  const rest = `The table results.csv has ${rows.length - MOST_CAUSES} more causes.`;
  return [
    { kind: "heading", text: "Failed runs" },
    { kind: "table", header: ["Cause", "Runs", "The first"], rows: rows.slice(0, MOST_CAUSES) },
    ...(rows.length > MOST_CAUSES ? [{ kind: "text", text: rest } as const] : []),
  ];
}

function releaseBlocks({ runs }: Findings): Block[] {
  const makers = [...groupBy(runs, ({ record }) => record.release)].map(
    ([release, same]) => `${plural(same.length, "run")} by bilin ${release}`,
  );
  return [{ kind: "text", text: `Written by bilin ${RELEASE}, from ${listSome(makers)}.` }];
}

/** The report: the hedged choices, how often each edge was chosen, the scenarios, each method's spread, and failures. */
export function studyPage(findings: Findings, title = "Study"): string {
  const parts = [
    hedgeBlocks,
    overview,
    edgeBlocks,
    scenarioBlocks,
    methodBlocks,
    failureBlocks,
    releaseBlocks,
  ];
  return renderPage({ title, blocks: parts.flatMap((part) => part(findings)) });
}
