import { expect, test } from "vitest";
import { buildObjective } from "../objective/create.js";
import { expectClose } from "../testing/hard-systems.js";
import { atLoad, modelKinds, randomNetwork } from "../testing/systems.js";
import { windowRoute } from "./window.js";

test.each([0, 13])("a window on every channel is the system itself (kind %i)", (kind) => {
  const system = atLoad(randomNetwork(1, modelKinds[kind]), 0.7);
  const whole = buildObjective(system, { method: "ports" });
  const { reduction, solver } = whole.route;
  const weights = Float64Array.from(system.channels, () => 1);
  const { route } = windowRoute({
    method: "sparse",
    ...reduction.layout,
    ...solver.solve(weights),
    matrix: reduction.coupling.matrix.toArray(),
    symmetricDrift: reduction.coupling.symmetric,
    weights,
    value: whole.value(),
  });
  expectClose(route.floor, whole.floor);
  expectClose(route.floor + route.solve(weights.with(2, 0)).excess, whole.value([2]));
  expect(() => route.variances(weights)).toThrow(/no variances/);
});
