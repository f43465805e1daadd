// The swing equations M θ″ + D θ′ = −L θ + forces, written as a first-order system.
import {
  canonical,
  equalSparse,
  InputError,
  stronglyConnected,
  transposeSparse,
  type Entry,
  type SparseMatrix,
  type SparsePlusRankOne,
} from "@bilin/linalg";
import { readMatrix, readShaped, readVector, type MatrixInput } from "./matrix-input.js";
import { solveDrift } from "./steady-state.js";
import {
  createSystem,
  identityMatrix,
  type BilinearSystem,
  type RankOne,
  type Swing,
} from "./system.js";

/** The mechanics of a connected network. Every list has one number for each node. */
export interface SwingNetwork {
  /** L: the symmetric Laplacian of the edges' weights. */
  readonly stiffness: MatrixInput;
  /** M, 0 or more. A node without inertia has an angle but no speed. */
  readonly inertia: ArrayLike<number>;
  /** D, above 0. */
  readonly damping: ArrayLike<number>;
}

export interface SwingInput extends SwingNetwork {
  /** The channels, as the force on each node (row) from each angle (column). Default: none. */
  readonly N?: readonly MatrixInput[];
  /** The force on each node (row) from each disturbance (column). Default: the identity. */
  readonly B?: MatrixInput;
  /** Has a column for each angle, or for each state. Default: the identity on all states. */
  readonly C?: MatrixInput;
  /** Adds left · rightᵀ to C. `right` is as long as a row of C. */
  readonly outputRankOne?: RankOne;
  /** Constant forces on the nodes, each of which gives one operating point. */
  readonly injections?: readonly ArrayLike<number>[];
}

function badSwing(message: string): InputError {
  return new InputError("bad-swing", message);
}

function checkLaplacian(stiffness: SparseMatrix): void {
  if (!equalSparse(stiffness, transposeSparse(stiffness))) {
    throw badSwing("The stiffness is not symmetric. Swing dynamics need an undirected network.");
  }
  const sums = new Float64Array(stiffness.rows);
  const sizes = new Float64Array(stiffness.rows);
  const neighbours = Array.from(sums, (): number[] => []);
  for (const [i, j, value] of stiffness.entries) {
    if (i !== j && value > 0) {
      const fault = `The stiffness is positive in row ${i + 1}, column ${j + 1}.`;
      throw badSwing(`${fault} Give a Laplacian: swing dynamics need edges with positive weights.`);
    }
    sums[i] += value;
    sizes[i] += Math.abs(value);
    neighbours[i].push(j);
  }
  const row = sums.findIndex((sum, i) => Math.abs(sum) > 1e-12 * sizes[i]);
  if (row >= 0) {
    const remedy = "Give a Laplacian: swing dynamics need edges with positive weights.";
    throw badSwing(`Row ${row + 1} of the stiffness sums to ${sums[row]}, not 0. ${remedy}`);
  }
  const parts = stronglyConnected(neighbours).length;
  if (parts > 1) {
    throw badSwing(`The network has ${parts} separate parts. Swing dynamics need a connected one.`);
  }
}

function readSwing(network: SwingNetwork): Swing {
  const nodes = network.inertia.length;
  if (nodes === 0) throw badSwing("The inertia is an empty list. Give one number for each node.");
  const inertia = readVector("The inertia", network.inertia, nodes);
  const damping = readVector("The damping", network.damping, nodes);
  const stiffness = readShaped("The stiffness", network.stiffness, { rows: nodes, columns: nodes });
  inertia.forEach((mass, i) => {
    if (mass < 0) throw badSwing(`Node ${i + 1} has an inertia of ${mass}. Give 0 or more.`);
    if (damping[i] > 0) return;
    throw badSwing(`Node ${i + 1} has a damping of ${damping[i]}. Give a number above 0.`);
  });
  checkLaplacian(stiffness);
  return { stiffness, inertia, damping };
}

/** −11ᵀ/n on the first `nodes` of `size` states, which pulls the mean angle to 0. */
function meanAngleTerm(nodes: number, size: number): RankOne {
  const right = Array.from({ length: size }, (_, i) => Number(i < nodes));
  return { left: right.map((isAngle) => (isAngle ? -1 / nodes : 0)), right };
}

/** The nodes with inertia. The speed of the k-th is state k after the angles. */
function machinesOf({ inertia }: Swing): number[] {
  return inertia.flatMap((mass, node) => (mass > 0 ? [node] : []));
}

