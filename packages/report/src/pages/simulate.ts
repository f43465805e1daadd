import type { NamedSystem } from "@bilin/model";
import { comparisonFigure } from "../figures/comparison.js";
import { pathsFigure, type PathSet } from "../figures/paths.js";
import type { FigureOptions } from "../svg/frame.js";
import { ensembleAccount } from "../words/simulate/ensemble.js";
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
