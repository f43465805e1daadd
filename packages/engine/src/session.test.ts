import { buildModel } from "@bilin/model";
import { sweep } from "@bilin/optimizers";
import { expect, test, vi } from "vitest";
import { analyzeNetwork, openSession, protectNetwork, sweepNetwork } from "./index.js";
import { ducts, inMemory, sensors } from "./testing/files.js";

vi.mock("@bilin/model", { spy: true });
vi.mock("@bilin/optimizers", { spy: true });

const quick = { robustness: false };

test("a session reads once, and answers as single calls do", async () => {
  let reads = 0;
  const readFile = (path) => {
    reads++;
    return inMemory({ "s.csv": sensors })(path);
  };
  const session = openSession("s.csv", { readFile, load: 0.7, ...quick });
  const questions = [
    { budget: 2 },
    { budget: 4, protect: "gate:yard" },
    { budget: 3, noise: 0.2, disturb: "lab" },
    { budget: 3, noise: 0 },
    { budget: 3, drift: "leaky" },
    { budget: 2, unweighted: true },
  ];
  // Asked all at once, they are answered in turn.
  const answers = await Promise.all(questions.map((options) => session.protect(options)));
  session.dispose();
  for (const [i, options] of questions.entries()) {
    const load = options.noise === undefined ? 0.7 : undefined;
    const alone = await protectNetwork(sensors, { ...options, load, ...quick });
    expect(answers[i].after.h2Squared).toBeCloseTo(alone.after.h2Squared, 11);
  }
  expect(reads).toBe(1);
  await expect(session.analyze()).rejects.toThrow(/disposed/);
});

test("a second question shares the set-up, unless a setting changes that", async () => {
  const session = openSession("ring:6");
  const lastReuse = () => vi.mocked(buildModel).mock.lastCall[2].reuse;
  const first = await session.model({ load: 0.5 });
  expect(await session.model({ load: 0.5 })).toBe(first);
  await session.model({ load: 0.8, disturb: [3], protect: "1:2" });
  expect(lastReuse()).toBe(first.objective);
  await session.model({ drift: "leaky" });
  expect(lastReuse()).toBeUndefined();
  session.dispose();
});

test("in a repeatable session, no answer depends on the questions before it", async () => {
  const questions = [{ load: 0.3 }, { noise: 0.4, protect: "1:2" }, { load: 0.9, disturb: [2] }];
  async function ask(order) {
    const session = openSession("ring:9", { repeatable: true, budget: 3, ...quick });
    const answers = [];
    for (const i of order) answers[i] = await session.protect(questions[i]);
    session.dispose();
    return answers;
  }
  expect(await ask([2, 1, 0])).toEqual(await ask([0, 1, 2]));
});

test("a failed question leaves the session usable, and disposing waits for those under way", async () => {
  const session = openSession("ring:5", { noise: 1, disturb: [1] });
  await expect(session.analyze({ disturb: [9] })).rejects.toThrow(/no node "9"/);
  const asking = session.analyze();
  session.dispose();
  expect((await asking).h2Squared).toBeCloseTo(23 / 24, 10);
});

test("notes are heard once each, even if an error follows", async () => {
  const heard = [];
  const asking = analyzeNetwork("a,b\na,b\n", {
    header: false,
    disturb: "z",
    onNote: (note) => heard.push(note),
  });
  await expect(asking).rejects.toThrow(/no node "z"/);
  expect(heard.filter((note) => note.startsWith("Merged"))).toHaveLength(1);
});

test("an abort during the set-up throws its reason", async () => {
  const controller = new AbortController();
  const progress = () => controller.abort(new Error("enough"));
  await expect(analyzeNetwork("ba:60,2", { signal: controller.signal, progress })).rejects.toThrow(
    "enough",
  );
});

test("a plugin that is given but not chosen is pointed out", async () => {
  const plugin = {
    name: "first",
    summary: "The first.",
    apiVersion: 1,
    select: () => ({ protected: [0] }),
  };
  const idle = await protectNetwork("ring:5", { budget: 1, plugin, ...quick });
  expect(idle).toMatchObject({
    method: "auto",
    notes: [expect.stringContaining("`method: first`")],
  });
  const chosen = await protectNetwork("ring:5", { budget: 1, plugin, method: "first", ...quick });
  expect(chosen).toMatchObject({ method: "first", notes: [] });
});

test("a sweep keeps to the limit on threads", async () => {
  await sweepNetwork("ring:4", { budget: 1, methods: ["greedy"], threads: 1 });
  expect(vi.mocked(sweep).mock.lastCall[1].threads).toBe(1);
});

test("an answer has a floor only where protection leaves some noise", async () => {
  const asked = { budget: 1, method: "greedy", drift: "leaky", ...quick };
  // So many ties hand the search over to a dense route.
  const whole = await protectNetwork("ring:320", { ...asked, route: "sparse" });
  expect(whole).not.toHaveProperty("floor");
  const partial = await protectNetwork("ring:5", { ...asked, noise: 0.4, efficacy: 0.75 });
  const left = await analyzeNetwork("ring:5", { drift: "leaky", noise: 0.2 });
  expect(partial.floor).toBeCloseTo(left.h2Squared, 11);
});

test.each([
  [{ protect: [{ source: "a", target: "b" }] }, /`protect`: \{"source".* Write an edge as "a:b"/],
  [{ vulnerable: [["a"]] }, /`vulnerable`: \["a"\] does not name two nodes/],
  [{ by: "node", protect: "z" }, /has no node "z"\. .* It has "a"/],
  [{ by: "duct", protect: "east" }, /has no group "east"\. .* It has "north"/],
])("%j is refused with its remedy", async (options, message) => {
  await expect(analyzeNetwork(ducts, options)).rejects.toThrow(message);
});
