import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import {
  gramianSeries,
  h2Norm,
  lyapunovResidual,
  observabilityGramian,
  reachabilityGramian,
} from "../index.js";
import {
  familySystems,
  sampled,
  sharingNoise,
  withPoints,
  withSpread,
} from "../testing/families.js";
import { expectClose, path } from "../testing/hard-systems.js";
import { dense, exposuresOf, kronecker } from "../testing/kronecker.js";
import { atLoad, modelKinds, networkSystem, randomNetwork } from "../testing/systems.js";
import { acceptingRows } from "./choose.js";
import { buildObjective } from "./create.js";

const oracle = (system, chosen) => kronecker(system, exposuresOf(system, chosen));

describe.each(Object.entries(familySystems))("%s", (_, unit) => {
  const system = atLoad(unit, 0.7);
  const [all, some] = [oracle(system, []), oracle(system, [1])];

  test.each(
    acceptingRows(system)
      .map((row) => row.method)
      .filter((method) => method !== "sparse"),
  )("the %s route agrees with the Kronecker solve", (method) => {
    const objective = buildObjective(system, { method });
    for (const key of ["value", "excess", "load"]) {
      expectClose(objective.evaluate()[key], all[key]);
      expectClose(objective.evaluate([1])[key], some[key]);
    }
    objective.variances().forEach((v, i) => expectClose(v, all.P.get(i, i), 1e-9, all.P.max()));
    const N = dense(system.channels[1]);
    const points = system.operatingPoints ?? [];
    const pushes = points.map((point) => N.mmul(Matrix.columnVector(point)).norm() ** 2);
    const power = pushes.reduce((sum, push) => sum + push / points.length, 0);
    expectClose(objective.channelPowers()[1], power + N.mmul(all.P).mmul(N.transpose()).trace());
    const change = all.excess - some.excess;
    const state = objective.start();
    expectClose(state.gains()[1], change, 1e-9, all.excess);
    expect(state.gainCeilings()[1]).toBeGreaterThanOrEqual(change * (1 - 1e-9));
    state.protect(1);
    expectClose(state.excess, some.excess);
    expectClose(state.harms()[1], change, 1e-9, all.excess);
    expect(objective.rescale(1.2).evaluate().stable).toBe(false);
  });

  test("the Gramians and their series agree with it too", () => {
    const { X } = reachabilityGramian(system);
    expectClose(X.clone().sub(all.P).norm(), 0, 1e-9, all.P.norm());
    expect(lyapunovResidual(system, X).relative).toBeLessThan(1e-14);
    const { energies, truncation } = gramianSeries(system, 2);
    expectClose(energies[0] + energies[1] + truncation, all.value);
    const B = dense({ ...system.input, columns: system.size });
    const withoutPoints = kronecker({ ...system, operatingPoints: undefined }).value;
    const dual = B.transpose().mmul(observabilityGramian(system).X).mmul(B).trace();
    expectClose(dual, withoutPoints);
  });
});

describe.each(["ports", "modal", "schur"])("on the %s route", (method) => {
  test.each([
    [false, 0.55, 0.2],
    [false, 0.5, 0],
    [true, 1.1, 0.2],
  ])(
    "a period too long makes the drift unstable (directed: %s, period %d)",
    (directed, h, abscissa) => {
      const ring = networkSystem(
        4,
        path(4, 4, () => ({ directed })),
      );
      expect(h2Norm(sampled(ring, h), { method })).toEqual({
        kind: "unstable",
        cause: "drift",
        abscissa: expect.closeTo(abscissa, 9),
      });
    },
  );
});

test.each([0, 18])("the routes agree on 70 states with all fields at once (kind %i)", (kind) => {
  const network = randomNetwork(3, modelKinds[kind], { size: 70, chords: 20 });
  const groups = Array.from({ length: 30 }, (_, g) => [g, 30 + g, 60 + g]);
  const system = withSpread(withPoints(sampled(sharingNoise(network, groups), 0.04), 2));
  const [ports, schur] = ["ports", "schur"].map((method) => buildObjective(system, { method }));
  const scale = Math.sqrt(0.5 / ports.load());
  expectClose(ports.rescale(scale).value([2]), schur.rescale(scale).value([2]));
});
