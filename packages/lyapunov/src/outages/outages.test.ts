import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { createSystem } from "../system/system.js";
import { familySystems, randomGrid, undisturbed, withSpread } from "../testing/families.js";
import { dense, denseDrift, kronecker } from "../testing/kronecker.js";
import { seeded } from "../testing/systems.js";
import { effectsOfLosses, variancesUnder } from "./effects.js";
import { outageFunction } from "./function.js";
import { driftDuring } from "./losses.js";

/** Each channel of a test system lends its first entry as a link, and the last loss takes down two. */
function lossesIn(system, repairRate) {
  const links = system.channels.map(({ entries }) => {
    const [[i, j, value]] = entries;
    const other = entries.find((entry) => entry[1] !== j)?.[1];
    const read = other === undefined ? [[j, 1]] : [[j, 1], [other, -1]]; // prettier-ignore
    return { read, push: [[i, value]] };
  });
  const changes = links.map(({ read }, link) => ({
    link,
    weight: (system.time ? 0.02 : 0.2) * (link % 2 ? 1 : -1),
    outputWeight: link % 3 === 0 ? 0.5 : 0,
    levels: (system.operatingPoints ?? []).map((x) =>
      read.reduce((sum, [i, v]) => sum + v * x[i], 0),
    ),
  }));
  const groups = [...changes.map((change) => [change]), changes.slice(0, 2)];
  return { links, losses: groups.map((group) => ({ changes: group, repairRate })) };
}

function asVector(size, terms) {
  return Matrix.columnVector(
    Array.from({ length: size }, (_, i) =>
      terms.reduce((sum, [j, v]) => sum + (i === j ? v : 0), 0),
    ),
  );
}

/** The drift, Cᵀ C and the force at one operating point, while some links are down. */
function during(system, links, changes, point) {
  const C = denseDrift({ drift: { sparse: system.output, rankOne: system.outputRankOne } });
  const [W, force] = [C.transpose().mmul(C), Matrix.zeros(system.size, 1)];
  for (const { link, weight, outputWeight, levels } of changes) {
    const [read, push] = [links[link].read, links[link].push].map((v) => asVector(system.size, v));
    W.add(read.mmul(read.transpose()).mul(outputWeight));
    force.add(push.mul(weight * (levels[point] ?? 0)));
  }
  return { A: denseDrift({ drift: driftDuring(system.drift, links, changes) }), W, force };
}

/** The second moments of (x, 1) while one loss is down and while it is not, by the exact chain of two states. */
function exactChain(system, links, { changes, repairRate }, rate, point) {
  const size = system.size + 1;
  const [eye, count] = [Matrix.eye(size), size ** 2];
  const modes = [[], changes].map((down) => during(system, links, down, point));
  const B = dense({ ...system.input, rows: size });
  const [leaving, shares] = [[rate, repairRate], [repairRate, rate].map((r) => r / (rate + repairRate))]; // prettier-ignore
  const [operator, source] = [Matrix.zeros(2 * count, 2 * count), Matrix.zeros(2 * count, 1)];
  modes.forEach(({ A, force }, mode) => {
    const F = Matrix.zeros(size, size)
      .setSubMatrix(A, 0, 0)
      .setSubMatrix(force, 0, size - 1);
    const own = F.kroneckerProduct(eye).add(eye.kroneckerProduct(F));
    operator.setSubMatrix(
      own.sub(Matrix.eye(count).mul(leaving[mode])),
      mode * count,
      mode * count,
    );
    operator.setSubMatrix(
      Matrix.eye(count).mul(leaving[1 - mode]),
      mode * count,
      (1 - mode) * count,
    );
    B.mmul(B.transpose())
      .to1DArray()
      .forEach((value, at) => source.set(mode * count + at, 0, -shares[mode] * value));
    // The constant's own moment is the mode's share of the time.
    const last = (mode + 1) * count - 1;
    operator.setRow(
      last,
      Array.from({ length: 2 * count }, (_, at) => Number(at === last)),
    );
    source.set(last, 0, shares[mode]);
  });
  const moments = solve(operator, source).to1DArray();
  return modes.map(({ W }, mode) => {
    const all = Matrix.from1DArray(size, size, moments.slice(mode * count, (mode + 1) * count));
    return { W, P: all.subMatrix(0, size - 2, 0, size - 2) };
  });
}

const continuous = [
  "spread",
  "two operating points",
  "an operating point alone",
  "swing",
  "swing at a dispatch",
];

describe.each(["dense", "spectral"])("the %s way", (way) => {
  test.each(continuous)("gives the exact chain's slope for rare failures: %s", async (name) => {
    const system = familySystems[name];
    const { links, losses } = lossesIn(system, 0.7);
    const { effects } = await effectsOfLosses(system, links, losses, { way });
    const points = [...(system.operatingPoints ?? [0]).keys()];
    for (const k of [0, losses.length - 1]) {
      const meanSquare = (share) =>
        points
          .flatMap((point) =>
            exactChain(system, links, losses[k], (0.7 * share) / (1 - share), point),
          )
          .reduce((sum, { W, P }) => sum + W.mmul(P).trace() / points.length, 0);
      const slope = (meanSquare(1e-5) - meanSquare(-1e-5)) / 2e-5;
      expect(effects[k].value / slope).toBeCloseTo(1, 5);
    }
  });

  test("finds a failure that runs away faster than it is repaired", async () => {
    // Without the link, the first state grows at the rate 0.6.
    const system = createSystem({ N0: [[0.6, -2], [2, -1]] }); // prettier-ignore
    const links = [{ read: [[1, 1]], push: [[0, 1]] }];
    const changes = [{ link: 0, weight: 2, outputWeight: 0, levels: [] }];
    const losses = [0, 1.19, 1.21].map((repairRate) => ({ changes, repairRate }));
    const { effects } = await effectsOfLosses(system, links, losses, { way });
    expect(effects.map(({ value }) => value < Infinity)).toEqual([false, false, true]);
  });
});

