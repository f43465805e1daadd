import { expect, test } from "vitest";
import type { Reply } from "../messages.js";
import type { Question } from "../question.js";
import { answer } from "./answer.js";
import { Workbench } from "./workbench.js";

const ring: Question = {
  source: { id: 1, name: "ring:6", files: [] },
  ...{ options: {}, budget: 1, method: "greedy", rivals: [] },
};

/** `run` answers a question, and gives the stages that had to be computed. */
function setUp(watch: (reply: Reply) => void = () => undefined) {
  let id = 0;
  let computed: string[] = [];
  const workbench = new Workbench((reply) => {
    if (reply.kind === "progress" && !reply.progress) computed.push(reply.stage);
    watch(reply);
  });
  const announce = (question: Question) => workbench.supersede({ kind: "ask", id: ++id, question });
  async function run(question: Question) {
    computed = [];
    announce(question);
    await answer(question, workbench.begin(question));
    return computed;
  }
  return { announce, run };
}

test("a slider or a click repeats only what depends on it, and never the set-up", async () => {
  const { run } = setUp();
  await run(ring);
  expect(await run({ ...ring, budget: 2 })).toEqual(["selection", "defence", "comparison"]);
  for (const options of [{ load: 0.9 }, { noise: 0 }, { disturb: ["2"] }, { protect: ["1:2"] }]) {
    const stages = ["model", "selection", "scores", "defence", "comparison", "curve"];
    expect(await run({ ...ring, options })).toEqual(stages);
  }
  expect((await run({ ...ring, options: { drift: "leaky" } }))[0]).toBe("setUp");
});

test.each([
  ["setUp", { options: { load: 0.9 } }, "kept", "model"],
  ["setUp", { options: { drift: "leaky" } }, "stopped", "setUp"],
  ["selection", { rivals: ["degree"] }, "kept", "scores"],
  ["selection", { budget: 2 }, "stopped", "selection"],
  ["curve", { budget: 2 }, "stopped", "selection"],
] as const)("during %s, the change %j leaves that work %s", async (stage, change, fate, next) => {
  const later = { ...ring, ...change };
  let outcome: string | undefined;
  const { announce, run } = setUp((reply) => {
    if (reply.kind === "progress" && reply.stage === stage) outcome ??= announce(later);
  });
  await expect(run(ring)).rejects.toThrow(fate === "kept" ? /later request/ : /abort/i);
  expect(outcome).toBe(fate);
  expect((await run(later))[0]).toBe(next);
});
