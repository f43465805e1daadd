import { expect, test } from "vitest";
import {
  closeToRandom,
  everySelectionTies,
  greedyGuarantee,
  greedyIsBest,
  linearizedLosesToRandom,
  methodsAgree,
  methodsAreOptimal,
  methodsDiffer,
  relaxationIsBound,
} from "./sweep-claims.js";
import type { Row } from "./sweeps.js";

function row(budget: number, value: number): Row {
  const methods = {
    linearized: value,
    greedy: value,
    rounded: value,
    randomMean: value,
    randomWorst: value,
  };
  return { budget, ...methods, relaxedValue: value, best: value, proven: true, lowerBound: value };
}

/** A sweep from H2² = 3 to a floor of 1, whose one free budget has H2² = 2 but for `changes`. */
const sweepWith = (changes: Partial<Row>) => ({
  rows: [row(0, 3), { ...row(1, 2), ...changes }, row(2, 1)],
});

test.each([
  [methodsAreOptimal, {}, "held"],
  [methodsAreOptimal, { rounded: 2 + 1e-12 }, "held"],
  [methodsAreOptimal, { rounded: 2.001 }, "roughly"],
  [methodsAreOptimal, { linearized: 2.1 }, "failed"],
  [methodsAreOptimal, { proven: false }, "untested"],
  [everySelectionTies, {}, "held"],
  [everySelectionTies, { randomWorst: 2.1 }, "failed"],
  [methodsAgree, { best: 1.5 }, "held"],
  [methodsAgree, { greedy: 2.1 }, "failed"],
  [methodsAgree, { greedy: Infinity }, "untested"],
  [methodsDiffer, { greedy: 2.1 }, "held"],
  [methodsDiffer, {}, "failed"],
  [greedyIsBest, { linearized: 2.1 }, "held"],
  [greedyIsBest, { greedy: 2.1 }, "failed"],
  [linearizedLosesToRandom, { linearized: 2.1 }, "held"],
  [linearizedLosesToRandom, { randomMean: 2.1 }, "failed"],
  [closeToRandom, { randomMean: 2.1 }, "held"],
  [closeToRandom, { randomMean: 2.5 }, "failed"],
  [relaxationIsBound, { relaxedValue: 1.9 }, "held"],
  [relaxationIsBound, { relaxedValue: 2.1 }, "failed"],
  [greedyGuarantee, { greedy: 2.6 }, "held"],
  [greedyGuarantee, { greedy: 2.7 }, "failed"],
  [greedyGuarantee, { greedy: 2.6, lowerBound: 1 }, "untested"],
])("%o judges %o as %s", (claim, changes, verdict) => {
  expect(claim(sweepWith(changes)).verdict).toBe(verdict);
});

test("a huge H2² near instability does not hide a difference elsewhere", () => {
  const rows = [row(0, Infinity), row(1, 1000), { ...row(2, 2), greedy: 2.1 }, row(3, 1)];
  expect(methodsAgree({ rows })).toMatchObject({
    verdict: "failed",
    computed: "Budgets at which they differ: 1 of 2, by up to 10% of the excess.",
  });
});
