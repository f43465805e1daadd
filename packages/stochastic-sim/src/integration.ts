import { InputError, type BilinearSystem } from "@bilin/lyapunov";
import { convertCalculus } from "./calculus.js";
import { checkChoice, checkNumbers } from "./checks.js";
import { oscillationDecay } from "./slowest-rate.js";
import { fastestRate, measureRates, roundDown, type Rates } from "./time-scales.js";
import type { Calculus, IntegrationOptions, SchemeName } from "./types.js";

/** All that fixes a path besides its system and its number. */
export interface Integration {
  readonly seed: number;
  readonly calculus: Calculus;
  readonly scheme: SchemeName;
  readonly step: number;
  readonly substeps: number;
}

/** Each substep is this many times shorter than the one before. */
export const SUBSTEP_RATIO = 8;

/** Past this ratio of rates, Heun's method needs too many steps to be the default. */
const HEUN_STIFFNESS = 200;

/** Throws `InputError` at a way of stepping that has no meaning for this system. */
function checkStepping(
  { time, operatingPoints = [] }: BilinearSystem,
  { calculus, scheme, step = 1 }: IntegrationOptions,
): void {
  const isStratonovich = calculus === "stratonovich" || scheme === "heun";
  if (time === "discrete" && (isStratonovich || scheme === "implicit" || step !== 1)) {
    throw new InputError(
      "bad-option",
      "A system in discrete time advances by its own exact step, one period at a time. " +
        "Leave out `scheme`, `step` and Stratonovich's reading.",
    );
  }
  if (operatingPoints.length > 0 && isStratonovich) {
    throw new InputError(
      "bad-option",
      "Stratonovich's reading and Heun's method change the drift, and so would move the operating " +
        "point. Keep to Itô's reading with `scheme: implicit`, or use `injection: none`.",
    );
  }
}

/** Checks the options that all stochastic calls share, and returns the reading that they ask for. */
export function readCalculus(system: BilinearSystem, options: IntegrationOptions): Calculus {
  checkNumbers(options, { seed: "whole", step: "positive" });
  checkChoice("scheme", options.scheme, ["implicit", "euler", "heun"]);
  checkStepping(system, options);
  return options.calculus ?? (options.scheme === "heun" ? "stratonovich" : "ito");
}

export function ratesUnder(system: BilinearSystem, calculus: Calculus): Rates {
  return measureRates(convertCalculus(system, calculus, "ito"));
}

export function defaultScheme(
  { time }: BilinearSystem,
  calculus: Calculus,
  { explicit, slowest }: Rates,
): SchemeName {
  if (time === "discrete") return "euler";
  return calculus === "stratonovich" && explicit <= HEUN_STIFFNESS * slowest ? "heun" : "implicit";
}

/** A step that follows the given rate, and in which a lasting oscillation turns by a radian at most. */
export function implicitStep({ ringing }: Pick<Rates, "ringing">, followed: number): number {
  return roundDown(Math.min(0.1 / followed, 1 / ringing));
}

/** Like `implicitStep`, and short enough to keep an explicit scheme stable. */
export function defaultStep(
  { time }: BilinearSystem,
  scheme: SchemeName,
  rates: Rates,
  followed: number,
): number {
  if (time === "discrete") return 1;
  const step = implicitStep(rates, followed);
  return scheme === "implicit" ? step : Math.min(step, roundDown(0.5 / rates.explicit));
}

/**
 * The share of its way to 0 that a fast mode must go in one step. A swing system's step follows its
 * oscillations, which take many steps to die out, and its fast modes may take as many.
 */
function dampingNeeded({ swing }: BilinearSystem, step: number): number {
  return swing ? Math.min(1, 4 * step * oscillationDecay(swing)) : 1;
}

/**
 * Completes the choices. The trapezoidal rule barely damps a mode whose rate is far above 1 / step,
 * so it takes each step in ever shorter parts, one of which suits any given mode. Their number
 * depends on the drift as written, so that protecting a channel leaves the others' noise alone.
 */
export function integrationOf(
  system: BilinearSystem,
  { seed = 1, calculus, scheme, step }: Omit<Integration, "seed" | "substeps"> & { seed?: number },
): Integration {
  const stiffness =
    scheme === "implicit"
      ? (dampingNeeded(system, step) * step * fastestRate(system)) / SUBSTEP_RATIO
      : 0;
  const substeps = 1 + Math.max(0, Math.ceil(Math.log(stiffness) / Math.log(SUBSTEP_RATIO)));
  return { seed, calculus, scheme, step, substeps };
}
