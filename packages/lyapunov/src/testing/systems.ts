import { createSystem, scaleNoise } from "../system/system.js";
import { kronecker } from "./kronecker.js";

/** Uniform numbers in (0, 1) from a seed. */
export function seeded(seed) {
  let state = ((Math.imul(seed, 0x9e3779b1) >>> 1) % 2147483646) + 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** Every kind of network model. A signed network takes no consensus drift. */
export const modelKinds = ["undirected", "directed", "mixed"].flatMap((direction) =>
  ["consensus", "leaky", "adjacency"].flatMap((drift) =>
    ["adjacency", "diffusive"].flatMap((coupling) =>
      (drift === "consensus" ? [false] : [false, true]).map((signed) => ({
        direction,
        drift,
        coupling,
        signed,
      })),
    ),
  ),
);

/** The system of edges `{ from, to, weight = 1, noise = 1, directed = false }`. */
export function networkSystem(size, edges, options = {}) {
  const { drift = "consensus", coupling = "adjacency", decay = 1, disturb, observe } = options;
  const square = (entries) => ({ rows: size, columns: size, entries });
  const nodes = Array.from({ length: size }, (_, i) => i);
  const entries = drift === "consensus" ? [] : nodes.map((i) => [i, i, -decay]);
  const N = edges.map(({ from, to, weight = 1, noise = 1, directed = false }) => {
    const channel = [];
    for (const [i, j] of [[from, to], ...(directed ? [] : [[to, from]])]) {
      entries.push([j, i, weight]);
      if (drift !== "adjacency") entries.push([j, j, -Math.abs(weight)]);
      channel.push([j, i, noise]);
      if (coupling === "diffusive") channel.push([j, j, weight < 0 ? noise : -noise]);
    }
    return square(channel);
  });
  const mean = { left: nodes.map(() => -1 / size), right: nodes.map(() => 1) };
  const [B, C] = [disturb, observe].map((some) => some && square(some.map((i) => [i, i, 1])));
  const rankOne = drift === "consensus" ? mean : undefined;
  return createSystem({ N0: square(entries), rankOne, N, B, C });
}

/** A ring with `chords` more edges and uneven weights and noise, disturbed and observed in part. */
export function randomNetwork(seed, kind, { size = 5, chords = 2 } = {}) {
  const random = seeded(seed);
  const pick = () => Math.floor(random() * size);
  const pairs = Array.from({ length: size }, (_, i) => [i, (i + 1) % size]);
  while (pairs.length < size + chords) {
    const [from, to] = [pick(), pick()];
    if (from !== to) pairs.push([from, to]);
  }
  const edges = pairs.map(([from, to]) => ({
    from,
    to,
    weight: (0.2 + 2 * random()) * (kind.signed && random() < 0.3 ? -1 : 1),
    noise: 0.5 + random(),
    directed: kind.direction === "directed" || (kind.direction === "mixed" && random() < 0.5),
  }));
  const some = () => (random() < 0.5 ? undefined : [...new Set([pick(), pick()])]);
  const decay = kind.drift === "adjacency" ? 5 + 2.2 * Math.min(chords, 8) : 0.1 + random();
  return networkSystem(size, edges, { ...kind, decay, disturb: some(), observe: some() });
}

/** A system with dense matrices throughout. */
export function randomDenseSystem(seed, size = 4, channels = 3) {
  const random = seeded(seed);
  const matrix = (rows, columns) =>
    Array.from({ length: rows }, () => Array.from({ length: columns }, () => 2 * random() - 1));
  const N0 = matrix(size, size).map((row, i) => row.with(i, -size));
  const N = Array.from({ length: channels }, () => matrix(size, size));
  return createSystem({ N0, N, B: matrix(size, 2), C: matrix(2, size) });
}

/** A small system with its noise scaled to this load, by the Kronecker oracle. */
export function atLoad(system, load) {
  return scaleNoise(system, Math.sqrt(load / kronecker(system).load));
}
