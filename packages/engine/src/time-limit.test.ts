import { afterEach, expect, test, vi } from "vitest";
import { protectNetwork } from "./index.js";
import { TimeLimit } from "./time-limit.js";

afterEach(() => vi.useRealTimers());

test("optional work ends a second after the limit", () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  const report = { stage: "Setting up", done: 0, total: 1 };
  const limit = new TimeLimit(10);
  vi.advanceTimersByTime(4900);
  expect(limit.left()).toBeCloseTo(5.1, 6);
  expect(limit.setUpNotes()).toEqual([]);
  vi.advanceTimersByTime(6000);
  expect(() => limit.guard({}).progress(report)).not.toThrow();
  vi.advanceTimersByTime(200);
  expect(() => limit.guard({}).progress(report)).toThrow(/Allow more time/);
});

test.each(["ports", "sparse"])(
  "a limit that passes during the set-up of the %s route still gives a selection, and says so",
  async (route) => {
    vi.useFakeTimers({ toFake: ["performance"] });
    const progress = () => vi.advanceTimersByTime(60_000);
    const answer = await protectNetwork("ba:200,2", { budget: 6, timeLimit: 1, route, progress });
    expect(answer.protected).toHaveLength(6);
    expect(answer.interrupted).toBe("time-limit");
    expect(answer.notes).toContainEqual(expect.stringContaining("`timeLimit: 1` passed"));
  },
);
