// Changing a channel's weight by c changes T by T_:U G T_U:, with G = c M (I − c T_UU M)⁻¹.
import type { Block } from "@bilin/linalg";
import { CRITICAL_LOAD } from "../contract/route.js";
import { readsPositive, type PortChannel } from "./channels.js";
import type { PortVectors } from "./solver.js";
import { copyOf, zeros } from "./vectors.js";

/** Scratch for one channel at a time: I − c T_UU M and its inverse, row by row, and a vector. */
let loop = new Float64Array(9);
let inverse = new Float64Array(9);
let probed = new Float64Array(3);

/**
 * By cofactors: three ports are what an undirected edge has, and a search spends its time here. False
 * where the loop is strong, since cofactors then cancel.
 */
function invertThree(M: Float64Array, T: Float64Array, at: number, c: number): boolean {
  for (let p = 0; p < 9; p += 3) {
    const x = c * T[at + p],
      y = c * T[at + p + 1],
      z = c * T[at + p + 2];
    loop[p] = -(x * M[0] + y * M[3] + z * M[6]);
    loop[p + 1] = -(x * M[1] + y * M[4] + z * M[7]);
    loop[p + 2] = -(x * M[2] + y * M[5] + z * M[8]);
  }
  const A = loop;
  if (!(Math.abs(A[0]) + Math.abs(A[4]) + Math.abs(A[8]) < 8)) return false;
  const a = A[0] + 1,
    e = A[4] + 1,
    i = A[8] + 1;
  const first = e * i - A[5] * A[7],
    second = A[5] * A[6] - A[3] * i,
    third = A[3] * A[7] - e * A[6];
  const scale = 1 / (a * first + A[1] * second + A[2] * third);
  const X = inverse;
  X[0] = scale * first;
  X[1] = scale * (A[2] * A[7] - A[1] * i);
  X[2] = scale * (A[1] * A[5] - A[2] * e);
  X[3] = scale * second;
  X[4] = scale * (a * i - A[2] * A[6]);
  X[5] = scale * (A[2] * A[3] - a * A[5]);
  X[6] = scale * third;
  X[7] = scale * (A[1] * A[6] - a * A[7]);
  X[8] = scale * (a * e - A[1] * A[3]);
  return true;
}

/** Sets `inverse` to (I − c T_UU M)⁻¹, where T_UU begins at `at`. Gauss–Jordan with partial pivoting. */
function invert({ ports, block: M }: PortChannel, T: Float64Array, at: number, c: number): void {
  const w = ports.length;
  if (w === 3 && invertThree(M, T, at, c)) return;
  if (probed.length < w)
    [loop, inverse, probed] = [w * w, w * w, w].map((n) => new Float64Array(n));
  const A = loop,
    X = inverse;
  for (let p = 0; p < w; p++) {
    for (let q = 0; q < w; q++) {
      let sum = 0;
      for (let j = 0; j < w; j++) sum += T[at + p * w + j] * M[j * w + q];
      X[p * w + q] = p === q ? 1 : 0;
      A[p * w + q] = X[p * w + q] - c * sum;
    }
  }
  for (let k = 0; k < w; k++) {
    let best = k;
    for (let i = k + 1; i < w; i++)
      if (Math.abs(A[i * w + k]) > Math.abs(A[best * w + k])) best = i;
    const scale = 1 / A[best * w + k];
    for (let j = 0; j < w; j++) {
      const a = A[best * w + j],
        x = X[best * w + j];
      A[best * w + j] = A[k * w + j];
      X[best * w + j] = X[k * w + j];
      A[k * w + j] = a * scale;
      X[k * w + j] = x * scale;
    }
    for (let i = 0; i < w; i++) {
      const factor = A[i * w + k];
      for (let j = 0; i !== k && j < w; j++) {
        A[i * w + j] -= factor * A[k * w + j];
        X[i * w + j] -= factor * X[k * w + j];
      }
    }
  }
}

/** Sets `probed` to `inverse` times a vector's entries on the channel's ports. */
function applyInverse(ports: Int32Array, vector: Float64Array): Float64Array {
  const w = ports.length;
  const X = inverse,
    result = probed;
  for (let p = 0; p < w; p++) {
    let sum = 0;
    for (let q = 0; q < w; q++) sum += X[p * w + q] * vector[ports[q]];
    result[p] = sum;
  }
  return result;
}

/** Whether the system stays stable, as the probe's new value on the channel's own ports shows. */
function staysStable(channel: PortChannel, probe: Float64Array): boolean {
  const { ports } = channel;
  const next = applyInverse(ports, probe);
  let before = 0,
    after = 0;
  for (let p = 0; p < ports.length; p++) {
    before += Math.abs(probe[ports[p]]);
    after += Math.abs(next[p]);
  }
  return after * (1 - CRITICAL_LOAD) <= before && readsPositive(channel, next);
}

/** |Δρ| = |y_Uᵀ G z_U| when the channel's weight changes by c. Infinite if that makes it unstable. */
export function effect(
  channel: PortChannel,
  blocks: Float64Array,
  c: number,
  vectors: PortVectors,
): number {
  const { ports, block: M } = channel;
  const w = ports.length;
  invert(channel, blocks, channel.offset, c);
  if (c > 0 && !staysStable(channel, vectors.probe)) return Infinity;
  const z = applyInverse(ports, vectors.state);
  let sum = 0;
  for (let p = 0; p < w; p++) {
    let row = 0;
    for (let q = 0; q < w; q++) row += M[p * w + q] * z[q];
    sum += vectors.adjoint[ports[p]] * row;
  }
  return sum > 0 ? Math.abs(c) * sum : 0;
}

/** The columns of G, from the channel's columns of T. Undefined if the change makes it unstable. */
export function updateCore(
  channel: PortChannel,
  columns: readonly Float64Array[],
  c: number,
  probe: Float64Array,
): number[][] | undefined {
  const { ports, block: M } = channel;
  const w = ports.length;
  const T = zeros(w * w);
  for (let p = 0; p < w; p++) for (let q = 0; q < w; q++) T[p * w + q] = columns[q][ports[p]];
  invert(channel, T, 0, c);
  if (c > 0 && !staysStable(channel, probe)) return undefined;
  return columns.map((_, q) =>
    columns.map((_, p) => {
      let sum = 0;
      for (let j = 0; j < w; j++) sum += M[p * w + j] * inverse[j * w + q];
      return c * sum;
    }),
  );
}

/**
 * M − v M K_UU M. Between y and z, the first term counts each path of noise once for every time that
 * it passes the channel; the second takes back the passes that directly follow one another.
 */
export function ceilingBlock({ ports, block: M }: PortChannel, K: Block, v: number): Float64Array {
  const w = ports.length;
  const ceiling = copyOf(M);
  const filled: number[] = [];
  for (let at = 0; at < M.length; at++) if (M[at] !== 0) filled.push(at);
  for (const left of filled) {
    for (const right of filled) {
      const between = K.get(ports[left % w], ports[Math.floor(right / w)]);
      ceiling[left - (left % w) + (right % w)] -= v * M[left] * between * M[right];
    }
  }
  return ceiling;
}
