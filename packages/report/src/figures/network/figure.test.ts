import { buildSystem } from "@bilin/graph";
import { expect, test } from "vitest";
import { networkFigure } from "../../index.js";
import { palette } from "../../palette.js";
import { generated, parseSvg, read, textsOf } from "../../testing/fixtures.js";

const numbersOf = (path) => path.match(/-?[\d.]+/g).map(Number);
const level = [0, 1].map((x) => ({ x, y: 0 }));

async function strokesOf(relation) {
  const model = buildSystem(await read(`a ${relation} b\n`, { name: "n.sif" }), { noise: 0.1 });
  return parseSvg(networkFigure(model, { positions: level })).filter(
    ({ name, attributes }) => name === "path" && /link|arrow/.test(attributes["aria-label"]),
  );
}

test("activation ends in an arrowhead, and inhibition in a bar across its target's end", async () => {
  const [arrow, ...others] = await strokesOf("1");
  expect(others).toEqual([]);
  expect(arrow.attributes.d).toMatch(/A.*M.*L.*L/);

  const [stem, bar] = await strokesOf("-1");
  expect(stem.attributes.d).not.toContain("L");
  const [x0, y0, x1, y1] = numbersOf(bar.attributes.d);
  const [endX, endY] = numbersOf(stem.attributes.d).slice(-2);
  expect((x0 + x1) / 2).toBeCloseTo(endX, 0);
  expect((y0 + y1) / 2).toBeCloseTo(endY, 0);
  expect(endX).toBeGreaterThan(600);
  expect(Math.abs(y1 - y0)).toBeGreaterThan(3 * Math.abs(x1 - x0));
});

test("a node that the file does not place is hollow, and its name has a question mark", async () => {
  const nodes = [{ id: "a", x: 0, y: 0 }, { id: "b", x: 5, y: 1 }, { id: "c" }];
  const links = ["a", "c"].map((source) => ({ source, target: "b" }));
  const input = await read(JSON.stringify({ nodes, links }), { name: "n.json" });
  const svg = networkFigure(buildSystem(input, { noise: 0.1 }));
  expect(textsOf(svg)).toEqual(
    expect.arrayContaining(["a", "b", "c ?", "? position not in the file"]),
  );
  const hollow = parseSvg(svg).filter((e) => e.name === "title" && e.attributes.fill === "#fff");
  expect(hollow.map(({ text }) => text)).toEqual(["c"]);
});

test("a large network is a small file, and each chosen edge is plain to see in an inset", async () => {
  const side = 100;
  const rows = [...Array(side * side).keys()].flatMap((node) => [
    ...(node % side > 0 ? [`n${node - 1},n${node}`] : []),
    ...(node >= side ? [`n${node - side},n${node}`] : []),
  ]);
  const model = buildSystem(await read(`source,target\n${rows.join("\n")}`), { noise: 0.1 });
  const chosen = [500, 501, 13_000];
  const svg = networkFigure(model, { protected: chosen });
  expect(svg.length).toBeLessThan(150_000);
  const ends = chosen.flatMap((channel) => rows[channel].split(","));
  expect(textsOf(svg)).toEqual(expect.arrayContaining([...ends, "A", "B"]));
  expect(textsOf(svg)).not.toContain("C");
  const lengths = parseSvg(svg)
    .filter((e) => e.name === "path" && e.attributes["aria-label"] === "link")
    .filter(({ attributes }) => attributes.stroke === palette.protected)
    .map(({ attributes }) => numbersOf(attributes.d))
    .map(([x0, y0, x1, y1]) => Math.hypot(x1 - x0, y1 - y0));
  expect(lengths.filter((length) => length > 20)).toHaveLength(chosen.length);
});

test("edges that can be seen get no inset", async () => {
  expect(networkFigure(await generated("ring:10"), { protected: [0] })).not.toContain("inset");
});
