import { expect, test } from "vitest";
import { search } from "./search.js";

const names = ["186 – 187", "85 – 86", "86 – 87", "IL-6 → STAT3"];
const find = (query) =>
  search(query, [...names.keys()], (item) => names[item]).map((i) => names[i]);

test.each(["86-87", "86:87", "87 86", "86 – 87", "86->87"])("%s finds that edge first", (query) => {
  expect(find(query)).toEqual(["86 – 87", "186 – 187"]);
});

test("a name with a hyphen is found as it is written", () => {
  expect(find("il-6:stat")).toEqual(["IL-6 → STAT3"]);
});
