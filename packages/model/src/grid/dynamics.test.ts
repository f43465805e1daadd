import { expect, test } from "vitest";
import type { Network } from "../network.js";
import { gridDynamics } from "./dynamics.js";
import type { Bus, Grid } from "./types.js";

function gridOf(buses: Bus[], links: [number, number][], grid: Grid = { baseMva: 100 }): Network {
  return {
    kind: "network",
    name: "grid",
    file: { format: "matpower", edges: links.length, weightSum: links.length },
    notes: [],
    grid,
    nodes: buses.map((bus, index) => ({ name: `${index + 1}`, id: `${index + 1}`, bus })),
    edges: links.map(([source, target]) => ({ source, target, directed: false, weight: 1 })),
  };
}

const near = (values: number[]) => values.map((value) => expect.closeTo(value, 12) as number);

const chain: [number, number][] = [
  [0, 1],
  [1, 2],
];

test("ratings and loads give inertia, damping and disturbance by the stated rules", () => {
  const plant = { load: 0, reference: true, generators: [{ output: 250, rating: 400 }] };
  const dynamics = gridDynamics(gridOf([plant, { load: 0 }, { load: 225 }], chain))!;
  const speed = 120 * Math.PI;
  const least = (1.5 * 0.375) / speed;
  expect(dynamics.inertia).toEqual(near([40 / speed, 0, 0]));
  expect(dynamics.damping).toEqual(near([20 / speed + least, least, (1.5 * 2.25) / speed]));
  expect(dynamics.disturbance).toEqual(near([0.004, 0, 0.003]));
  expect(dynamics.injection).toEqual([2.25, 0, -2.25]);
  expect([dynamics.generators, dynamics.loads]).toEqual([[0], [2]]);
  expect(dynamics.rules.inertia).toContain("5 s on the rating of 1 machine, at an assumed 60 Hz");
  expect(dynamics.rules.damping).toContain("at least 37.5 MW");
  expect(dynamics.rules.injection).toContain("25 MW less at the reference bus 1");
});

test("a machine's own constants hold, but zero damping is replaced", () => {
  const unit = { output: 100, rating: 200 };
  const buses = [
    { load: 100, generators: [{ ...unit, inertiaConstant: 3, dampingConstant: 2 }] },
    { load: 100, generators: [{ ...unit, inertiaConstant: 4, dampingConstant: 0 }] },
    { load: 100, generators: [{ ...unit, inertiaConstant: 0 }] },
  ];
  const grid = { baseMva: 100, frequency: 50, machineFile: "units.dyr" };
  const { inertia, damping, rules } = gridDynamics(gridOf(buses, chain, grid))!;
  const speed = 100 * Math.PI;
  expect(inertia).toEqual(near([12 / speed, 16 / speed, 0]));
  expect(damping).toEqual(near([5.5 / speed, 9.5 / speed, 1.5 / speed]));
  expect(rules.inertia).toBe(
    "Inertia: from units.dyr for 2 machines; none for 1 other generator, at 50 Hz.",
  );
});

test("each island balances at its reference bus, or else at its largest plant", () => {
  const buses = [
    { load: 30 },
    { load: 0, reference: true },
    { load: 50, imported: 10, generators: [{ output: 0, rating: 10 }] },
    { load: 0, generators: [{ output: 5, rating: 90 }] },
  ];
  const links: [number, number][] = [
    [0, 1],
    [2, 3],
  ];
  const { injection, inertia, generators } = gridDynamics(gridOf(buses, links))!;
  expect(injection).toEqual([-0.3, 0.3, -0.4, 0.4]);
  expect(generators).toEqual([1, 2, 3]);
  expect(inertia[1]).toBeCloseTo(3 / (120 * Math.PI), 12);
});

test("a network that is no grid has no such dynamics", () => {
  expect(gridDynamics({ ...gridOf([{ load: 1 }], []), grid: undefined })).toBeUndefined();
});
