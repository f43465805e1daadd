import type { AnalyzeAnswer, Findings } from "@bilin/engine";
import type { Model } from "@bilin/graph";
import { digitsToTell, figure, paragraph, percent } from "../../text/format.js";
import {
  beyondHelpSentences,
  h2Meaning,
  loadFigure,
  modelText,
  nouns,
  standingSentence,
  purchaseNoun,
  soundDigits,
} from "../../text/model.js";
import { table } from "../../text/table.js";

function verdict(model: Model, { evaluation, drift }: Findings): string {
  if (drift.undecidedWithin !== undefined) {
    return paragraph(
      `The drift is on the edge of stability to within rounding (±${figure(drift.undecidedWithin, 1)}),`,
      "so it cannot be shown to be stable, and counts as unstable. Let it decay more strongly.",
    );
  }
  if (evaluation.load === Infinity) return paragraph(beyondHelpSentences(model));
  const { noise, noiseFrom } = model.settings;
  const critical = model.criticalNoise();
  const standing = standingSentence(evaluation, model.noiseFree);
  if (noiseFrom === "assumed") return paragraph(standing);
  if (critical === undefined) return paragraph("Stable, with no noise.", standing);
  if (critical === Infinity) return paragraph("Stable at every noise level.", standing);
  const digits = digitsToTell(critical, noise);
  const scale = `${evaluation.loadInterval ? "about " : ""}${figure(critical, digits)}`;
  if (evaluation.stable) {
    const margin = `${figure(critical / noise, digits)} times the present one`;
    return paragraph(
      `Stable. It turns unstable at a noise scale of ${scale}, ${margin}.`,
      standing,
    );
  }
  return paragraph(
    `Unstable, at load ${loadFigure(evaluation.load)}. The drift is stable, but the ${nouns(model).edge}s' noise is too strong.`,
    `A noise scale below ${scale} would make it stable, and so would protection:`,
    "`bilin protect` with --reach stable finds how much.",
  );
}

function testTable({ system }: Model, { evaluation, drift, assumption1 }: Findings): string {
  const outcome = (holds: boolean): string => (holds ? "holds" : "fails");
  const radius = figure(1 + drift.abscissa, digitsToTell(1 + drift.abscissa, 1));
  const [test, evidence] =
    system.time === "discrete"
      ? ["Stable step", `the step matrix has a spectral radius of ${radius}`]
      : [
          "Stable drift (Hurwitz)",
          `the eigenvalues' largest real part is ${figure(drift.abscissa)}`,
        ];
  const isUndecided = drift.undecidedWithin !== undefined;
  const rows = [[test, isUndecided ? "undecided" : outcome(drift.hurwitz), evidence]];
  if (drift.hurwitz) {
    const load = `the exact test: load ${loadFigure(evaluation.load)} against 1`;
    rows.push(["Stable with noise (Assumption 2)", outcome(evaluation.stable), load]);
  }
  if (assumption1) {
    const { holds, strength, limit, alpha, beta } = assumption1;
    const sides = `${figure(strength)} against ${figure(limit)}, with α = ${figure(alpha)}, β = ${figure(beta)}`;
    rows.push(["Small noise (Assumption 1)", outcome(holds), sides]);
  }
  return table(
    rows,
    [0, 1, 2].map((column) => ({ title: "", align: "left", cell: (row) => row[column] })),
  );
}

function worstNodes(
  model: Model,
  { variances }: AnalyzeAnswer,
  digits: number,
  rows: number,
): string[] {
  const { node } = nouns(model);
  const total = variances.reduce((sum, { variance }) => sum + variance, 0);
  if (!(total > 0)) return [];
  const shown = variances.slice(0, rows);
  const areSpeeds = model.watchedStates[0] >= model.summary.nodes;
  return [
    areSpeeds ? `The ${node}s whose speed fluctuates most:` : `The ${node}s that fluctuate most:`,
    table(shown, [
      { title: node, align: "left", cell: (row) => row.label ?? row.node },
      shown.some(({ bus }) => bus?.name) && {
        title: "name",
        align: "left",
        cell: ({ bus }) => bus?.name ?? "",
      },
      { title: "variance", cell: ({ variance }) => figure(variance, digits) },
      shown[0].mHz !== undefined && { title: "mHz", cell: ({ mHz }) => figure(mHz!, digits) },
      { title: "of the total", cell: ({ variance }) => percent(variance / total) },
    ]),
  ];
}

function worstEdges(model: Model, { carriers }: Findings, rows: number): string[] {
  if (carriers.length === 0) return [];
  const edge = purchaseNoun(model);
  return [
    `The ${edge}s that carry the instability:`,
    table(carriers.slice(0, rows), [
      { title: edge, align: "left", cell: ({ channel }) => model.channels[channel].label },
      { title: "of the load", cell: ({ share }) => percent(share) },
    ]),
  ];
}

export function findingsText(
  model: Model,
  findings: Findings,
  answer: AnalyzeAnswer,
  rows = 10,
): (string | false)[] {
  const { evaluation, drift, assumption1 } = findings;
  return [
    modelText(model),
    verdict(model, findings),
    typeof answer.mHz === "number" &&
      `The machines' frequency fluctuates by ${figure(answer.mHz, soundDigits(4, evaluation))} mHz (root mean square).`,
    testTable(model, findings),
    ...worstNodes(model, answer, soundDigits(4, evaluation), rows),
    ...worstEdges(model, findings, rows),
    drift.hurwitz &&
      paragraph(
        h2Meaning,
        evaluation.stable &&
          assumption1?.holds === false &&
          "Assumption 1 is only a sufficient test, so its failure is no fault.",
        evaluation.stable &&
          `Solved by the ${model.objective.method} route, with a residual of ${figure(evaluation.residual, 2)}.`,
      ),
  ];
}
