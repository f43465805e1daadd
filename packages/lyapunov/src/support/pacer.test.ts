import { expect, test } from "vitest";
import { Pacer } from "./pacer.js";

test("a timer can abort work that never ends, and the work cleans up", async () => {
  const controller = new AbortController();
  let isClosed = false;
  function* endless() {
    try {
      for (;;) yield;
    } finally {
      isClosed = true;
    }
  }
  setTimeout(() => controller.abort(new Error("enough")));
  await expect(new Pacer().finish(endless(), controller.signal)).rejects.toThrow("enough");
  expect(isClosed).toBe(true);
});

test("a pause that is not due still reports an abort", async () => {
  await expect(new Pacer().pause(AbortSignal.abort(new Error("stop")))).rejects.toThrow("stop");
});
