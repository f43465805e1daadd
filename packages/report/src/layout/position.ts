/** A node's place in a drawing, with y pointing up. */
export interface Position {
  readonly x: number;
  readonly y: number;
  /** Set where the file places other nodes but not this one, so that its place means nothing. */
  readonly guessed?: boolean;
}

export interface Box {
  readonly left: number;
  readonly bottom: number;
  readonly width: number;
  readonly height: number;
}

export function boundingBox(positions: readonly Position[]): Box {
  let [left, right, bottom, top] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const { x, y } of positions) {
    left = Math.min(left, x);
    right = Math.max(right, x);
    bottom = Math.min(bottom, y);
    top = Math.max(top, y);
  }
  return { left, bottom, width: right - left, height: top - bottom };
}

/** The positions centred in the unit square, filling it along their longer side. */
export function inUnitSquare(positions: readonly Position[]): Position[] {
  const { left, bottom, width, height } = boundingBox(positions);
  const side = Math.max(width, height) || 1;
  return positions.map(({ x, y, guessed }) => ({
    x: (x - left + (side - width) / 2) / side,
    y: (y - bottom + (side - height) / 2) / side,
    ...(guessed && { guessed }),
  }));
}
