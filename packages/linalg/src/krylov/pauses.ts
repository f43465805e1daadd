// An iteration pauses after each product, and within it wherever the operator does.

/** An operator in the form of one that pauses. */
export function withoutPauses<Vector>(
  apply: (x: Vector, y: Vector) => void,
): (x: Vector, y: Vector) => Iterable<unknown> {
  return (x, y) => {
    apply(x, y);
    return [];
  };
}

/** Yields `residual` at each of an operator's pauses, and once more at its end. */
export function* pausesAs(residual: number, pauses: Iterable<unknown>): Generator<number, void> {
  for (const pause of pauses) {
    void pause;
    yield residual;
  }
  yield residual;
}
