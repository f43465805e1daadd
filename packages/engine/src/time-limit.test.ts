import { afterEach, expect, test, vi } from "vitest";
import { TimeLimit } from "./time-limit.js";

afterEach(() => vi.useRealTimers());

test("a set-up ends a second after the limit, but has five seconds at least", () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  const report = { stage: "Setting up", done: 0, total: 1 };
  const [short, long] = [new TimeLimit(0), new TimeLimit(10)];
  vi.advanceTimersByTime(4900);
  expect(() => short.guard({}).progress(report)).not.toThrow();
  expect([short.left(), long.left()]).toEqual([0, expect.closeTo(5.1, 6)]);
  vi.advanceTimersByTime(6000);
  expect(() => short.guard({}).progress(report)).toThrow(/`timeLimit: 0` passed/);
  expect(() => long.guard({}).progress(report)).not.toThrow();
  vi.advanceTimersByTime(200);
  expect(() => long.guard({}).progress(report)).toThrow(/Allow more time/);
});
