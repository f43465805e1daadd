import { addProduct, Block, ConvergenceError, factorLu, solveLu } from "@bilin/linalg";
import type { Reduction } from "./reduction.js";

/** A batch has about this many ports: enough for the product kernel, few enough to end soon. */
const BATCH_PORTS = 192;

/** Some exposed channels, and a place among the ports U that they touch for each of those ports. */
export interface Batch {
  readonly channels: number[];
  readonly placeOf: Map<number, number>;
}

/** The exposed channels in batches. Sorting them by their first port lets neighbours share ports. */
export function batchesOf({ channels }: Reduction, weights: Float64Array): Batch[] {
  const firstPorts = channels.map(({ ports }) => Math.min(...ports));
  const exposed = [...weights.keys()].filter((k) => weights[k] !== 0 && firstPorts[k] < Infinity);
  const batches: Batch[] = [];
  for (const k of exposed.sort((a, b) => firstPorts[a] - firstPorts[b])) {
    if ((batches.at(-1)?.placeOf.size ?? Infinity) >= BATCH_PORTS) {
      batches.push({ channels: [], placeOf: new Map() });
    }
    const { channels: members, placeOf } = batches[batches.length - 1];
    members.push(k);
    for (const port of channels[k].ports) if (!placeOf.has(port)) placeOf.set(port, placeOf.size);
  }
  return batches;
}

/**
 * Exposes a batch of channels: T += T_:U G T_U:, with G = (I − D T_UU)⁻¹ D for their part D of the
 * noise. From T = K, all batches give (I − K D)⁻¹ K. Of a symmetric T only the lower half is kept.
 */
export function exposeBatch(
  reduction: Reduction,
  weights: Float64Array,
  T: Block,
  { channels, placeOf }: Batch,
): void {
  const { symmetric } = reduction;
  const { workspace, rows: d, data } = T;
  const w = placeOf.size;
  reduction.work += (symmetric ? 0.5 : 1) * w * d ** 2;
  workspace.scoped(() => {
    const rows = Block.zeros(workspace, w, d);
    const columns = symmetric ? rows : Block.zeros(workspace, w, d);
    for (const [port, place] of placeOf) {
      rows.row(place).set(data.subarray(port * d, (port + 1) * d));
    }
    const [U, columnData] = [[...placeOf.keys()], columns.data];
    for (let i = 0; i < d; i++) {
      for (let p = 0; p < w; p++) {
        if (!symmetric || i > U[p]) columnData[p * d + i] = data[i * d + U[p]];
      }
    }

    const [G, own, loop] = [0, 1, 2].map(() => Block.zeros(workspace, w, w));
    for (const k of channels) {
      const { ports, block } = reduction.channels[k];
      const places = Array.from(ports, (port) => placeOf.get(port) ?? 0);
      block.forEach((entry, at) => {
        const [p, q] = [places[Math.floor(at / ports.length)], places[at % ports.length]];
        G.set(p, q, G.get(p, q) + weights[k] * entry);
      });
    }
    for (let p = 0; p < w; p++) {
      loop.set(p, p, 1);
      for (let q = 0; q < w; q++) own.set(p, q, rows.get(p, U[q]));
    }
    addProduct(loop, G, own, -1);
    const factors = factorLu(loop);
    if (!factors) throw new ConvergenceError("The load is too close to 1 to be solved.");
    solveLu(factors, G);

    const right = Block.zeros(workspace, w, d);
    addProduct(right, G, rows);
    addProduct(T, columns.transposed.copy(), right, 1, symmetric);
  });
}
