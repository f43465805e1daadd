import { Numbering } from "@bilin/linalg";
import type { PortChannel } from "./channels.js";
import type { PortVectors } from "./solver.js";
import { updateCore } from "./toggle.js";
import type { UpdatedResolvent } from "./updates.js";
import { zeros } from "./vectors.js";

/** The work below grows with the cube of the ports. Beyond this many, ordinary steps are cheaper. */
const MOST_PORTS = 400;

/** The columns of T on the given ports alone. */
function localColumns({ base, left, right }: UpdatedResolvent, ports: number[]): Float64Array[] {
  const entry = base.entries(ports);
  const columns = ports.map((q) => new Float64Array(ports.map((p) => entry(p, q))));
  const term = new Float64Array(ports.length);
  for (let i = 0; i < left.length; i++) {
    for (let p = 0; p < ports.length; p++) term[p] = left[i][ports[p]];
    for (let q = 0; q < ports.length; q++)
      addMultiple(columns[q], right[i][ports[q]], term, ports.length);
  }
  return columns;
}

function addMultiple(sum: Float64Array, factor: number, vector: Float64Array, count: number): void {
  for (let p = 0; p < count; p++) sum[p] += factor * vector[p];
}

/**
 * |Δρ| when the weights of several channels all change by c. Infinite if that makes the system
 * unstable, and undefined if they have too many ports.
 *
 * It takes their steps in turn, but on their own ports only: Δρ = Σ y_Uᵀ G z_U, and after each term
 * z += T_:U G z_U, yᵀ += y_Uᵀ G T_U: and T += T_:U G T_U:.
 */
export function jointEffect(
  channels: readonly PortChannel[],
  c: number,
  point: PortVectors & { readonly resolvent: UpdatedResolvent },
  charge: (work: number) => void,
): number | undefined {
  // The steps are taken from the last channel back, so each needs only the ports numbered up to its own.
  const numbering = new Numbering<number>();
  const local = channels.map((channel) => ({
    ...channel,
    ports: channel.ports.map((port) => numbering.of(port)),
    needed: numbering.keys.length,
  }));
  const ports = [...numbering.keys];
  if (ports.length > MOST_PORTS) return undefined;
  charge(2000 * channels.length + ports.length ** 2 * (ports.length + 2 * point.resolvent.rank));
  const T = localColumns(point.resolvent, ports);
  const [z, y, probe] = [point.state, point.adjoint, point.probe].map(
    (vector) => new Float64Array(ports.map((port) => vector[port])),
  );

  let change = 0;
  for (const channel of local.reverse()) {
    const { ports: U, needed } = channel;
    const columns = Array.from(U, (port) => T[port]);
    const G = updateCore(channel, columns, c, probe);
    if (!G) return Infinity;
    const TG = G.map((g) => {
      const column = zeros(needed);
      g.forEach((entry, p) => addMultiple(column, entry, columns[p], needed));
      return column;
    });
    const yG = G.map((g) => g.reduce((sum, entry, p) => sum + y[U[p]] * entry, 0));
    const onPorts = zeros(U.length);
    /** Adds T_:U G v_U to a vector v, and returns y_Uᵀ G v_U. */
    const update = (v: Float64Array): number => {
      let throughY = 0;
      for (let q = 0; q < U.length; q++) onPorts[q] = v[U[q]];
      for (let q = 0; q < U.length; q++) {
        throughY += yG[q] * onPorts[q];
        addMultiple(v, onPorts[q], TG[q], needed);
      }
      return throughY;
    };
    change += update(z);
    update(probe);
    for (let q = 0; q < needed; q++) y[q] += update(T[q]);
  }
  return Math.max(0, Math.sign(c) * change);
}
