import { createSystem } from "@bilin/lyapunov";
import { compareProtection, samplePaths } from "@bilin/stochastic-sim";
import { expect, test } from "vitest";
import { comparisonFigure, savedOverTime } from "./comparison.js";

test("the saving is the running integral of the difference of squares", () => {
  const times = Float64Array.of(0, 1, 3);
  expect(savedOverTime(times, Float64Array.of(0, 3, 2), Float64Array.of(0, 1, 4))).toEqual([
    [0, 0],
    [1, 4],
    [3, 0],
  ]);
});

test.each([64, 128])(
  "a comparison of %i paths is drawn, with or without intervals",
  async (count) => {
    const system = createSystem({ N0: [[-1]], N: [[[0.99]]] });
    const { before, after, reduction } = await compareProtection(system, [0], { paths: count });
    const paths = await samplePaths(system, { paths: [7], points: 20, duration: 5 });
    const protectedPaths = await samplePaths(system, {
      paths: [7],
      points: 20,
      duration: 5,
      protected: [0],
    });
    const svg = comparisonFigure({
      before,
      after,
      reduction: reduction!,
      paths,
      protectedPaths,
      timeAxis: "Time",
    });
    expect(reduction!.standardError < Infinity).toBe(count === 128);
    expect(svg).toContain("path 7");
    expect(svg).not.toMatch(/NaN|Infinity/);
  },
);
