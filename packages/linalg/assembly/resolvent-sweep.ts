// The entries of Y = G X Gᴴ on the factor's pattern, for a real symmetric X on that pattern. With the
// pivot d and the rows r of column j, two sweeps give them:
//
//   forward:   w = X_rj − ½ l X_jj,   X_rr −= l wᴴ + w lᴴ,   v = (X_rj − l X_jj) / conj d
//   backward:  Y_rj = G_rr v − Y_rr conj u,   Y_jj = X_jj / |d|² + Re (G_jr v − uᵀ Y_rj)
//
// The adjoint, Gᵀ X conj G, is the same with l and u exchanged and G transposed.
import { Group, Pattern } from "./resolvent-layout";
import { packingBytes } from "./resolvent-panels";

/**
 * Where one product finds its operands. V8 would work these out again in every turn of an inner loop, but
 * it does not move a load.
 */
@unmanaged
export class Sweep {
  group: Group;
  l: usize;
  u: usize;
  /** The triangles of G, or 0 if the group does not keep them. */
  inverseLower: usize;
  inverseUpper: usize;
  /** The slots of X and then Y, and of the triangles of G. */
  slots: usize;
  lowerSlots: usize;
  upperSlots: usize;
  packing: usize;
  /** A cell for each entry: v, and X_jj / |d|² on the diagonal. */
  kept: usize;
}

export const SWEEP_BYTES: usize = 64;

/** Lays out the scratch for a product. */
export function startSweep(pattern: Pattern, group: Group, adjoint: bool, scratch: usize): Sweep {
  const sweep = changetype<Sweep>(scratch);
  const first = scratch + SWEEP_BYTES + pattern.slotBytes;
  const second = group.factorLower == group.factorUpper ? first : first + pattern.slotBytes;
  sweep.group = group;
  sweep.l = adjoint ? group.factorUpper : group.factorLower;
  sweep.u = adjoint ? group.factorLower : group.factorUpper;
  sweep.inverseLower = adjoint ? group.inverseUpper : group.inverseLower;
  sweep.inverseUpper = adjoint ? group.inverseLower : group.inverseUpper;
  sweep.slots = scratch + SWEEP_BYTES;
  sweep.lowerSlots = first;
  sweep.upperSlots = second;
  sweep.packing = first + 2 * pattern.slotBytes;
  sweep.kept = sweep.packing + packingBytes(pattern);
  return sweep;
}
