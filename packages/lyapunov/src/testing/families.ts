// Small systems of each model family, at unit noise.
import { canonical } from "@bilin/linalg";
import { scaleEntries } from "../stability/units.js";
import { swingSystem } from "../system/swing.js";
import { hardSystems } from "./hard-systems.js";
import { modelKinds, randomDenseSystem, randomNetwork, seeded } from "./systems.js";

/** The system sampled with period h. */
export function sampled(system, h) {
  const { sparse, rankOne } = system.drift;
  const drift = {
    sparse: scaleEntries(sparse, () => h),
    rankOne: rankOne && { ...rankOne, left: rankOne.left.map((value) => h * value) },
  };
  return { ...system, time: "discrete", drift };
}

/** The output becomes each state less the mean of all. */
export function withSpread(system) {
  const { size } = system;
  const entries = Array.from({ length: size }, (_, i) => [i, i, 1]);
  const outputRankOne = { left: entries.map(() => -1 / size), right: entries.map(() => 1) };
  return { ...system, output: { rows: size, columns: size, entries }, outputRankOne };
}

export function withPoints(system, count) {
  const random = seeded(count);
  const point = () => Array.from({ length: system.size }, () => 4 * random() - 1);
  return { ...system, operatingPoints: Array.from({ length: count }, point) };
}

export function undisturbed(system) {
  return { ...system, input: { rows: system.size, columns: 0, entries: [] } };
}

/** Each group of channels shakes as one. */
export function sharingNoise(system, groups) {
  const sum = (group) => group.flatMap((k) => system.channels[k].entries);
  const channels = groups.map((group) => canonical({ ...system.channels[0], entries: sum(group) }));
  return { ...system, channels };
}

/** Each channel is split in two, as hardening that removes `share` of its variance needs. */
export function partlyHardened(system, share) {
  const part = (variance) => system.channels.map((N) => scaleEntries(N, () => Math.sqrt(variance)));
  return { ...system, channels: [...part(share), ...part(1 - share)] };
}

/** A ring with chords. One node in `machineEvery` has inertia. */
export function randomGrid(seed, options = {}) {
  const { size = 4, chords = 1, machineEvery = 2, damping = 0.3, stiffest = 3, ...rest } = options;
  const random = seeded(seed);
  const square = (entries) => ({ rows: size, columns: size, entries });
  const laplacian = (i, j, w) => [[i, i, w], [j, j, w], [i, j, -w], [j, i, -w]]; // prettier-ignore
  const lines = Array.from({ length: size + chords }, (_, k) => {
    const reach = k < size ? 1 : 2 + Math.floor(random() * Math.min(8, size - 3));
    const from = k < size ? k : Math.floor(random() * size);
    return laplacian(from, (from + reach) % size, stiffest ** random());
  });
  const perNode = (value) => Array.from({ length: size }, (_, i) => value(i));
  return swingSystem({
    stiffness: square(lines.flat()),
    inertia: perNode((i) => (i % machineEvery === 0 ? 0.5 + random() : 0)),
    damping: perNode(() => damping * (0.5 + random())),
    N: lines.map(square),
    ...rest,
  });
}

const network = (seed, wanted) =>
  randomNetwork(
    seed,
    modelKinds.find((kind) => Object.values(kind).join(" ").startsWith(wanted)),
  );

export const familySystems = {
  "discrete, undirected": sampled(network(1, "undirected consensus diffusive"), 0.1),
  "discrete, with a step matrix that changes signs": sampled(network(1, "undirected leaky"), 0.15),
  "discrete, directed": sampled(network(2, "directed consensus diffusive"), 0.2),
  "discrete, signed": sampled(network(3, "mixed leaky adjacency true"), 0.15),
  "discrete, dense": sampled(randomDenseSystem(4), 0.3),
  "discrete, without memory": { ...network(5, "undirected leaky"), ...memoryless(5) },
  spread: withSpread(network(6, "undirected leaky")),
  "spread, directed and discrete": withSpread(sampled(network(7, "directed consensus"), 0.1)),
  "two operating points": withPoints(network(8, "directed leaky diffusive"), 2),
  "an operating point alone": undisturbed(
    withPoints(network(9, "undirected consensus diffusive"), 1),
  ),
  "a discrete operating point": withPoints(sampled(network(10, "mixed adjacency"), 0.05), 1),
  "an operating point in very different units": withSpread(
    withPoints(hardSystems["states in very different units"], 1),
  ),
  swing: randomGrid(11),
  "swing at a dispatch": withSpread(randomGrid(12, { injections: [[2, -1, 0, -0.5]] })),
  "swing, lightly damped": randomGrid(13, { machineEvery: 1, size: 3, chords: 0, damping: 0.004 }),
  "swing with shared noise": sharingNoise(randomGrid(14, { injections: [[1, -1, 2, 0]] }), [[0, 2], [1, 3, 4]]), // prettier-ignore
  "shared noise": sharingNoise(network(15, "undirected leaky diffusive"), [[0, 1, 3], [2], [4, 5, 6]]), // prettier-ignore
  "partial hardening": partlyHardened(withPoints(network(16, "undirected consensus"), 1), 0.7),
};

function memoryless(size) {
  const entries = Array.from({ length: size }, (_, i) => [i, i, -1]);
  return { time: "discrete", drift: { sparse: { rows: size, columns: size, entries } } };
}