/** Turns forces into rates of change: of a node's speed if it has inertia, and otherwise of its angle. */
function forcesAsRates(swing: Swing): (forces: SparseMatrix) => Entry[] {
  const { inertia, damping } = swing;
  const forcedState = inertia.map((_, node) => node);
  machinesOf(swing).forEach((node, k) => (forcedState[node] = inertia.length + k));
  return ({ entries }) =>
    entries.map(([i, j, force]) => [forcedState[i], j, force / (inertia[i] || damping[i])]);
}

function swingDrift(swing: Swing): SparsePlusRankOne {
  const { stiffness, inertia, damping } = swing;
  const nodes = inertia.length;
  const motion = machinesOf(swing).flatMap((node, k): Entry[] => [
    [node, nodes + k, 1],
    [nodes + k, nodes + k, -damping[node] / inertia[node]],
  ]);
  const pulls = forcesAsRates(swing)(stiffness).map(([i, j, rate]): Entry => [i, j, -rate]);
  const size = nodes + motion.length / 2;
  const sparse = canonical({ rows: size, columns: size, entries: motion.concat(pulls) });
  return { sparse, rankOne: meanAngleTerm(nodes, size) };
}

/** `system.swing`, unless the drift or the time has been changed since it was built. */
export function trustedSwing({ swing, drift, time }: BilinearSystem): Swing | undefined {
  if (!swing || time) return undefined;
  const { sparse, rankOne } = swingDrift(swing);
  const isSame =
    equalSparse(sparse, drift.sparse) && JSON.stringify(rankOne) === JSON.stringify(drift.rankOne);
  return isSame ? swing : undefined;
}

/** The solution of L θ = u − D Σu / ΣD whose mean is 0, followed by speeds of 0. */
function powerFlow({ stiffness, inertia, damping }: Swing, injection: ArrayLike<number>): number[] {
  const nodes = inertia.length;
  const forces = readVector("The injection", injection, nodes);
  const drift = forces.reduce((a, b) => a + b) / damping.reduce((a, b) => a + b);
  const balanced = forces.map((force, i) => force - damping[i] * drift);
  const entries = stiffness.entries.map(([i, j, value]): Entry => [i, j, -value]);
  const operator: SparsePlusRankOne = {
    sparse: { ...stiffness, entries },
    rankOne: meanAngleTerm(nodes, nodes),
  };
  const angles = solveDrift(operator, balanced);
  if (!angles) throw badSwing("The stiffness is singular, so there is no power flow. Check it.");
  return angles.concat(inertia.filter((mass) => mass > 0).fill(0));
}

/**
 * The operating point of a swing system under a constant force u on its nodes, as a state of
 * `swingSystem`. Its angles are the DC power flow; damping takes up whatever u does not balance.
 */
export function swingSteadyState(network: SwingNetwork, injection: ArrayLike<number>): number[] {
  return powerFlow(readSwing(network), injection);
}

/**
 * The system M θ″ + D θ′ = −L θ + Σ N_k θ ξ_k + B v. Its states are the n angles, and then the speeds of
 * the nodes with inertia, in order. The drift gains −11ᵀ/n on the angles, which makes it Hurwitz and
 * changes no difference of angles and no speed.
 *
 * Throws `InputError` unless L is the Laplacian of a connected undirected network, M ≥ 0 and D > 0.
 */
export function swingSystem(input: SwingInput): BilinearSystem {
  const swing = readSwing(input);
  const nodes = swing.inertia.length;
  const drift = swingDrift(swing);
  const size = drift.sparse.rows;
  const asRates = forcesAsRates(swing);
  const square = (entries: Entry[]): SparseMatrix => ({ rows: size, columns: size, entries });
  const B = input.B ? readShaped("B", input.B, { rows: nodes }) : identityMatrix(nodes);
  const C = input.C ? readMatrix("C", input.C) : identityMatrix(size);
  const speeds = new Array<number>(C.columns === nodes ? size - nodes : 0).fill(0);
  const { N = [], outputRankOne, injections } = input;
  const system = createSystem({
    N0: drift.sparse,
    rankOne: drift.rankOne,
    N: N.map((channel, k) =>
      square(
        asRates(readShaped(`Channel ${k + 1} of N`, channel, { rows: nodes, columns: nodes })),
      ),
    ),
    B: { rows: size, columns: B.columns, entries: asRates(B) },
    C: { ...C, columns: C.columns + speeds.length },
    outputRankOne: outputRankOne && { ...outputRankOne, right: outputRankOne.right.concat(speeds) },
    operatingPoints: injections?.map((injection) => powerFlow(swing, injection)),
  });
  return { ...system, swing };
}
