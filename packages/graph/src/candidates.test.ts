import { buildModel, type ModelSettings } from "@bilin/model";
import { expect, test } from "vitest";
import { messageOf, read } from "./testing/read.js";

const network = read(
  "source,target,kind,km,duct\na,b,line,3,x\nb,c,Line,4,y\nc,d,transformer,,x\nd,a,transformer,,z\n",
);
const modelOf = async (settings: ModelSettings) =>
  buildModel(await network, { noise: 0.5, ...settings });

test("what is not for sale stays exposed", async () => {
  const [whole, some] = [await modelOf({}), await modelOf({ candidates: ["kind=line"] })];
  expect(some.channels.map(({ label }) => label)).toEqual(["a – b", "b – c"]);
  for (const picks of [[], [1], [0, 1]]) {
    expect(some.objective.value(picks)).toBeCloseTo(whole.objective.value(picks), 12);
  }
});

test.each<[ModelSettings, number[][]]>([
  [{ candidates: ["km=3.0", "a:d"] }, [[0], [3]]],
  [{ candidates: ["kind=line"], protect: ["a:b"] }, [[1]]],
  [{ candidates: ["kind=line"], by: "node" }, [[0], [0, 1], [1]]],
  [{ candidates: ["x"], by: "duct" }, [[0, 2]]],
  [{ candidates: ["a:b"], by: "duct", sharedNoise: true }, [[0, 2]]],
])("%j offers %j", async (settings, edges) => {
  expect((await modelOf(settings)).channels.map((channel) => channel.edges)).toEqual(edges);
});

test("only what is for sale needs a price", async () => {
  expect((await modelOf({ candidates: ["kind=line"], cost: "km" })).costs).toEqual([3, 4]);
});

test.each([
  ["kind=cable", /no edge .* "cable" .* "line", "Line", "transformer"/],
  ["sort=line", /no edge column "sort"/],
  ["a:c", /`candidates`: .* no edge from "a" to "c"/],
])("%s is refused", async (name, message) => {
  expect(await messageOf(() => modelOf({ candidates: [name] }))).toMatch(message);
});
