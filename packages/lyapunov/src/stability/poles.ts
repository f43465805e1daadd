/** A disc that holds eigenvalues of the drift, and stands for its conjugate too. */
export interface Pole {
  /** Minus the real part of the centre: above 0. */
  readonly decay: number;
  /** The imaginary part of the centre: 0 or more. */
  readonly frequency: number;
  readonly radius: number;
}

/** Discs that cover the real poles from −`slowest` to −`fastest`, and the well damped ones beside them. */
export function realPoles(slowest: number, fastest: number): Pole[] {
  const step = 1.2;
  const count = Math.ceil(Math.log(fastest / slowest) / Math.log(step)) + 1;
  return Array.from({ length: count }, (_, k) => slowest * step ** k).map((decay) => ({
    decay,
    frequency: 0,
    radius: 0.1 * decay,
  }));
}
