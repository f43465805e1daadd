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

const feeder = {
  nodes: "id,inertia,damping,day\na,1,0.8,2\nb,0,0.5,-1\nc,2,1,0\nd,0,0.3,-1\n",
  edges: "source,target,weight,duct\na,b,2,x\nb,c,1,x\nc,d,3,y\nd,a,1,z\nd,a,0.5,z\n",
};

test.each([
  { measure: "spread", mtbf: "1y", mttr: "4h" },
  { drift: "swing", injection: "day", failureRate: "2/y", mttr: "200ms", efficacy: 0.8 },
  { drift: "swing", injection: "day", measure: "flow", mtbf: "1y", mttr: "10h" },
  { drift: "leaky", injection: "day", mtbf: "1d", mttr: "5s", by: "duct", sharedNoise: true },
])("drawn failures and repairs agree with the prediction under %j", async (settings) => {
  const readFile = async (path) => new TextEncoder().encode(feeder[path]);
  const options = { ...settings, nodes: "nodes", readFile, budget: 1, precision: 0.1 };
  const { before, after, reduction } = await simulateNetwork({ path: "edges" }, options);
  for (const { predicted, estimate, standardError } of [before.excess, after.excess, reduction]) {
    expect(Math.abs(estimate - predicted)).toBeLessThanOrEqual(3.5 * standardError);
  }
  expect(before.excess.standardError).toBeLessThan(0.06 * before.excess.predicted);
});
