import type { NamedSystem } from "@bilin/model";
import { comparisonFigure } from "../figures/comparison.js";
import { lineFigure, type Series } from "../figures/lines.js";
import { pathsFigure, type PathSet } from "../figures/paths.js";
import type { FigureOptions } from "../svg/frame.js";
import { ensembleAccount } from "../words/simulate/ensemble.js";
import { failuresAccount, type DrawnFailures } from "../words/simulate/failures.js";
import type { Report, SimulateOutcome } from "./outcome.js";

export function simulateReport(model: NamedSystem, outcome: SimulateOutcome): Report {
  const { result, paths, protectedPaths } = outcome;
  const timeAxis = model.system.time === "discrete" ? "Steps" : "Time";
  function figure(options: FigureOptions): string {
    if (!("before" in result)) {
      return pathsFigure([{ name: "As given", paths, predicted: result.predicted }], {
        ...options,
        timeAxis,
      });
    }
    const { before, after, reduction } = result;
    if (reduction && protectedPaths) {
      return comparisonFigure(
        { before, after, reduction, paths, protectedPaths, timeAxis },
        options,
      );
    }
    const sets: PathSet[] = [{ name: "Before protection", paths, predicted: before.predicted }];
    if (protectedPaths)
      sets.push({ name: "After protection", paths: protectedPaths, predicted: after.predicted });
    return pathsFigure(sets, { ...options, timeAxis });
  }
  return { ...ensembleAccount(model, outcome), calculus: result.run.calculus, figure };
}

/** Its figure shows how the estimate settles as failures are added. */
export function failuresReport(model: NamedSystem, drawn: DrawnFailures): Report {
  const series = drawn.result.flatMap(({ course, predicted }, at): Series[] => {
    const named = (what: string): string => [what, drawn.sides[at].name].filter(Boolean).join(", ");
    if (course.length === 0) return [];
    const ends = [0, course[course.length - 1].failures];
    return [
      {
        name: named("simulated"),
        points: course.map(({ failures, estimate }) => [failures, estimate]),
      },
      { name: named("predicted"), points: ends.map((failures) => [failures, predicted]) },
    ];
  });
  const axes = { xAxis: "Failures drawn", yAxis: "What outages add to H2²" };
  const figure = (options: FigureOptions): string => lineFigure(series, { ...options, ...axes });
  return { ...failuresAccount(model, drawn), figure: series.length > 0 ? figure : undefined };
}
