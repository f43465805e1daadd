import { expect, test } from "vitest";
import { protectNetwork, simulateNetwork } from "../index.js";

test("one call simulates the choice of protect, and answers in plain data", async () => {
  const options = { load: 0.2, disturb: ["1"], budget: 2 };
  const answer = await simulateNetwork("ring:6", { ...options, precision: 0.05 });
  const { after } = await protectNetwork("ring:6", options);
  expect(Math.abs(answer.estimate - after.h2Squared)).toBeLessThan(4 * answer.standardError);
  expect(answer.after).toEqual(JSON.parse(JSON.stringify(answer.after)));
  await expect(simulateNetwork("ring:6", { moments: true, paths: 8 })).rejects.toThrow(
    "`moments` cannot be used with `paths`",
  );
});
