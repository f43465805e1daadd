import type { GridDraft } from "./grid-draft.js";

export interface Winding {
  readonly bus: string;
  /** The turns ratio, in per unit of the bus's voltage. */
  readonly tap: number;
  /** Multiplies the reactance between the winding and the star point. Default: 1. */
  readonly factor?: number;
  readonly inService: boolean;
  /** By how many degrees the bus leads the star point when nothing flows. */
  readonly shift?: number;
  readonly rating?: number;
}

/**
 * Adds a three-winding transformer as three branches to a new bus, its star point. `pairs` holds the
 * reactances between windings 1 and 2, 2 and 3, and 3 and 1, on the system's base.
 */
export function addThreeWinding(
  grid: GridDraft,
  windings: readonly Winding[],
  pairs: readonly number[],
  { circuit, line }: { readonly circuit: string; readonly line: number },
): void {
  // x₁ = (x₁₂ + x₃₁ − x₂₃) / 2, and so on.
  const half = (pairs[0] + pairs[1] + pairs[2]) / 2;
  const legs = windings.map((_, index) => half - pairs[(index + 1) % 3]);
  const isLive = ({ inService, bus }: Winding): boolean => inService && !grid.bus(bus)?.isolated;
  // A winding without reactance is itself the star point.
  const centre = windings.find(
    (winding, index) => isLive(winding) && Math.abs(legs[index]) <= 1e-9 * Math.abs(half),
  );
  const star = centre?.bus ?? `star ${windings.map(({ bus }) => bus).join("-")} ${circuit}`;
  if (!centre && windings.some(isLive)) grid.addBus({ id: star, line });
  windings.forEach((winding, index) => {
    if (winding === centre) return;
    const { bus, tap, factor = 1, inService, rating } = winding;
    const shift = (winding.shift ?? 0) - (centre?.shift ?? 0);
    const reactance = legs[index] * factor * tap * (centre?.tap ?? 1);
    const ends = { from: bus, to: star, line };
    grid.addBranch({ ...ends, kind: "transformer", reactance, inService, shift, rating });
  });
}
