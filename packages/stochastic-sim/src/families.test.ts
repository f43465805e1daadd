import {
  createSystem,
  scaleNoise,
  swingSystem,
  type BilinearSystem,
  type Entry,
} from "@bilin/lyapunov";
import { describe, expect, test } from "vitest";
import { attackResponse, momentTrajectory, samplePaths, simulate } from "./index.js";
import { slowestRate } from "./slowest-rate.js";
import { exactMoment, outputSquare } from "./testing/exact-moment.js";
import { lopsided, ring } from "./testing/systems.js";

/** A chain under swing dynamics, with diffusive noise σ on each edge, that observes the speeds. */
function swingChain(inertia: number[], damping: number[], sigma: number, injections?: number[][]) {
  const n = inertia.length;
  const square = (entries: Entry[]) => ({ rows: n, columns: n, entries });
  const link = (i: number, weight: number): Entry[] => [
    [i, i, weight],
    [i + 1, i + 1, weight],
    [i, i + 1, -weight],
    [i + 1, i, -weight],
  ];
  const edges = [...Array(n - 1).keys()];
  const speeds = inertia.filter((mass) => mass > 0).map((_, i): Entry => [i, n + i, 1]);
  return swingSystem({
    stiffness: square(edges.flatMap((i) => link(i, 10 + (i % 3)))),
    inertia,
    damping,
    N: edges.map((i) => square(link(i, sigma))),
    C: { rows: speeds.length, columns: n + speeds.length, entries: speeds },
    injections,
  });
}

const points = [
  [3, -1, 0.5],
  [0, 2, 0],
  [1, 1, -4],
];
const undisturbed = { rows: 3, columns: 0, entries: [] };

function sampled(system: BilinearSystem, period: number): BilinearSystem {
  const { sparse } = system.drift;
  const entries = sparse.entries.map(([i, j, value]): Entry => [i, j, period * value]);
  const drift = { sparse: { ...sparse, entries } };
  return { ...scaleNoise(system, Math.sqrt(period)), drift, time: "discrete" };
}

const families: [string, BilinearSystem][] = [
  ["lightly damped swing", swingChain([1, 2, 0.5], [0.1, 0.2, 0.1], 0.4)],
  ["stiff swing, with a node without inertia", swingChain([1, 0, 2], [0.5, 0.001, 1], 0.05)],
  ["swing with power flowing", swingChain([1, 0, 2], [0.5, 0.3, 1], 0.6, [[30, -10, -15]])],
  ["one operating point", { ...lopsided, operatingPoints: points.slice(0, 1) }],
  ["three, and no disturbance", { ...lopsided, operatingPoints: points, input: undisturbed }],
  ["three at a high load", { ...scaleNoise(lopsided, 3), operatingPoints: points }],
  ["discrete time", sampled(lopsided, 0.3)],
  ["discrete time, flipping sign", createSystem({ time: "discrete", N0: [[-0.95]], N: [[[0.2]]] })],
  ["discrete time with operating points", { ...sampled(lopsided, 0.3), operatingPoints: points }],
  [
    "the spread about the mean",
    { ...ring(4, 0.4), outputRankOne: { left: Array(4).fill(-1 / 4), right: Array(4).fill(1) } },
  ],
];

describe.each(families)("%s", (_, system) => {
  const truth = outputSquare(system, exactMoment(system));

  test("the ensemble and the prediction agree with the Kronecker solve", async () => {
    const result = await simulate(system, { precision: 0.02, threads: 1 });
    expect(result.predicted / truth).toBeCloseTo(1, 6);
    expect(Math.abs(result.estimate - truth)).toBeLessThan(4 * result.standardError);
    expect(result.run.stoppedBy).toBe("precision");
    expect(result.warnings.filter(({ code }) => code !== "heavy-tails")).toEqual([]);
  });

  test("the moment trajectory agrees with it over time", async () => {
    const { times, meanSquare } = await momentTrajectory(system, { duration: 3, points: 7 });
    for (const at of [1, times.length - 1]) {
      const exact = outputSquare(system, exactMoment(system, times[at]));
      expect(meanSquare[at] / exact).toBeCloseTo(1, 5);
    }
  });

  test("a sample path replays the ensemble's", async () => {
    const { peak, run } = await simulate(system, { paths: 256, burnIn: 1, duration: 4 });
    const duration = run.burnIn + run.duration;
    const options = { ...run, duration, points: 1e5, paths: [peak.path] };
    const { times, paths } = await samplePaths(system, options);
    const largest = Math.max(...paths[0].norm.filter((_, t) => times[t] > run.burnIn));
    expect(largest / peak.largest).toBeCloseTo(1, 10);
  });
});

test("an attack alone moves a system off its operating point, within Redmann's bound", async () => {
  // x′ = −x + ½ (2 + x), so x = 2 (1 − exp(−t / 2)). One Volterra term gives 1 − exp(−t).
  const system = createSystem({ N0: [[-1]], N: [[[0.5]]], B: [[0]], operatingPoints: [[2]] });
  const signals = { attack: () => 1, disturbance: () => 0, duration: 1 };
  const { peak, bound, volterra } = await attackResponse(system, signals);
  expect(peak).toBeCloseTo(2 * (1 - Math.exp(-0.5)), 6);
  expect(volterra[0].norm.at(-1)).toBeCloseTo(1 - Math.exp(-1), 6);
  expect(bound).toBeCloseTo(Math.sqrt(Math.E / 1.75), 6);
});

test("an attack in discrete time is read once a step", async () => {
  const system = createSystem({ time: "discrete", N0: [[0.5]], N: [[[0.25]]] });
  const { times, norm, signalNorms, bound } = await attackResponse(system, {
    attack: (t) => t,
    disturbance: (t) => (t < 2 ? 1 : 0),
    duration: 3,
  });
  expect([...times]).toEqual([0, 1, 2, 3]);
  expect([...norm]).toEqual([0, 1, 1.75, 1.75]);
  expect(signalNorms).toEqual({ attack: Math.sqrt(5), disturbance: Math.SQRT2 });
  expect(bound).toBeCloseTo(Math.sqrt((7 * Math.exp(5)) / 0.6875), 9);
});

test("a large swing system's slowest rate is bounded from below, and not loosely", () => {
  const inertia = Array.from({ length: 210 }, (_, i) => i % 2);
  const system = swingChain(inertia, Array(210).fill(0.4), 0);
  const ratio = slowestRate(system)! / slowestRate({ ...system, swing: undefined })!;
  expect(ratio).toBeLessThanOrEqual(1);
  expect(ratio).toBeGreaterThan(0.9);
});

test("what has no meaning for a family is refused", async () => {
  const discrete = sampled(lopsided, 0.3);
  const operating = { ...lopsided, operatingPoints: points };
  await expect(simulate(discrete, { step: 0.5 })).rejects.toThrow(/its own exact step/);
  await expect(samplePaths(discrete, { scheme: "implicit" })).rejects.toThrow(/its own exact step/);
  await expect(momentTrajectory(operating, { calculus: "stratonovich" })).rejects.toThrow(
    /would move the operating point/,
  );
  await expect(attackResponse(operating, { disturbance: () => 1, duration: 1 })).rejects.toThrow(
    /starts from one operating point/,
  );
});
