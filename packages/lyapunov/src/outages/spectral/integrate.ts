// The integral for one loss. The lost links move the poles, so each loss halves panels as it needs.
import { runaway, type Effect, type Loss } from "../losses.js";
import { Integrand } from "./integrand.js";
import type { LineValues } from "./line.js";
import {
  frequencyAt,
  gaussRule,
  interpolationAt,
  interpolationError,
  meanError,
  ORDER,
  SPAN,
  stretchAt,
  weighted,
} from "./panel.js";
import { SIGNALS } from "./signals.js";

/** The error that is accepted on one piece, as a share of the integral of the integrand's size. */
const TOLERANCE = 1e-10;
/** The determinant's turns are counted reliably where a polynomial holds its reciprocal this well. */
const TURN_TOLERANCE = 1e-3;
const MOST_HALVINGS = 44;
const MOST_PIECES = 20_000;
/** A loss without repair that brings R this near to its own error has a pole at 0. */
const SINGULAR = 0.1;

/** A part of a panel: the `index`-th of 2^depth equal parts in x. */
interface Piece {
  readonly panel: number;
  readonly depth: number;
  readonly index: number;
}

/** What the Gauss rule makes of a piece. */
interface Part extends Piece {
  readonly integral: number;
  /** The integral of the integrand's size. */
  readonly size: number;
  /** The errors that the rule and the signals cause. */
  readonly ruleError: number;
  readonly signalError: number;
  readonly showsTurns: boolean;
  /** The determinant's angle at the first node, and how far it turns until the last. */
  readonly angle: number;
  readonly turn: number;
}

/** The least turn from one angle to another. */
function turnBetween(from: number, to: number): number {
  return to - from - 2 * Math.PI * Math.round((to - from) / (2 * Math.PI));
}

/** Integrates losses of one size, and keeps its arrays between them. */
export class Integrator {
  private readonly integrand: Integrand;
  private readonly signals: number;
  private readonly interpolated: Float64Array;
  private readonly errors: Float64Array;
  private readonly terms = new Float64Array(ORDER);
  private readonly reciprocals = new Float64Array(SPAN);
  /** The interpolation to the nodes of the first few levels of pieces, which every loss uses. */
  private readonly interpolations = new Map<number, Float64Array[]>();

  constructor(
    links: number,
    private readonly isDiscrete: boolean,
  ) {
    this.integrand = new Integrand(links);
    this.signals = SIGNALS * links ** 2;
    this.interpolated = new Float64Array(SPAN * this.signals);
    this.errors = new Float64Array(this.signals);
  }

  /** `line` has the rows of this loss alone. */
  effectOf(loss: Loss, line: LineValues): Effect {
    const atRest = loss.repairRate === 0 ? this.lastingShift(loss, line) : { value: 0, error: 0 };
    if (atRest.value === Infinity) return runaway;
    const wholePanels = line.panels.map((_, panel) =>
      this.integrate(loss, line, { panel, depth: 0, index: 0 }),
    );
    const accepted = TOLERANCE * wholePanels.reduce((sum, { size }) => sum + size, 0);

    let { value, error } = atRest;
    let pieces = 0;
    let angle: number | undefined;
    let turn = 0;
    for (const open = wholePanels.reverse(); open.length > 0; pieces++) {
      const part = open.pop()!;
      const isSettled = part.showsTurns && part.ruleError <= Math.max(accepted, part.signalError);
      const maySplit = part.depth < MOST_HALVINGS && pieces < MOST_PIECES;
      const halves = !isSettled && maySplit ? this.halvesOf(loss, line, part) : [];
      if (halves.length > 0) {
        open.push(...halves.reverse());
        continue;
      }
      value += part.integral;
      error += part.ruleError + part.signalError + (isSettled || maySplit ? 0 : part.size);
      turn += turnBetween(angle ?? part.angle, part.angle) + part.turn;
      angle = part.angle + part.turn;
    }
    // The determinant turns back by π for each pole beyond the line.
    return Math.abs(turn) > Math.PI / 2 ? runaway : { value, error };
  }

  /** None where interpolating the signals would lose more than the finer rule gains. */
  private halvesOf(loss: Loss, line: LineValues, part: Part): Part[] {
    const { panel, depth, index } = part;
    const halves = [0, 1].map((half) =>
      this.integrate(loss, line, { panel, depth: depth + 1, index: 2 * index + half }),
    );
    const lost = halves[0].signalError + halves[1].signalError - part.signalError;
    return part.showsTurns && lost > part.ruleError ? [] : halves;
  }

