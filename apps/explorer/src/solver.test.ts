import { expect, onTestFinished, test, vi } from "vitest";
import { identified } from "./question.js";
import { Solver } from "./solver.js";

test("progress that arrives after a cancellation is not passed on", () => {
  const worker = { postMessage: vi.fn(), terminate: vi.fn(), onmessage: undefined };
  vi.stubGlobal("Worker", function () {
    return worker;
  });
  onTestFinished(() => void vi.unstubAllGlobals());
  const kinds = [];
  const solver = new Solver((reply) => kinds.push(reply.kind));
  const reply = (kind) =>
    worker.onmessage({ data: { kind, id: worker.postMessage.mock.lastCall[0].id, worth: 0 } });

  const choices = { options: {}, budget: 1, method: "exact", rivals: [] };
  solver.ask({ source: identified({ name: "ring:5" }), ...choices });
  reply("progress");
  solver.cancel();
  reply("progress");
  reply("heard");
  expect(kinds).toEqual(["progress", "heard"]);
});
