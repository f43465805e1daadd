import type { SweepPoint, SweepResult } from "@bilin/optimizers";
import { budgetNoun, sweepFigure } from "@bilin/report";
import { digitsApart, formatGuarantee, formatNumber } from "@bilin/report/format";
import { isCurveSlow } from "../budgets.js";
import { byId, element, fill, onChange, table } from "../dom.js";
import type { SolvedModel } from "../messages.js";
import { markState, type Panel, type Store } from "../state.js";

const NARROWEST_FIGURE = 320;

const nothingHelps = (): HTMLElement =>
  element("p", { className: "hint" }, "No budget and no method makes this system stable.");

function drawCurve(
  sweep: SweepResult | undefined,
  model: SolvedModel | undefined,
  budget: number,
  width: number,
  isExcess: boolean,
): void {
  const holder = byId("curve-figure");
  if (!sweep || !model) return fill(holder);
  if (sweep.kind !== "swept") return fill(holder, nothingHelps());
  const svg = sweepFigure(sweep, {
    title: "",
    width: Math.max(NARROWEST_FIGURE, width),
    view: isExcess ? "excess" : "value",
    budgetLabel: budgetNoun(model),
    marker: Math.min(budget, sweep.budgets[sweep.budgets.length - 1]),
  });
  fill(holder, new DOMParser().parseFromString(svg, "image/svg+xml").documentElement);
}

/** H2² against the budget, with a line at the current one. */
export function mountCurve(store: Store): Panel {
  const holder = byId("curve-figure");
  const excess = byId<HTMLInputElement>("excess");
  const draw = onChange(drawCurve);
  let width = 0;
  let redraw = (): void => undefined;
  const trace = byId("trace");
  trace.onclick = () => store.change(() => ({ wantsCurve: true }));
  excess.onchange = () => redraw();
  new ResizeObserver(([{ contentRect }]) => {
    width = Math.round(contentRect.width);
    requestAnimationFrame(() => redraw());
  }).observe(holder);
  return (view) => {
    const { curve, model } = view.latest;
    trace.hidden = !model || !isCurveSlow(model.summary) || view.question.wantsCurve === true;
    redraw = () => draw(curve, model, view.question.budget, width, excess.checked);
    redraw();
    markState(byId("curve"), view, "curve");
  };
}

function cellsOf(point: SweepPoint, digits: number): string[] {
  const { value, spread, optimal, certifiedShare } = point;
  if (value === Infinity) {
    return [spread ? `${spread.unstable} of ${spread.draws} unstable` : "unstable", "–"];
  }
  const share = certifiedShare === null ? "–" : `≥ ${formatGuarantee(certifiedShare)}`;
  return [formatNumber(value, digits), optimal ? "optimal" : share];
}

function drawComparison(sweep?: SweepResult): void {
  const holder = byId("comparison-table");
  if (!sweep) return fill(holder);
  if (sweep.kind !== "swept") return fill(holder, nothingHelps());
  const digits = digitsApart(sweep.curves.map(({ points }) => points[0].value));
  const rows = sweep.curves.map(({ method, points: [point] }) => [
    point.spread ? `${method} (mean of ${point.spread.draws})` : method,
    ...cellsOf(point, digits),
  ]);
  fill(holder, table(["Method", "H2²", "Of the best gain"], rows));
}

/** Each method's result at the current budget. */
export function mountComparison(): Panel {
  const draw = onChange(drawComparison);
  return (view) => {
    draw(view.latest.comparison);
    markState(byId("comparison"), view, "comparison");
  };
}