  /** What the operating points add to a loss without repair. Infinite if that leaves a pole at 0. */
  private lastingShift(loss: Loss, line: LineValues): Effect {
    const { integrand } = this;
    this.interpolate(line, 0, [interpolationAt(-1)]);
    integrand.prepare(loss, this.errors);
    integrand.evaluate(this.interpolated, 0, SPAN, ORDER);
    if (!(integrand.loopError < SINGULAR)) return runaway;
    // At the end of a panel, the noise in all of the coefficients adds up.
    return { value: integrand.shift, error: SPAN * integrand.shiftError };
  }

  private readErrors({ panels, errors }: LineValues, panel: number): void {
    for (let k = 0; k < this.signals; k++) this.errors[k] = errors[k * panels.length + panel];
  }

  /** Fills `interpolated` with the signals at some points of a panel, and `errors` with their errors. */
  private interpolate(line: LineValues, panel: number, points: readonly Float64Array[]): void {
    this.readErrors(line, panel);
    for (let k = 0; k < this.signals; k++) {
      for (const part of [0, ORDER]) {
        const first = SPAN * (k * line.panels.length + panel) + part;
        this.errors[k] += interpolationError(line.values, first);
        for (let j = 0; j < points.length; j++) {
          this.interpolated[SPAN * k + part + j] = weighted(points[j], line.values, first);
        }
      }
    }
  }

  private interpolationTo({ depth, index }: Piece, xOf: (node: number) => number): Float64Array[] {
    const key = 2 ** depth + index;
    const found =
      this.interpolations.get(key) ?? Array.from(gaussRule().nodes, (x) => interpolationAt(xOf(x)));
    if (depth <= 8) this.interpolations.set(key, found);
    return found;
  }

  private integrate(loss: Loss, line: LineValues, piece: Piece): Part {
    const { integrand, terms, reciprocals } = this;
    const { nodes, weights } = gaussRule();
    const { panel, depth, index } = piece;
    const share = 2 ** -depth;
    const xOf = (node: number): number => share * (2 * index + 1 + node) - 1;
    if (depth === 0) this.readErrors(line, panel);
    else this.interpolate(line, panel, this.interpolationTo(piece, xOf));
    const values = depth === 0 ? line.values : this.interpolated;
    const first = depth === 0 ? SPAN * panel : 0;
    const step = depth === 0 ? SPAN * line.panels.length : SPAN;
    integrand.prepare(loss, this.errors);

    const rate = loss.repairRate;
    let [size, signalError, peak, loopError, angle, turn] = [0, 0, 0, 0, 0, 0];
    for (let j = 0; j < ORDER; j++) {
      integrand.evaluate(values, first + j, step, ORDER);
      const x = xOf(nodes[j]);
      const omega = frequencyAt(line.panels[panel], x);
      const circle = this.isDiscrete ? 1 + omega ** 2 / 4 : 1;
      const measure = (share * stretchAt(line.panels[panel], x)) / (Math.PI * circle);
      const kernel = rate / (rate ** 2 / 4 + omega ** 2);
      terms[j] = measure * (integrand.disturbed + kernel * integrand.shift);
      size += weights[j] * Math.abs(terms[j]);
      signalError +=
        weights[j] * measure * (integrand.disturbedError + kernel * integrand.shiftError);

      const real = integrand.determinant[0];
      const imaginary = integrand.determinant[1];
      const square = real * real + imaginary * imaginary;
      reciprocals[j] = real / square;
      reciprocals[ORDER + j] = -imaginary / square;
      peak = Math.max(peak, 1 / Math.sqrt(square));
      loopError = Math.max(loopError, integrand.loopError);
      const here = Math.atan2(imaginary, real);
      if (j === 0) angle = here;
      else turn += turnBetween(angle + turn, here);
    }
    const ripple = interpolationError(reciprocals, 0) + interpolationError(reciprocals, ORDER);
    return {
      panel,
      depth,
      index,
      integral: weighted(weights, terms, 0),
      size,
      ruleError: 2 * meanError(terms, 0, interpolationError(terms, 0)),
      signalError,
      showsTurns: ripple <= Math.max(TURN_TOLERANCE, loopError) * peak,
      angle,
      turn,
    };
  }
}
