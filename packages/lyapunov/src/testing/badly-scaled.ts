// Seeded systems of every kind that is known to lose digits, small enough for exact arithmetic.
import { createSystem } from "../system/system.js";
import { square } from "./hard-systems.js";
import { modelKinds, networkSystem, seeded } from "./systems.js";

const spread = (random, decades) => 10 ** (decades * (2 * random() - 1));
const below = (random, count) => Math.floor(random() * count);
const dense = (random, rows, columns) =>
  Array.from({ length: rows }, () => Array.from({ length: columns }, () => 2 * random() - 1));
const single = (size, i, j, value = 1) => ({ rows: size, columns: size, entries: [[i, j, value]] });
const unit = (size, at) => Array.from({ length: size }, (_, i) => Number(i === at));

function network(random) {
  const kind = modelKinds[below(random, modelKinds.length)];
  const [size, decades] = [3 + below(random, 3), [1, 3, 5][below(random, 3)]];
  const followsWeight = random() < 0.5;
  const pairs = Array.from({ length: size - 1 }, (_, i) => [below(random, i + 1), i + 1]);
  const edges = [...pairs, [size - 1, 0]].slice(0, size - below(random, 2)).map(([from, to]) => {
    const weight = spread(random, decades) * (kind.signed && random() < 0.3 ? -1 : 1);
    const directed =
      kind.direction === "directed" || (kind.direction === "mixed" && random() < 0.5);
    return { from, to, weight, directed, noise: followsWeight ? Math.abs(weight) : 1 };
  });
  const total = edges.reduce((sum, { weight }) => sum + Math.abs(weight), 0);
  const decay = kind.drift === "adjacency" ? 1.01 * total : spread(random, 2);
  const some = () => (random() < 0.4 ? undefined : [below(random, size)]);
  return networkSystem(size, edges, { ...kind, decay, disturb: some(), observe: some() });
}

/** A triangular drift with rates across many decades, in a basis that hides its shape. */
function skewed(random) {
  const size = 2 + below(random, 4);
  const [decades, skew] = [4 * random(), spread(random, 1.5)];
  const N0 = square(size, (i, j) =>
    i === j ? -spread(random, decades) : Number(j > i) * skew * random(),
  );
  for (let step = 0; step < 2 * size; step++) {
    const [i, factor] = [below(random, size), 2 * random() - 1];
    const j = (i + 1 + below(random, size - 1)) % size;
    N0[i] = N0[i].map((value, k) => value + factor * N0[j][k]);
    for (const row of N0) row[j] -= factor * row[i];
  }
  const N = [dense(random, size, size), single(size, 0, size - 1)];
  return createSystem({ N0, N, B: dense(random, size, 1), C: dense(random, 1, size) });
}

/** The output lies at the far end of a weakly coupled chain. */
function faint(random) {
  const size = 3 + below(random, 4);
  const forward = 10 ** (-6 * random());
  const back = [0, forward, 0.1][below(random, 3)];
  const N0 = square(size, (i, j) => [back, -1 - random(), forward][i - j + 1] ?? 0);
  const N = [0, size - 1, 1].map((i) => single(size, i, i, 0.5 + random()));
  const B = unit(size, 0).map((value) => [value]);
  return createSystem({ N0, N, B, C: [unit(size, size - 1)] });
}

/** The output is the difference of two close models that share their noise. */
function cancelling(random) {
  const gap = 10 ** (-2 - 7 * random());
  const part = dense(random, 2, 2).map((row, i) => row.with(i, -1.5));
  const twice = (M, factor) =>
    square(4, (i, j) => (i >> 1 === j >> 1 ? M[i % 2][j % 2] * (i < 2 ? 1 : factor) : 0));
  const N = [0, 1].map(() => twice(dense(random, 2, 2), 1));
  return createSystem({
    N0: twice(part, 1 + gap),
    N,
    B: [[1], [0], [1], [0]],
    C: [[1, 2, -1, -2]],
  });
}

/** Two oscillators with little damping. */
function ringing(random) {
  const [k, link, damping] = [spread(random, 2), spread(random, 1), 10 ** (-7 * random())];
  // prettier-ignore
  const N0 = [[0, 0, 1, 0], [0, 0, 0, 1], [-k - link, link, -damping, 0], [link, -1 - link, 0, -2 * damping]];
  return createSystem({ N0, N: [single(4, 2, 0), single(4, 3, 1)], B: [[0], [0], [1], [0]] });
}

/** A network in discrete time at an operating point, observed about its mean. */
function stepped(random) {
  const { drift, channels, size } = network(random);
  const step =
    0.4 / drift.sparse.entries.reduce((most, entry) => Math.max(most, Math.abs(entry[2])), 1);
  const filled = (value) => new Array(size).fill(value);
  const system = createSystem({
    N0: {
      ...drift.sparse,
      entries: drift.sparse.entries.map(([i, j, value]) => [i, j, step * value]),
    },
    rankOne: drift.rankOne && { left: filled(-step / size), right: filled(1) },
    N: channels,
    outputRankOne: { left: filled(-1 / size), right: filled(1) },
    operatingPoints: dense(random, 2, size),
  });
  return { ...system, time: "discrete" };
}

export const badKinds = { network, skewed, faint, cancelling, ringing, stepped };

/** The system at unit noise, and a load to scale it to. */
export function badlyScaled(kind, seed) {
  const random = seeded(seed);
  random();
  return { system: badKinds[kind](random), load: [1e-4, 0.3, 0.9, 0.999][below(random, 4)] };
}
