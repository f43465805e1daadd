import { createObjective, scaleNoise, withCosts, withPurchases } from "@bilin/lyapunov";
import { kronecker } from "../../../../lyapunov/src/testing/kronecker.js";
import {
  modelKinds,
  randomDenseSystem,
  randomNetwork,
  seeded,
} from "../../../../lyapunov/src/testing/systems.js";

export function subsets(items, size) {
  if (size === 0) return [[]];
  return items.flatMap((item, at) =>
    subsets(items.slice(at + 1), size - 1).map((rest) => [item, ...rest]),
  );
}

export function range(count) {
  return [...Array(count).keys()];
}

/** Every selection within the budget. */
export function affordable(costs, budget) {
  return range(2 ** costs.length)
    .map((bits) => range(costs.length).filter((k) => (bits >> k) & 1))
    .filter((selection) => selection.reduce((sum, k) => sum + costs[k], 0) <= budget);
}

function scaled(channel, factor) {
  return { ...channel, entries: channel.entries.map(([i, j, value]) => [i, j, factor * value]) };
}

/** Joins the first two edges into one noise, as a group that shakes as one. */
function withSharedNoise(system) {
  const [first, second, ...rest] = system.channels;
  const sums = new Map();
  for (const [i, j, value] of [...first.entries, ...second.entries]) {
    sums.set(`${i},${j}`, [i, j, value + (sums.get(`${i},${j}`)?.[2] ?? 0)]);
  }
  const entries = [...sums.values()].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  return { ...system, channels: [{ ...first, entries }, ...rest] };
}

/** A small system of any kind, at a load from faint to far beyond stability. */
export function randomSystem(seed, { size = 4, chords = 3 } = {}) {
  const random = seeded(seed);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const shape = pick(["edges", "edges", "edges", "shared", "dense", "loaded"]);
  let system = randomNetwork(seed, pick(modelKinds), { size, chords });
  if (shape === "dense") system = randomDenseSystem(seed, 3, size + 1);
  if (shape === "shared") system = withSharedNoise(system);
  if (shape === "loaded")
    system = { ...system, operatingPoints: [range(size).map(() => random())] };
  const load = pick([1e-3, 0.5, 0.9, 0.99, 1.3, 2, 4]);
  return scaleNoise(system, Math.sqrt(load / kronecker(system).load));
}

/**
 * A game with prices, and with whole edges, overlapping bundles or partial protection for sale. Its
 * `valueOf` gives ρ for an attack on a defence, from the Kronecker solve.
 */
export async function randomGame(seed, route) {
  const whole = randomSystem(seed);
  const random = seeded(seed + 7);
  const edges = range(whole.channels.length);
  const sale = ["edges", "bundles", "partial"][seed % 3];
  const shares = sale === "partial" ? [0.7, 0.3] : [1];
  const parts = shares.flatMap((variance) => edges.map((target) => ({ target, variance })));
  const channels = parts.map(({ target, variance }) =>
    scaled(whole.channels[target], Math.sqrt(variance)),
  );
  const covers =
    sale === "bundles"
      ? range(6).map(() => edges.filter(() => random() < 0.3))
      : edges.map((edge) => [edge]);
  const costs = covers.map(() => (seed % 2 ? 1 : 0.5 + 2 * random()));
  const byChannel = await createObjective({ ...whole, channels }, { threads: 1, method: route });
  const objective = withCosts(sale === "edges" ? byChannel : withPurchases(byChannel, covers), {
    costs,
  });
  const known = new Map();
  function valueOf(attacked, defence = []) {
    const covered = new Set(defence.flatMap((purchase) => covers[purchase]));
    const exposed = range(parts.length).filter(
      (k) => attacked.includes(parts[k].target) && !covered.has(k),
    );
    if (!known.has(String(exposed))) {
      known.set(
        String(exposed),
        kronecker({ ...whole, channels: exposed.map((k) => channels[k]) }),
      );
    }
    const { load, value } = known.get(String(exposed));
    return load < 1 ? value : Infinity;
  }
  const worst = (size, defence) =>
    Math.max(...subsets(edges, size).map((attacked) => valueOf(attacked, defence)));
  return { objective, parts, costs, edges, valueOf, worst };
}

/** For a longer hunt, set RUNS and SEED in the environment. */
export function seeds(count) {
  return range(Number(process.env.RUNS ?? count)).map((k) => k + 1 + Number(process.env.SEED ?? 0));
}

/** Whether `low` is at most `high`, but for the error of a solve. */
export function isAtMost(low, high) {
  return low <= high * (1 + 1e-9);
}

export function areClose(a, b) {
  return isAtMost(a, b) && isAtMost(b, a);
}
