import { reachabilityGramian } from "@bilin/lyapunov";
import { expect, test } from "vitest";
import { analyzeNetwork, openSession, protectNetwork, rankNetwork } from "../index.js";
import { sensors } from "../testing/files.js";

const named = (edges) => edges.map(({ source, target }) => `${source}:${target}`);

test("each share is that of the same picks against brute force under the change", async () => {
  const given = { budget: 3, cost: "none" };
  const answer = await protectNetwork(sensors, given);
  expect(answer.robustness.map(({ change }) => change).sort()).toEqual([
    "coupling: diffusive",
    "drift: leaky",
    "load: 0.1",
    "load: 0.9",
    "noiseProfile: weight",
  ]);
  const keptByAll = new Set(named(answer.protected));
  for (const { change, share, kept } of answer.robustness) {
    const [name, text] = change.split(": ");
    const other = { [name]: Number(text) || text };
    const best = await protectNetwork(sensors, {
      ...given,
      ...other,
      method: "brute-force",
      robustness: false,
    });
    const ours = await analyzeNetwork(sensors, { ...other, protect: named(answer.protected) });
    const before = best.before.h2Squared;
    expect(share, change).toBeCloseTo(
      (before - ours.h2Squared) / (before - best.after.h2Squared),
      8,
    );
    expect(kept).toBe(
      named(answer.protected).filter((pick) => named(best.protected).includes(pick)).length,
    );
    for (const pick of keptByAll) if (!named(best.protected).includes(pick)) keptByAll.delete(pick);
  }
  const shares = answer.robustness.map(({ share }) => share);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares[0]).toBeLessThan(0.9);
  expect(named(answer.protected.filter(({ robust }) => robust))).toEqual([...keptByAll]);
});

test("a selection can be defended after it has been shown", async () => {
  const session = openSession(sensors, { budget: 3 });
  const quick = await session.solveProtect({ robustness: false });
  expect(await session.defend(quick)).toEqual((await session.solveProtect()).defence);
  expect(await session.defend(quick, { robustness: false })).toEqual(await session.defend(quick));
  session.dispose();
});

test.each([
  { noise: 0.2, protect: "hall:lab,gate:hall" },
  { noise: 0.9 },
  { load: 1.1 },
  { load: 0.7, method: "linearized" },
])("each row is what the same question gives with its change added: %o", async (given) => {
  const question = { ...given, cost: "none", budget: 3 };
  const answer = await protectNetwork(sensors, question);
  expect(answer.robustness.map(({ change }) => change)).toContain("noiseProfile: weight");
  for (const { change, share, ratio, kept, outcome } of answer.robustness) {
    const [name, text] = change.split(": ");
    const changed = { ...question, [name]: Number(text) || text, robustness: false };
    const best = await protectNetwork(sensors, { ...changed, method: "brute-force" });
    expect(outcome === "over-budget", change).toBe(!best.stable);
    if (!best.stable) continue;
    const again = named((await protectNetwork(sensors, changed)).protected);
    expect(kept, change).toBe(
      named(answer.protected).filter((pick) => again.includes(pick)).length,
    );
    const { noise } = best.model;
    const protect = [given.protect ?? [], named(answer.protected)].flat().join();
    const ours = await analyzeNetwork(sensors, { [name]: changed[name], noise, protect });
    const [before, least] = [best.before.h2Squared, best.after.h2Squared];
    if (!ours.stable) expect(outcome).toBe("unstable");
    else if (before === null) expect(ratio, change).toBeCloseTo(ours.h2Squared / least, 8);
    else expect(share, change).toBeCloseTo((before - ours.h2Squared) / (before - least), 8);
  }
});

test("a defence that was asked for and not made is pointed out", async () => {
  const answer = await protectNetwork("ba:40,2", { budget: 9, timeLimit: 0, robustness: true });
  expect(answer).not.toHaveProperty("robustness");
  expect(answer.notes).toContainEqual(expect.stringContaining("was not tested"));
});

test("picks that gain nothing get no defence", async () => {
  const upstream = { directed: true, disturb: [3], observe: [1], budget: 1 };
  const answer = await protectNetwork("1,2\n2,3\n", upstream);
  expect(answer.after.h2Squared).toBe(0);
  expect(answer).not.toHaveProperty("robustness");
});

test("what was given is not varied", async () => {
  const given = { noise: 0.3, drift: "consensus", coupling: "adjacency", noiseProfile: "uniform" };
  const answer = await protectNetwork(sensors, { ...given, budget: 3 });
  expect(answer.robustness).toEqual([]);
  expect(answer.protected[0]).not.toHaveProperty("robust");
});

test("an adjacency drift that would be unstable is tried with a decay that holds it", async () => {
  const { robustness } = await protectNetwork(sensors, { budget: 3, directed: true, noise: 0.3 });
  expect(robustness.map(({ change }) => change)).toContain("drift: adjacency");
  const cyclic = await protectNetwork("1,2,3\n2,3,2\n3,1,2\n", { budget: 1, directed: true });
  expect(cyclic.robustness.map(({ change }) => change)).toContain("drift: adjacency, decay: 4");
});

test("the defence is left out on request, and on a large network unless asked for", async () => {
  expect(await protectNetwork("ring:5", { budget: 1, robustness: false })).not.toHaveProperty(
    "robustness",
  );
  const large = { budget: 1, method: "greedy", drift: "leaky" };
  expect(await protectNetwork("ring:401", large)).not.toHaveProperty("robustness");
});

test.each(["diffusive", "adjacency"])(
  "the reasons multiply out to each gain, with %s coupling",
  async (coupling) => {
    const settings = { coupling, noise: 0.4, noiseProfile: "weight", cost: "none" };
    const session = openSession(sensors, settings);
    const { answer, model } = await session.solveProtect({ budget: 3, method: "greedy" });
    const P = reachabilityGramian(model.system).X;
    const alone = await rankNetwork(sensors, settings);
    for (const { source, target, gain, why } of answer.protected) {
      const [i, j] = [source, target].map((name) => model.states.indexOf(name));
      const { weight } = model.network.edges.find((edge) => edge.source === i && edge.target === j);
      const ends = P.get(i, i) + P.get(j, j);
      expect(why.noise).toBeCloseTo((0.4 * weight) ** 2, 12);
      expect(why.motion).toBeCloseTo(
        coupling === "diffusive" ? ends - 2 * P.get(i, j) : ends / 2,
        10,
      );
      expect(why.noise * why.motion * why.reach - why.overlap).toBeCloseTo(gain, 12);
      const single = alone.edges.find((edge) => edge.source === source && edge.target === target);
      expect(gain + why.overlap).toBeCloseTo(single.gain, 10);
    }

    const protect = named(answer.protected);
    const [next] = (await session.rank({ protect })).edges;
    expect(answer.runnerUp).toMatchObject({
      source: next.source,
      target: next.target,
      gain: expect.closeTo(next.gain, 10),
    });
    const [before, after] = [await session.analyze(), await session.analyze({ protect })];
    const varianceAt = ({ variances }, name) =>
      variances.find(({ node }) => node === name).variance;
    for (const { node, share } of answer.beneficiaries) {
      const fall = varianceAt(before, node) - varianceAt(after, node);
      expect(share).toBeCloseTo(fall / (before.h2Squared - after.h2Squared), 7);
    }
    expect(answer.beneficiaries).toHaveLength(5);
    session.dispose();
  },
);
