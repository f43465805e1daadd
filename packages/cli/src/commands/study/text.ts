import { terminalText } from "@bilin/graph";
import type { EdgeTally, MethodSummary, Study } from "@bilin/study";
import { formatGuarantee, formatNumber, listSome, plural } from "@bilin/report/internal/words";
import { paragraph } from "../../text/format.js";
import { table, type Column } from "../../text/table.js";

const MOST_TALLIES = 12;
const MOST_EDGES = 4;
const MOST_CAUSES = 3;

function methodsText(methods: readonly MethodSummary[]): string[] {
  const count = (key: "unstable" | "failed"): Column<MethodSummary> | false =>
    methods.some((method) => method[key] > 0) && { title: key, cell: (row) => String(row[key]) };
  const share = (title: string, key: "min" | "median" | "max"): Column<MethodSummary> => ({
    title,
    cell: ({ share }) => (share ? formatGuarantee(share[key]) : "-"),
  });
  return [
    paragraph(
      "The share of the possible gain that each method is proven to reach from a stable start:",
    ),
    table(methods, [
      { title: "method", align: "left", cell: ({ method }) => method },
      ...[share("worst", "min"), share("median", "median"), share("best", "max")],
      { title: "optimal", cell: ({ optimal, runs }) => `${optimal} of ${runs}` },
      ...[count("unstable"), count("failed")],
    ]),
  ];
}

function mostChosen({ edges }: EdgeTally): string {
  const first = edges.slice(0, MOST_EDGES).map(({ label, chosen }) => `${label} (${chosen})`);
  return first.join(", ") || "none";
}

function edgesText({ methods: [{ method }], tallies }: Study): (string | false)[] {
  const own = tallies.filter((tally) => tally.method === method);
  return [
    paragraph(`The edges that ${method} chose most, and in how many of its stable runs:`),
    table(own.slice(0, MOST_TALLIES), [
      { title: "network", align: "left", cell: ({ network }) => network },
      { title: "budget", cell: ({ budget }) => formatNumber(budget, 8) },
      { title: "stable", cell: ({ selected, runs }) => `${selected} of ${runs}` },
      { title: "edges", align: "left", cell: mostChosen },
    ]),
    own.length > MOST_TALLIES && paragraph(`chosen.csv has ${own.length - MOST_TALLIES} more.`),
  ];
}

export function studyText(study: Study): (string | false)[] {
  const { runs, resumed, release, files } = study;
  const assumed = runs.some(
    ({ record }) => "model" in record && record.model.noiseFrom === "assumed",
  );
  return [
    paragraph(
      `${plural(runs.length, "run")}${resumed > 0 ? `, of which ${resumed} were stored already` : ""}.`,
      assumed &&
        "Where the plan gives no noise or load it was assumed, so stability is no finding.",
    ),
    ...methodsText(study.methods),
    ...edgesText(study),
    paragraph(
      `Wrote ${listSome([files.results, files.chosen, files.report])} with bilin ${release}.`,
    ),
  ];
}

/** The first few distinct causes, each with one run that it stopped. */
export function failureText({ runs, files }: Study): string {
  const causes = new Map<string, string>();
  let failed = 0;
  for (const { network, method, budget, record } of runs) {
    if (record.status !== "failed") continue;
    failed++;
    if (causes.has(record.cause) || causes.size === MOST_CAUSES) continue;
    causes.set(record.cause, `  ${network}, ${method}, budget ${budget}: ${record.cause}`);
  }
  const head =
    `${failed} of ${plural(runs.length, "run")} failed. ${files.results} gives each cause, ` +
    `and the same command tries them again.`;
  return [head, ...causes.values()].map(terminalText).join("\n");
}
