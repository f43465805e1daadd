import { buildSystem } from "@bilin/graph";
import fc from "fast-check";
import { expect, test } from "vitest";
import { networkFigure, sweepFigure } from "../index.js";
import { palette } from "../palette.js";
import { generated, parseSvg, rankingOf, read, sweepOf, textsOf } from "../testing/fixtures.js";
import { axisFor } from "./axis.js";
import { rankingFigure } from "./ranking.js";

test("the edges drawn as protected are the channels' own, whatever is not vulnerable", async () => {
  const model = await generated("ring:4", { vulnerable: ["2:3", "3:4", "4:1"] });
  const positions = [
    { x: 0, y: 0 },
    { x: 1, y: 0 },
    { x: 1, y: 1 },
    { x: 0, y: 1 },
  ];
  const elements = parseSvg(networkFigure(model, { protected: [1], positions }));
  const at = (name: string) => {
    const { cx, cy } = elements.find(
      (element) => element.name === "title" && element.text === name,
    )!.attributes;
    return `${cx},${cy}`;
  };
  const links = (color: string) =>
    elements
      .filter(
        ({ name, attributes }) =>
          name === "path" && attributes["aria-label"] === "link" && attributes.stroke === color,
      )
      .map(({ attributes }) => attributes.d);
  expect(links(palette.protected)).toEqual([`M${at("3")}L${at("4")}`]);
  expect(links(palette.inert)).toEqual([`M${at("1")}L${at("2")}`]);
  expect(links(palette.exposed)).toHaveLength(2);
  // The file's y points up, and the drawing's down.
  expect(Number(at("4").split(",")[1])).toBeLessThan(Number(at("1").split(",")[1]));
});

test("an edge with more gain is drawn wider", async () => {
  const svg = networkFigure(await generated("ring:4"), { ranking: rankingOf([2, 4, 1, 3]) });
  const widths = parseSvg(svg)
    .filter(({ name, attributes }) => name === "path" && attributes["aria-label"] === "link")
    .map(({ attributes }) => Number(attributes["stroke-width"]));
  expect([...widths.keys()].sort((a, b) => widths[a] - widths[b])).toEqual([2, 0, 3, 1]);
});

test("gains without a ranking weight the edges in the same way, and are called estimates", async () => {
  const [model, gains] = [await generated("ring:4"), [2, 4, 1, 3]];
  const estimated = networkFigure(model, { protected: [1], gains });
  const exact = networkFigure(model, { protected: [1], ranking: rankingOf(gains) });
  const links = (svg) =>
    parseSvg(svg).filter(({ attributes }) => attributes["aria-label"] === "link");
  expect(links(exact).length).toBeGreaterThanOrEqual(4);
  expect(links(estimated)).toEqual(links(exact));
  expect([estimated, exact].map((svg) => svg.includes("estimated gain"))).toEqual([true, false]);
});

test("a large network names the disturbed nodes and the protected edges, and few others", async () => {
  const model = await generated("ring:1000", { disturb: ["500"] });
  const positions = model.states.map((_, node) => ({ x: node % 40, y: Math.floor(node / 40) }));
  const names = textsOf(networkFigure(model, { protected: [89], positions })).filter((text) =>
    /^\d+$/.test(text),
  );
  expect(names).toEqual(expect.arrayContaining(["500", "90", "91"]));
  expect(names.length).toBeLessThanOrEqual(12);
});

test("long names that differ only in the middle stay apart", async () => {
  const name = (node: number) =>
    `The very long name of substation ${node} in the far northern district`;
  const text = `source,target\n${[1, 2, 3].map((node) => `${name(node)},${name(node + 1)}`).join("\n")}`;
  const model = buildSystem(await read(text), { noise: 0.1 });
  const cut = (svg: string) => new Set(textsOf(svg).filter((label) => label.includes("…")));
  expect(cut(rankingFigure(model, rankingOf([3, 2, 1]))).size).toBe(3);
  expect(cut(networkFigure(model)).size).toBe(4);
});

test("a system file has no network to draw", async () => {
  const model = buildSystem(
    await read(`{"N0":[[-1]],"N":[[[1]]],"B":[[1]]}`, { name: "s.json" }),
    {},
  );
  expect(() => networkFigure(model)).toThrow(/no network to draw/);
});

test("a sweep marks a method as unstable only if it is", () => {
  const sweep = sweepOf(1, { greedy: [4, 2, 0], degree: [4, Infinity, 0] }, [4, 2, 0]);
  expect(textsOf(sweepFigure(sweep)).filter((text) => text.includes("unstable"))).toEqual([
    "degree: unstable",
  ]);
});

test("every tick of a log axis is labelled", () => {
  const svg = sweepFigure(sweepOf(1, { greedy: [40, 3, 0.6] }, [40, 3, 0.6]), { view: "excess" });
  expect(textsOf(svg)).toEqual(expect.arrayContaining(["0.5", "5", "50"]));
});

test("an axis covers its values with a few ticks whose labels differ", () => {
  const power = (min: number, max: number) =>
    fc.integer({ min: 10 * min, max: 10 * max }).map((tenths) => 10 ** (tenths / 10));
  fc.assert(
    fc.property(power(-30, 30), power(-15, 12), fc.boolean(), (low, spread, log) => {
      const high = low * (1 + spread);
      const { options, labels } = axisFor([low, high, Infinity], { log, tickCount: 6 });
      const slack = 1e-5 * (high - low) + 1e-14 * high;
      expect(options.domain[0]).toBeLessThanOrEqual(low + slack);
      expect(options.domain[1]).toBeGreaterThanOrEqual(high - slack);
      expect(labels.ticks.length).toBeGreaterThan(1);
      expect(labels.ticks.length).toBeLessThan(13);
      expect(new Set(labels.ticks.map(labels.text)).size).toBe(labels.ticks.length);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("budgets that crowd at the start get a square-root axis, with ticks among them", () => {
  const excesses = [9, 6, 4, 3, 2, 1, 0.5, 0];
  const even = sweepOf(1, { greedy: excesses }, excesses);
  const budgets = [0, 1, 2, 4, 10, 30, 80, 186];
  const points = even.curves[0].points.map((point, i) => ({ ...point, budget: budgets[i] }));
  const crowded = { ...even, budgets, curves: [{ method: "greedy", points }] };
  expect(textsOf(sweepFigure(even))).toContain("Budget (edges protected)");
  expect(textsOf(sweepFigure(crowded))).toEqual(
    expect.arrayContaining(["Budget (edges protected), square-root scale", "20", "100"]),
  );
});
