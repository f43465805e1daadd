import { expect, test } from "vitest";
import { createObjective, createSystem, withoutChannels } from "../index.js";
import { portsRow } from "../routes/ports/row.js";
import {
  familySystems,
  sampled,
  sharingNoise,
  withPoints,
  withSpread,
} from "../testing/families.js";
import { expectClose, path, square } from "../testing/hard-systems.js";
import { kronecker } from "../testing/kronecker.js";
import { atLoad, networkSystem, randomDenseSystem, seeded } from "../testing/systems.js";
import { acceptingRows, cheapestFirst } from "./choose.js";

const firstChoice = (system) => cheapestFirst(system, acceptingRows(system))[0].method;
const small = atLoad(networkSystem(4, path(4, 4)), 0.5);

test("the cheapest route follows from the shape of the system", () => {
  expect(firstChoice(small)).toBe("ports");
  expect(firstChoice(randomDenseSystem(1, 30))).toBe("schur");
  expect(firstChoice(randomDenseSystem(1, 30, 0))).toBe("schur");
});

/** A ring in which each node has further edges to `chords` others, picked at random. */
function expander(size, chords) {
  const random = seeded(1);
  const further = Array.from({ length: size * chords }, (_, k) => {
    const from = k % size;
    return { from, to: (from + 2 + Math.floor(random() * (size - 3))) % size };
  });
  return networkSystem(size, [...path(size, size), ...further]);
}

test("large networks take the sparse route if they fill in little, and the terms route if not", () => {
  expect(firstChoice(networkSystem(3000, path(3000, 3000)))).toBe("sparse");
  expect(firstChoice(expander(1000, 7))).toBe("terms");
});

test("a network on which iterating would save little keeps the route with exact gains", () => {
  expect(firstChoice(expander(1000, 1))).toBe("ports");
});

test.each(["sparse", "schur"])("the %s route can find a load without a solve", async (method) => {
  const workAfter = async (options) => {
    const objective = await createObjective(small, { method });
    await objective.prepare([], options);
    return objective.work();
  };
  expect(await workAfter({ loadOnly: true })).toBeLessThan(await workAfter({ load: true }));
});

test("a network that would take hours is refused with an estimate", () => {
  expect(() => firstChoice(expander(7000, 3))).toThrow(/would take about [\d.]+ hours/);
});

test("a channel of four edges on a ring of 3,000 nodes is solved", async () => {
  const ring = networkSystem(3000, path(3000, 3000), {
    drift: "leaky",
    disturb: [0],
    observe: [1],
  });
  const apart = await createObjective(sharingNoise(ring, [[0, 700, 1400, 2100]]));
  // The other three edges are too far away for any variance to reach them.
  const alone = await createObjective(sharingNoise(ring, [[0]]));
  expectClose(apart.value(), alone.value());
  expect(apart.value()).toBeGreaterThan(1.1 * apart.floor);
});

test("the memory estimate counts the second K that a directed consensus takes for its load", () => {
  const chain = path(6000, 5999, () => ({ directed: true }));
  const [tied, leaky] = ["consensus", "leaky"].map(
    (drift) =>
      portsRow.estimate(networkSystem(6000, chain, { drift, coupling: "diffusive" })).bytes,
  );
  expect(tied - leaky).toBeGreaterThan(8 * 11_999 ** 2);
});

test("an unknown route is refused with the names of all", async () => {
  await expect(createObjective(small, { method: "qr" })).rejects.toThrow(
    /"qr".*"ports", .*"schur"/,
  );
});

test.each(["ports", "schur"])(
  "a %s set-up lives as long as any objective on it",
  async (method) => {
    const first = await createObjective(small, { method });
    const scaled = first.rescale(0.5);
    const fewer = await createObjective(withoutChannels(small, [0]), { reuse: first });
    first.dispose();
    first.dispose();
    expect(() => first.value()).toThrow(/disposed/);
    expectClose(scaled.value(), kronecker(scaled.system).value);
    scaled[Symbol.dispose]();
    expect(fewer.method).toBe(method);
    expectClose(fewer.value(), kronecker(fewer.system).value);
    const state = fewer.start();
    expect(state.stable).toBe(true);
    fewer.dispose();
    expect(() => state.gains()).toThrow(/disposed/);
    expectClose((await createObjective(small, { reuse: fewer })).value(), kronecker(small).value);
  },
);

test.each(["ports", "schur"])("reusing a %s set-up never carries a field over", async (method) => {
  const plain = { ...sampled(familySystems["shared noise"], 0.1), time: undefined };
  let reuse;
  for (const unit of [plain, withSpread(plain), withPoints(plain, 1), plain, sampled(plain, 1)]) {
    const system = atLoad(unit, 0.5);
    reuse = await createObjective(system, { method, reuse });
    expectClose(reuse.value(), kronecker(system).value);
  }
});

test("the Schur set-up pauses all along, so an abort need not wait for its end", async () => {
  const N0 = square(60, (i, j) => (i === j ? -60 : Math.sin(i * j + i)));
  const shares = [];
  const controller = new AbortController();
  const progress = ({ done, total }) => {
    shares.push(done / total);
    if (done > total / 2) controller.abort(new Error("Stop."));
  };
  const options = { method: "schur", signal: controller.signal, progress };
  await expect(createObjective(createSystem({ N0 }), options)).rejects.toThrow("Stop.");
  expect(shares.length).toBeGreaterThan(60);
  expect(shares.at(-1)).toBeLessThan(0.6);
});

test("a Schur solve can be aborted between its products, and two may be paused at once", async () => {
  const system = atLoad(randomDenseSystem(3, 6), 0.9);
  const objective = await createObjective(system, { method: "schur" });
  const controller = new AbortController();
  let pauses = 0;
  const progress = () => ++pauses === 5 && controller.abort(new Error("Stop."));
  const options = { load: true, signal: controller.signal, progress };
  await expect(objective.prepare([], options)).rejects.toThrow("Stop.");
  expect(pauses).toBe(5);

  await Promise.all([[], [1]].map((set) => objective.prepare(set, { load: true })));
  expectClose(objective.value(), kronecker(system).value);
  expectClose(objective.value([1]), kronecker(system, [1, 0, 1]).value);
});
