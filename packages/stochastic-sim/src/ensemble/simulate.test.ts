import { createObjective, createSystem, type Entry } from "@bilin/lyapunov";
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { compareProtection, simulate, type Estimate, type Measurement } from "../index.js";
import { exactMoment, outputSquare } from "../testing/exact-moment.js";
import { lopsided, ring, scalar } from "../testing/systems.js";

const codes = ({ warnings }: Estimate) => warnings.map(({ code }) => code);

function expectAgreement({ estimate, standardError }: Measurement, truth: number, share = 0.01) {
  expect(Math.abs(estimate - truth)).toBeLessThan(4 * standardError);
  expect(standardError).toBeLessThan(share * truth);
}

describe("the estimate agrees with the Kronecker solve", () => {
  const oscillator = createSystem({
    N0: [
      [0, 1],
      [-1, -0.02],
    ],
    N: [
      [
        [0, 0],
        [0.05, 0],
      ],
    ],
  });
  test.each([
    ["the scalar example", scalar(0.1)],
    ["a ring", ring(5, 0.3)],
    ["a ring with one edge 10⁷ times as strong", ring(5, 0.3, 1e7)],
    ["a lightly damped oscillator", oscillator],
    ["a system without symmetry", lopsided],
  ])("on %s", async (_, system) => {
    const result = await simulate(system);
    const truth = outputSquare(system, exactMoment(system));
    expect(result.predicted / truth).toBeCloseTo(1, 6);
    expectAgreement(result, truth);
    expect(result.interval[1] / result.estimate).toBeLessThanOrEqual(1.01);
    expect(result.run.stoppedBy).toBe("precision");
    expect(result.warnings).toEqual([]);
  });

  test.each(["euler", "heun"] as const)(
    "with the step that %s chooses under Itô's reading",
    async (scheme) => {
      const result = await simulate(lopsided, { scheme, calculus: "ito" });
      expectAgreement(result, outputSquare(lopsided, exactMoment(lopsided)));
    },
  );

  test("at any step of the implicit scheme", async () => {
    const result = await simulate(lopsided, { step: 1.5, burnIn: 60, precision: 0.003 });
    expectAgreement(result, outputSquare(lopsided, exactMoment(lopsided)), 0.002);
  });

  test("in the mean and the covariance of the states", async () => {
    const { states } = await simulate(lopsided, { paths: 8000 });
    const P = exactMoment(lopsided);
    expect(Matrix.sub(states!.covariance!, P).norm()).toBeLessThan(0.02 * P.norm());
    expect(Math.hypot(...states!.mean)).toBeLessThan(0.02 * Math.sqrt(P.trace()));
    const brief = await simulate(lopsided, { paths: 8000, covariance: false });
    expect(brief.states!.covariance).toBeUndefined();
    brief.states!.variance.forEach((value, i) =>
      expect(Math.abs(value / P.get(i, i) - 1)).toBeLessThan(0.02),
    );
  });
});

test("the burn-in waits for a disturbance to run down a long chain of fast modes", async () => {
  const n = 40;
  const links = Array.from({ length: n }, (_, i): Entry[] => [
    [i, i, -1],
    [i, i - 1, 1],
  ]);
  const chain = createSystem({
    N0: { rows: n, columns: n, entries: links.flat().filter(([, column]) => column >= 0) },
    B: { rows: n, columns: 1, entries: [[0, 0, 1]] },
    C: { rows: 1, columns: n, entries: [[0, n - 1, 1]] },
  });
  const result = await simulate(chain, { precision: 0.03 });
  expect(result.run.burnIn).toBeGreaterThan(n);
  expectAgreement(result, result.predicted, 0.02);
});

test.each([undefined, "heun", "implicit", "euler"] as const)(
  "under Stratonovich's reading, the scheme %s finds ρ = 1 / (2 − 2k²)",
  async (scheme) => {
    const result = await simulate(scalar(0.5), { calculus: "stratonovich", scheme });
    expect(result.run.scheme).toBe(scheme ?? "heun");
    expect(result.predicted).toBeCloseTo(2 / 3, 9);
    expectAgreement(result, 2 / 3);
  },
);

test.each([
  ["the scalar example", scalar(0.3), 0.03],
  ["a stiff ring", ring(5, 0.2, 300), 0.03],
  // Independent paths would cover about 80% here.
  ["the scalar example at a load of 0.5", scalar(1), 0.1],
])("on %s, the 95% interval covers ρ about 95% of the time", async (_, system, precision) => {
  const objective = await createObjective(system);
  const runs = 400;
  let covered = 0;
  for (let seed = 0; seed < runs; seed++) {
    const { interval, predicted } = await simulate(system, { seed, objective, precision });
    if (interval[0] <= predicted && predicted <= interval[1]) covered++;
  }
  // Three standard deviations of the binomial count.
  expect(Math.abs(covered / runs - 0.95)).toBeLessThan(3 * Math.sqrt((0.95 * 0.05) / runs));
});

