/** How many significant digits hold in a value with this relative error. */
export function digitsThatHold(relativeError: number): number {
  return Math.min(15, Math.max(0, Math.floor(-Math.log10(relativeError))));
}

/** A value this close to a round number, as a share of it, is that number but for rounding error. */
const ROUNDING_ERROR = 1e-14;

/** The greatest number of `digits` significant digits that is at most `value`. For a lower bound. */
export function roundDown(value: number, digits: number): number {
  if (!Number.isFinite(value) || value === 0) return value;
  const nearest = Number(value.toPrecision(digits));
  if (nearest - value <= ROUNDING_ERROR * Math.abs(value)) return nearest;
  const lastPlace = 10 ** (Math.floor(Math.log10(Math.abs(value))) - digits + 1);
  return Number((nearest - lastPlace).toPrecision(digits));
}

/** The least number of `digits` significant digits that is at least `value`. For an upper bound. */
export function roundUp(value: number, digits: number): number {
  return value === 0 ? 0 : -roundDown(-value, digits);
}
