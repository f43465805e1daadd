import { readFileSync } from "node:fs";
import { buildSystem } from "@bilin/graph";
import { expect, test } from "vitest";
import { busiestAirports } from "./airports.js";

const example = (name: string) =>
  readFileSync(new URL(`../../../../examples/${name}`, import.meta.url), "utf8");

test("the busiest airports are those with the most neighbours, each link once", async () => {
  const routes = example("us-airports.csv");
  const neighbours = new Map<string, Set<string>>();
  for (const [from, to] of routes
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(","))) {
    neighbours.set(from, (neighbours.get(from) ?? new Set()).add(to));
    neighbours.set(to, (neighbours.get(to) ?? new Set()).add(from));
  }
  const { input, settings } = await busiestAirports({
    source: "",
    routes,
    places: example("us-airports-nodes.csv"),
  });
  const { states, network } = buildSystem(input, { ...settings, noise: 1 });

  const degrees = (names: readonly string[]) =>
    names.map((name) => neighbours.get(name)!.size).sort((a, b) => b - a);
  expect(degrees(states)).toEqual(degrees([...neighbours.keys()]).slice(0, 20));
  const links = states.flatMap((a) => states.filter((b) => a < b && neighbours.get(a)!.has(b)));
  expect(network?.edges.map(({ weight, directed }) => [weight, directed])).toEqual(
    links.map(() => [1, false]),
  );
  expect(settings.disturb).toEqual(["ATL", "DEN", "IAD"]);
});