describe("heavy tails", () => {
  test("pools find ρ = 5 at a load of 0.9, and the states' variance with it", async () => {
    const result = await simulate(scalar(Math.sqrt(1.8)), { precision: 0.03 });
    expectAgreement(result, 5, 0.02);
    expect(result.states!.variance[0] / result.estimate).toBeCloseTo(1, 1);
    expect(result.run.paths).toBe(result.run.pools!.count * 256);
  });

  test("the estimate does not lean on the prediction", async () => {
    const system = scalar(1);
    const objective = await createObjective(system);
    const evaluate = () => ({ ...objective.evaluate(), value: 1.3, excess: 0.8 });
    const result = await simulate(system, {
      objective: Object.create(objective, { evaluate: { value: evaluate } }),
      precision: 0.02,
    });
    expect(result.predicted).toBe(1.3);
    expectAgreement(result, 1, 0.02);
  });

  test("pools measure a reduction, with any number of threads", async () => {
    const [one, two] = await Promise.all(
      [1, 2].map((threads) => compareProtection(scalar(1.2), [0], { threads, precision: 0.015 })),
    );
    expectAgreement(one.reduction!, 1 / (2 - 1.44) - 0.5, 0.02);
    expect(two).toEqual(one);
  });

  test.each([
    [{ paths: 64 }, "`paths`"],
    [{ maxSteps: 5000 }, "`maxSteps`"],
  ])("%j is too little for an interval, and gets none", async (options, remedy) => {
    const { before, after, reduction } = await compareProtection(scalar(1), [0], options);
    for (const { estimate, standardError, interval } of [before, reduction!]) {
      expect([standardError, interval]).toEqual([Infinity, [0, Infinity]]);
      expect(estimate).toBeLessThan(Infinity);
    }
    expect(before.warnings[0].message).toContain(`takes 128 paths: raise ${remedy}`);
    expectAgreement(after, 0.5, 0.1);
  });
});

test("results do not depend on the number of threads", async () => {
  const [one, three] = await Promise.all(
    [1, 3].map((threads) => simulate(ring(8, 0.2), { threads, precision: 0.002 })),
  );
  // Enough work that workers were started.
  expect(one.run.pathSteps).toBeGreaterThan(2e6);
  expect(three).toEqual(one);
});

describe("before and after", () => {
  test("shared noise measures the reduction more sharply than either side", async () => {
    const system = ring(5, 0.15);
    const { before, after, reduction } = await compareProtection(system, [0, 1], {
      protected: [4],
      paths: 8000,
    });
    const [rhoBefore, rhoAfter] = [
      [0, 1, 2, 3],
      [2, 3],
    ].map((exposed) =>
      exactMoment({ ...system, channels: exposed.map((k) => system.channels[k]) }).trace(),
    );
    expectAgreement(before, rhoBefore);
    expectAgreement(after, rhoAfter);
    expect(reduction!.predicted).toBeCloseTo(rhoBefore - rhoAfter, 10);
    expect(reduction!.standardError).toBeLessThan(before.standardError / 3);
    expectAgreement(reduction!, rhoBefore - rhoAfter, 0.15);
  });

  test("an unstable start has no reduction, and the stable end is still measured", async () => {
    const { before, after, reduction } = await compareProtection(scalar(2), [0]);
    expect(codes(before)).toEqual(["unstable"]);
    expect(reduction).toBeUndefined();
    expectAgreement(after, 0.5);
  });
});