test.each([
  ...continuous,
  "discrete, directed",
  "spread, directed and discrete",
  "a discrete operating point",
])("a loss for good changes the mean square as the Kronecker solve says: %s", async (name) => {
  const system = { ...familySystems[name], channels: [] };
  const { links, losses } = lossesIn(familySystems[name], 0);
  const { effects } = await effectsOfLosses(system, links, losses, { way: "spectral" });
  const before = kronecker(system).value;
  const points = [...(system.operatingPoints ?? [0]).keys()];
  losses.forEach(({ changes }, k) => {
    const { stable, P } = kronecker({
      ...system,
      drift: driftDuring(system.drift, links, changes),
    });
    if (!stable) return expect(effects[k].value).toBe(Infinity);
    const after = points.reduce((sum, point) => {
      const { A, W, force } = during(system, links, changes, point);
      const shift = solve(A, force);
      return sum + W.mmul(Matrix.add(P, shift.mmul(shift.transpose()))).trace() / points.length;
    }, 0);
    expect(Math.abs(effects[k].value - (after - before))).toBeLessThan(
      effects[k].error + 1e-13 * after,
    );
    expect(effects[k].error).toBeLessThan(1e-6 * after);
  });
});

const grid = randomGrid(3, {
  size: 16,
  chords: 4,
  damping: 0.05,
  injections: [Array.from({ length: 16 }, (_, i) => (i % 3) - 1)],
});

test.each([
  ["a lightly damped grid", withSpread(grid)],
  ["the same without disturbances", undisturbed(withSpread(grid))],
  ["states in very different units", familySystems["an operating point in very different units"]],
])(
  "the two ways agree within their errors, from brief faults to repairs of days: %s",
  async (_, system) => {
    for (const repairRate of [50, 1, 1e-5]) {
      const { links, losses } = lossesIn(system, repairRate);
      const [exact, fast] = await Promise.all(
        ["dense", "spectral"].map(
          async (way) => (await effectsOfLosses(system, links, losses, { way })).effects,
        ),
      );
      const largest = Math.max(
        ...exact.map(({ value }) => Math.abs(value)).filter(Number.isFinite),
      );
      exact.forEach(({ value, error }, k) => {
        if (value === Infinity) return expect(fast[k].value).toBe(Infinity);
        expect(Math.abs(fast[k].value - value)).toBeLessThanOrEqual(fast[k].error + error);
        expect(fast[k].error).toBeLessThan(1e-4 * largest);
      });
    }
  },
);

test("the states' variances are those of the exact chain, to first order", () => {
  const system = familySystems["swing at a dispatch"];
  const { links, losses } = lossesIn(system, 2);
  const [healthy, found] = [0, 1e-4].map((share) =>
    variancesUnder(system, links, [losses[1]], [share]),
  );
  const [up, down] = exactChain(system, links, losses[1], 2e-4, 0);
  found.forEach((variance, i) => {
    const exact = up.P.get(i, i) + down.P.get(i, i);
    expect((variance - healthy[i]) / (exact - healthy[i])).toBeCloseTo(1, 2);
  });
});

describe("a sum of terms", () => {
  const random = seeded(1);
  const terms = Array.from({ length: 14 }, (_, k) => ({
    first: k % 6,
    second: k < 6 ? k : Math.floor(6 * random()),
    weight: 1e9 ** random(),
  }));
  const sum = {
    size: 6,
    terms,
    floor: 2,
    noiseFree: 2,
    floorError: 0,
    excessError: 0,
    residual: 0,
  };
  const excessWith = (bought) =>
    terms.reduce(
      (all, t) => all + (bought.includes(t.first) || bought.includes(t.second) ? 0 : t.weight),
      0,
    );

  test("keeps its digits along a walk, and gives each gain, harm and joint effect", () => {
    const state = outageFunction(sum).start();
    let bought = [];
    for (let step = 0; step < 200; step++) {
      const channel = Math.floor(6 * random());
      const wasBought = bought.includes(channel);
      const next = wasBought ? bought.filter((k) => k !== channel) : [...bought, channel];
      const change = Math.abs(excessWith(next) - excessWith(bought));
      expect((wasBought ? state.harms() : state.gains())[channel] / change).toBeCloseTo(1, 5);
      const exposed = [0, 1, 2, 3, 4, 5].filter((k) => !bought.includes(k));
      expect(Math.abs(state.jointEffect(exposed) - state.excess)).toBeLessThanOrEqual(
        1e-11 * state.excess,
      );
      state[wasBought ? "expose" : "protect"](channel);
      bought = next;
      expect(Math.abs(state.excess - excessWith(bought))).toBeLessThanOrEqual(1e-11 * state.excess);
    }
  });

  test("is unstable while an infinite term counts, and its load says what to protect", () => {
    const unstable = outageFunction({
      ...sum,
      terms: [...terms, { first: 1, second: 4, weight: Infinity }],
    });
    expect(unstable.evaluate()).toMatchObject({ stable: false, load: 1, value: Infinity });
    expect([...unstable.start().loadGradient()]).toEqual([0, 1, 0, 0, 1, 0]);
    expect(unstable.value([4])).toBeCloseTo(2 + excessWith([4]), 4);
    expect(unstable.start([4]).harms()[4]).toBe(Infinity);
  });
});
