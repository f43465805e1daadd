import { terminalText } from "@bilin/graph";
import type { EdgeTally, MethodSummary, Study } from "@bilin/study";
import { formatGuarantee, formatNumber, listSome, plural } from "@bilin/report/internal/words";
import { paragraph } from "../../text/format.js";
import { table, type Column } from "../../text/table.js";

const MOST_CHOICES = 10;
const MOST_PICKS = 5;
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

/** A row of the table of choices. `share` is the least over its scenarios. */
interface Choice extends Pick<EdgeTally, "network" | "budget"> {
  readonly scenarios: string;
  readonly share: string;
  readonly picks: string;
}

function named(picks: readonly { readonly label: string }[]): string {
  return (
    listSome(
      picks.map(({ label }) => label),
      MOST_PICKS,
    ) || "nothing"
  );
}

/** The hedged choice where there is one, and otherwise what the first method chose most often. */
function choiceOf(tally: EdgeTally, { hedges = [] }: Study): Choice {
  const { by = "edge", budget, edges, selected } = tally;
  const network = by === "edge" ? tally.network : `${tally.network}, by ${by}`;
  const hedge = hedges.find(
    (each) => each.network === tally.network && each.by === by && each.budget === budget,
  );
  if (hedge?.choice) {
    const { worstShare, protected: picks } = hedge.choice;
    return {
      network,
      budget,
      scenarios: String(hedge.scenarios.length),
      share: formatGuarantee(worstShare),
      picks: named(picks),
    };
  }
  if (hedge)
    return {
      network,
      budget,
      scenarios: String(hedge.scenarios.length),
      share: "-",
      picks: "see the report",
    };
  const isAgreed = edges.every(({ chosen }) => chosen === selected);
  const picks = isAgreed ? named(edges) : "differs from run to run: see chosen.csv";
  return {
    network,
    budget,
    scenarios: "",
    share: "",
    picks: selected > 0 ? picks : "no stable choice",
  };
}

function choicesText(study: Study): (string | false)[] {
  const own = study.tallies.filter(({ method }) => method === study.methods[0].method);
  const rows = own.slice(0, MOST_CHOICES).map((tally) => choiceOf(tally, study));
  const isHedged = rows.some(({ scenarios }) => scenarios !== "");
  return [
    paragraph(
      isHedged
        ? "What to protect for all scenarios, and the share of the best reduction that it reaches in each:"
        : `What ${study.methods[0].method} protects:`,
    ),
    table(rows, [
      { title: "network", align: "left", cell: ({ network }) => network },
      { title: "budget", cell: ({ budget }) => formatNumber(budget, 8) },
      isHedged && { title: "scenarios", cell: ({ scenarios }) => scenarios },
      isHedged && { title: "at least", cell: ({ share }) => share },
      { title: "protect", align: "left", cell: ({ picks }) => picks },
    ]),
    own.length > rows.length && paragraph(`The report has ${own.length - rows.length} more.`),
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
    ...choicesText(study),
    ...methodsText(study.methods),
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
