import { figureBlock, renderPage, type Block, type Cell } from "@bilin/report";
import { formatPercent, listSome, plural } from "@bilin/report/format";
import { TIE, VISIBLE, type Claim, type Verdict } from "./experiments/claim.js";
import { DRAWS } from "./experiments/sweeps.js";
import type { Section } from "./sections.js";

const verdicts = {
  held: { text: "held", tone: "good" },
  roughly: { text: "held only roughly", tone: "neutral" },
  failed: { text: "did not hold", tone: "bad" },
  untested: { text: "could not be tested", tone: "neutral" },
} as const satisfies Record<Verdict, Cell>;

/** A verdict in words, such as "did not hold". */
export function verdictText(verdict: Verdict): string {
  return verdicts[verdict].text;
}

/** "20 held and 7 did not hold". */
function countVerdicts(claims: readonly Claim[]): string {
  const parts = Object.entries(verdicts).flatMap(([verdict, { text }]) => {
    const count = claims.filter((claim) => claim.verdict === verdict).length;
    return count > 0 ? [`${count} ${text}`] : [];
  });
  return listSome(parts);
}

/** "Of 27 claims, 20 held and 7 did not hold." */
export function tally(sections: readonly Section[]): string {
  const claims = sections.flatMap((section) => section.claims);
  return `Of ${plural(claims.length, "claim")}, ${countVerdicts(claims)}.`;
}

/** An experiment's evidence, folded until the reader opens it or follows a link to it. */
function evidence({ name, title, setting, claims, figures, tables }: Section): Block {
  const files = [...Object.keys(figures), ...Object.keys(tables)];
  return {
    kind: "details",
    summary: `${title}: ${countVerdicts(claims)}`,
    blocks: [
      { kind: "heading", text: title, id: name },
      { kind: "text", text: setting },
      {
        kind: "table",
        header: ["The paper says", "We computed", "Verdict"],
        rows: claims.map(({ paper, computed, verdict }) => [paper, computed, verdicts[verdict]]),
      },
      ...Object.values(figures).map((draw) => figureBlock(draw)),
      { kind: "links", links: files.map((file) => ({ text: file, href: file })) },
    ],
  };
}

/** The claims that held, or all the others. Each verdict links to its evidence. */
function verdictTable(sections: readonly Section[], held: boolean): Block[] {
  const rows = sections.flatMap(({ name, title, claims }) =>
    claims
      .filter(({ verdict }) => (verdict === "held") === held)
      .map(({ paper, verdict }) => [title, paper, { ...verdicts[verdict], href: `#${name}` }]),
  );
  if (rows.length === 0) return [];
  const table: Block = { kind: "table", header: ["Experiment", "The paper says", "Verdict"], rows };
  if (held) {
    return [
      { kind: "details", summary: `${plural(rows.length, "claim")} that held`, blocks: [table] },
    ];
  }
  return [{ kind: "text", text: "These claims did not hold as stated." }, table];
}

interface Provenance {
  readonly command?: string;
  readonly seed: number;
  /** Where the airports came from. */
  readonly airports?: string;
}

export function indexPage(
  sections: readonly Section[],
  { command, seed, airports }: Provenance,
): string {
  const blocks: Block[] = [
    {
      kind: "text",
      lead: true,
      text: `${tally(sections)} Each verdict was computed in this run, and links to its evidence.`,
    },
    ...verdictTable(sections, false),
    ...verdictTable(sections, true),
    { kind: "heading", text: "The evidence" },
    ...sections.map(evidence),
    { kind: "links", links: [{ text: "Every claim as a table (claims.csv)", href: "claims.csv" }] },
  ];
  blocks.push(
    { kind: "heading", text: "How to read this" },
    {
      kind: "list",
      items: [
        `The paper's random graph and its disturbed nodes are not recoverable from its text, so ours are our own. The graph adds 2 edges with each node, from seed ${seed}. A claim that fails here may hold on the paper's own networks.`,
        ...(airports
          ? [`The airports are the 20 with the most US neighbours in ${airports}.`]
          : []),
        "As in the paper, the drift is −L − 11ᵀ/n, every edge is vulnerable, and the cost is H2², the squared H2 norm, which it calls ρ. Scaled noise is min(1, λ2) / m on each edge, and unit noise is 1.",
        `The paper's three methods are linearized (Algorithm 1), greedy-expose (Algorithm 2, its greedy) and relaxed (descent, then rounding). Random is the mean of ${DRAWS} draws. The proven optimum and the proven lower bound are bilin's additions.`,
        `Methods are compared at the budgets that leave a choice. The excess is how far H2² lies above the noise-free floor at that budget. A difference below ${TIE} of the excess is a tie. A claim holds only roughly if it misses by less than ${formatPercent(VISIBLE)} of the excess, which a figure would not show.`,
        "An unstable system has no H2². Figures and CSV files mark such budgets as unstable.",
      ],
    },
  );
  if (command)
    blocks.push({ kind: "heading", text: "To repeat it" }, { kind: "code", text: command });
  return renderPage({
    title: "The paper's experiments, run again",
    subtitle: "de Oliveira, Siami and Sontag, Edge Selection in Bilinear Dynamical Networks",
    blocks,
  });
}
