export {
  barFigure,
  spreadFigure,
  type Bar,
  type BarOptions,
  type Group,
  type SpreadOptions,
} from "./figures/bars.js";
export { lineFigure, type LineOptions, type Series } from "./figures/lines.js";
export type { NetworkFigureOptions } from "./figures/network/scene.js";
export { networkFigure } from "./figures/network/figure.js";
export { sweepFigure, type SweepFigureOptions } from "./figures/sweep.js";
export { layoutNetwork } from "./layout/layout.js";
export type { Position } from "./layout/position.js";
export type { Outcome, ReportOptions } from "./pages/outcome.js";
export {
  figureBlock,
  renderBlock,
  renderPage,
  type Block,
  type Cell,
  type Page,
} from "./pages/page.js";
export { explain, reportFigure, reportPage, type Explanation } from "./pages/report.js";
export type { FigureOptions } from "./svg/frame.js";
export type { Fact, Section } from "./words/account.js";
export { budgetNoun, budgetUnit } from "./words/nouns.js";
