import { Numbering } from "@bilin/linalg";
import type { PortChannel } from "./channels.js";
import type { PortVectors } from "./solver.js";
import { updateCore } from "./toggle.js";
import type { UpdatedResolvent } from "./updates.js";

/** The work below grows with the cube of the ports. Beyond this many, ordinary steps are cheaper. */
const MOST_PORTS = 400;

/** The columns of T on the given ports alone. */
function localColumns({ base, left, right }: UpdatedResolvent, ports: number[]): Float64Array[] {
  const entry = base.entries(ports);
  const columns = ports.map((q) => new Float64Array(ports.map((p) => entry(p, q))));
  const term = new Float64Array(ports.length);
  for (let i = 0; i < left.length; i++) {
    for (let p = 0; p < ports.length; p++) term[p] = left[i][ports[p]];
    for (let q = 0; q < ports.length; q++) addMultiple(columns[q], right[i][ports[q]], term);
  }
  return columns;
}

function addMultiple(sum: Float64Array, factor: number, vector: Float64Array): void {
  for (let p = 0; p < sum.length; p++) sum[p] += factor * vector[p];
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
  const numbering = new Numbering<number>();
  const local = channels.map((channel) => ({
    ...channel,
    ports: channel.ports.map((port) => numbering.of(port)),
  }));
  const ports = [...numbering.keys];
  if (ports.length > MOST_PORTS) return undefined;
  charge(2000 * channels.length + ports.length ** 2 * (2 * ports.length + point.resolvent.rank));
  const T = localColumns(point.resolvent, ports);
  const [z, y, probe] = [point.state, point.adjoint, point.probe].map(
    (vector) => new Float64Array(ports.map((port) => vector[port])),
  );

  let change = 0;
  for (const channel of local) {
    const U = [...channel.ports];
    const columns = U.map((port) => T[port]);
    const G = updateCore(channel, columns, c, probe);
    if (!G) return Infinity;
    const TG = G.map((g) => {
      const column = new Float64Array(ports.length);
      g.forEach((entry, p) => addMultiple(column, entry, columns[p]));
      return column;
    });
    const yG = G.map((g) => g.reduce((sum, entry, p) => sum + y[U[p]] * entry, 0));
    const throughY = (vector: Float64Array): number =>
      yG.reduce((sum, entry, q) => sum + entry * vector[U[q]], 0);
    change += throughY(z);
    T.forEach((column, q) => (y[q] += throughY(column)));
    for (const vector of [z, probe, ...T]) {
      const onPorts = U.map((port) => vector[port]);
      onPorts.forEach((entry, q) => addMultiple(vector, entry, TG[q]));
    }
  }
  return Math.max(0, Math.sign(c) * change);
}
