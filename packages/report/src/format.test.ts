import { expect, test } from "vitest";
import { digitsApart, formatNumber, formatPercent, listSome, withLabel } from "./format.js";

test.each([
  [0, "0"],
  [-0, "0"],
  [0.30000000000000004, "0.3"],
  [123456.7, "123,457"],
  [-1234567, "-1,234,567"],
  [-0.00012346, "-0.0001235"],
  [2.5e-7, "2.5e-7"],
  [3e12, "3e12"],
])("%d reads %s", (value, text) => {
  expect(formatNumber(value)).toBe(text);
});

test("digitsApart tells close values apart, and ignores rounding error", () => {
  expect(digitsApart([1, 1.00002, Infinity])).toBe(7);
  expect(digitsApart([0.3, 0.1 + 0.2])).toBe(4);
});

test("only a whole is 100%", () => {
  expect([0.99999, 1].map(formatPercent)).toEqual(["99.9%", "100%"]);
});

test("a long list ends with a count", () => {
  expect(listSome(["a", "b", "c", "d"], 2)).toBe("a, b and 2 more");
});

test("a label that starts with a digit is set apart from the name", () => {
  const shown = ["Eastwick", "112", "9", undefined].map((label) => withLabel("9", label));
  expect(shown).toEqual(["9 Eastwick", "9 (112)", "9", "9"]);
});