describe("warnings", () => {
  test.each([Math.SQRT2, 10])("the paper's k = %f runs for a bounded time", async (k) => {
    const result = await simulate(scalar(k));
    expect(result).toMatchObject({ stable: false, predicted: Infinity, standardError: Infinity });
    expect(result.run).toMatchObject({ stoppedBy: "unstable", duration: 100 });
    expect(codes(result)).toEqual(["unstable"]);
    expect(result.peak.largest).toBeGreaterThan(20);
  });

  test("overflow is reported, and nothing is NaN", async () => {
    const result = await simulate(createSystem({ N0: [[1]] }), { duration: 1000 });
    expect(codes(result)).toEqual(["unstable", "overflow"]);
    expect(result).toMatchObject({ estimate: Infinity, overflowedPaths: 32, states: undefined });
    JSON.stringify(result, (_, value) => (expect(value).not.toBeNaN(), value));
  });

  test("the tail index is near its exact value ½ + 1 / k², and heavy tails are named", async () => {
    const result = await simulate(scalar(1), { paths: 20_000, step: 0.02 });
    expect(Math.abs(result.tailIndex - 1.5)).toBeLessThan(0.5);
    expect(codes(result)).toEqual(["heavy-tails"]);
  });

  test("a cap on work ends the run, and says what precision it left", async () => {
    const result = await simulate(scalar(0.1), { maxSteps: 20_000 });
    expect(result.run.stoppedBy).toBe("work");
    expect(result.run.pathSteps).toBeLessThanOrEqual(20_000);
    expect(codes(result)).toEqual(["imprecise"]);
  });

  test("a time limit ends the run", async () => {
    const result = await simulate(scalar(0.1), { timeLimit: 0, precision: 1e-5 });
    expect(result.run.stoppedBy).toBe("time");
    expect(codes(result)).toEqual(["imprecise"]);
  });

  test("a time limit that ends before any path does is an error", async () => {
    const options = { timeLimit: 0, duration: 1e8, paths: 8, threads: 1 };
    await expect(simulate(scalar(0.1), options)).rejects.toThrow(/time limit of 0 s passed/);
  });

  test("a cap that cuts the burn-in leaves no interval", async () => {
    const result = await simulate(scalar(0.1), { maxSteps: 128 });
    expect(result.standardError).toBe(Infinity);
    expect(codes(result)).toEqual(["not-settled"]);
  });

  test("a burn-in that is too short is noticed", async () => {
    const result = await simulate(scalar(0.1), { burnIn: 0, duration: 2 });
    expect(result.warnings[0].message).toMatch(/still rising/);
  });

  test("a coarse Euler step shows its known bias, and is blamed", async () => {
    const result = await simulate(scalar(0), { scheme: "euler", step: 0.5 });
    expectAgreement(result, 1 / (2 - 0.5));
    expect(codes(result)).toEqual(["step-bias"]);
  });

  test("an explicit step past its stability limit is told apart from an unstable system", async () => {
    const result = await simulate(ring(5, 0.1, 300), { scheme: "euler", step: 0.01 });
    expect(result.stable).toBe(true);
    expect(result.warnings[0].message).toMatch(/system is stable, but this step is not/);
  });
});

test.each([1e-100, 1e80])("the error bar scales with a disturbance of %d", async (b) => {
  const [unit, scaled] = await Promise.all(
    [1, b].map((b) => simulate(createSystem({ N0: [[-1]], B: [[b]] }))),
  );
  expect(scaled.standardError / b ** 2 / unit.standardError).toBeCloseTo(1, 9);
});

test("the step follows a lightly damped oscillation, which then builds up in its true time", async () => {
  const { run } = await simulate(
    createSystem({
      N0: [
        [-0.01, 10],
        [-10, -0.01],
      ],
    }),
    { paths: 8 },
  );
  expect(run.step).toBeLessThanOrEqual(0.1);
  expect(run.burnIn).toBeLessThan((2 * Math.log(1000)) / 0.02);
});

test("a system that nothing disturbs stays at 0", async () => {
  const result = await simulate(createSystem({ N0: [[-1]], N: [[[0.5]]], B: [[0]] }));
  expect(result).toMatchObject({ estimate: 0, standardError: 0, predicted: 0, warnings: [] });
});

test.each([1, 2])("a run on %i threads reports progress and can be aborted", async (threads) => {
  const controller = new AbortController();
  const reason = new Error("enough");
  const run = simulate(ring(8, 0.2), {
    threads,
    paths: 1e9,
    signal: controller.signal,
    progress: ({ stage, done }) => {
      if (stage === "paths" && done > 4000) controller.abort(reason);
    },
  });
  await expect(run).rejects.toBe(reason);
});

test("an abort reaches a single thread in the middle of a long path", async () => {
  const options = { duration: 1e8, paths: 8, threads: 1, signal: AbortSignal.timeout(100) };
  await expect(simulate(scalar(0.1), options)).rejects.toThrow(/timeout/);
});

test.each([
  [{ precision: 1 }, /precision is 1\. Give a share/],
  [{ paths: 0 }, /paths is 0/],
  [{ maxSteps: 10 }, /at least 128/],
  [{ calculus: "both" as "ito" }, /Choose from ito, stratonovich/],
])("%j is refused", async (options, message) => {
  await expect(simulate(scalar(1), options)).rejects.toThrow(message);
});
