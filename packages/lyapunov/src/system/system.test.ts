import { expect, test } from "vitest";
import {
  checkAssumption1,
  createSystem,
  hurwitzTest,
  outputBound,
  steadyState,
  swingSteadyState,
  swingSystem,
  volterraKernel,
} from "../index.js";
import { denseDrift } from "../testing/kronecker.js";

const stiffness = [[2, -2, 0], [-2, 3, -1], [0, -1, 1]]; // prettier-ignore
const network = { stiffness, inertia: [4, 0, 0], damping: [1, 2, 1] };
const closeTo = (values) => values.map((value) => expect.closeTo(value, 12));

test("a swing system has its angles first, then a speed for each node with inertia", () => {
  const third = 1 / 3;
  expect(denseDrift(swingSystem(network)).to2DArray()).toEqual(
    [
      [-third, -third, -third, 1],
      [1 - third, -1.5 - third, 0.5 - third, 0],
      [-third, 1 - third, -1 - third, 0],
      [-0.5, 0.5, 0, -0.25],
    ].map(closeTo),
  );
});

test("the steady state of a swing system is the power flow, with the imbalance shared by damping", () => {
  // Of the 4 units that enter at the first node, 3 cross the first edge and 1 the second.
  expect(swingSteadyState(network, [4, 0, 0])).toEqual(closeTo([4 / 3, -1 / 6, -7 / 6, 0]));
});

test.each([
  [{ damping: [1, 0, 1] }, /Node 2 has a damping of 0/],
  [{ inertia: [1, 1, -1] }, /Node 3 has an inertia of -1/],
  [{ stiffness: stiffness.with(0, [1, -1, 0]) }, /not symmetric/],
  [{ stiffness: stiffness.with(0, [3, -2, 0]) }, /Row 1 of the stiffness sums to 1/],
  [{ stiffness: [[-2, 2, 0], [2, -1, -1], [0, -1, 1]] }, /positive in row 1, column 2/], // prettier-ignore
  [{ stiffness: [[1, -1, 0], [-1, 1, 0], [0, 0, 0]] }, /2 separate parts/], // prettier-ignore
])("a faulty swing network is refused (%#)", (fault, message) => {
  expect(() => swingSystem({ ...network, ...fault })).toThrow(message);
});

test("a steady state balances the drift, and a singular drift has none", () => {
  const N0 = [[-2, 0], [1, -1]]; // prettier-ignore
  expect(steadyState(createSystem({ N0 }), [1, 1])).toEqual([0.5, 1.5]);
  expect(() => steadyState(createSystem({ N0: stiffness }), [1, 0, 0])).toThrow(/singular/);
});

test.each([
  [[[0.5]], 0.5],
  [[[-1.25]], 1.25],
  [[[0, 2], [0.125, 0]], 0.5], // prettier-ignore
  [[[0.9, 1.2], [-1.2, 0.9]], 1.5], // prettier-ignore
])("in discrete time the verdict follows the spectral radius (%#)", (N0, radius) => {
  expect(hurwitzTest(createSystem({ N0, time: "discrete" }))).toEqual({
    hurwitz: radius < 1,
    abscissa: expect.closeTo(radius - 1, 12),
  });
});

test("misshapen optional fields are refused by name", () => {
  const N0 = [[-1]];
  expect(() => createSystem({ N0, time: "sampled" })).toThrow(/time is "sampled"/);
  expect(() => createSystem({ N0, operatingPoints: [[1, 2]] })).toThrow(/Operating point 1/);
  const outputRankOne = { left: [1], right: [NaN] };
  expect(() => createSystem({ N0, outputRankOne })).toThrow(/right vector .* holds NaN/);
});

test("theory that holds only for the plain system refuses any other", () => {
  const discrete = { N0: [[0.5]], time: "discrete" };
  expect(() => checkAssumption1(discrete)).toThrow(/discrete time/);
  expect(() => volterraKernel(discrete, [1])).toThrow(/discrete time/);
  const shifted = { N0: [[-1]], operatingPoints: [[1]] };
  expect(() => outputBound(shifted, { additive: 1, multiplicative: 1 })).toThrow(/operating point/);
});
