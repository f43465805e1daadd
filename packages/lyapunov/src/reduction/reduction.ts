import type { Pair } from "@bilin/linalg/internal";
import type { BilinearSystem } from "../system/system.js";
import { listCells, type Cells, type PortChannel } from "./channels.js";
import type { Coupling } from "./coupling.js";

/** Which entry of P each port is. It lets the solver follow how noise flows between the states. */
export interface PortLayout {
  /** Its drift and channels are what matters. */
  readonly system: BilinearSystem;
  readonly ports: readonly Pair[];
  /** The port of each `pairKey`. */
  readonly portOf: ReadonlyMap<number, number>;
  /** Whether every state is known to reach every other through the drift. */
  readonly isIrreducible: boolean;
}

/** The ports where z, and where y, is zero whatever is exposed. */
export interface SilentPorts {
  readonly state: readonly number[];
  readonly adjoint: readonly number[];
}

/** A system on its ports: z = z0 + K D z and ρ = floor + hᵀ D z, where D sums the exposed channels. */
export interface PortEquations {
  readonly coupling: Coupling;
  readonly channels: readonly PortChannel[];
  /** z0. */
  readonly source: Float64Array;
  /** h. */
  readonly readout: Float64Array;
  readonly floor: number;
  /** Without it, the ports are taken to feed back on one another in all directions. */
  readonly layout?: PortLayout;
  readonly silent?: SilentPorts;
  /** Multiply-adds so far. */
  work: number;
}

/** The equations, with what the solver derives from them once. */
export interface Reduction extends PortEquations {
  readonly cells: Cells;
  /** Whether K and D are both symmetric. */
  readonly symmetric: boolean;
}

function isSymmetricChannel({ ports: { length: width }, block }: PortChannel): boolean {
  return block.every((value, at) => {
    const mirrored = block[(at % width) * width + Math.floor(at / width)];
    return Math.abs(value - mirrored) <= 4 * Number.EPSILON * Math.abs(value);
  });
}

/** Whether K and every channel's block are symmetric. */
export function isSymmetricLoop(coupling: Coupling, channels: readonly PortChannel[]): boolean {
  return coupling.symmetric && channels.every(isSymmetricChannel);
}

export function createReduction(equations: PortEquations): Reduction {
  const { coupling, channels } = equations;
  return {
    ...equations,
    cells: listCells(channels),
    symmetric: isSymmetricLoop(coupling, channels),
  };
}
