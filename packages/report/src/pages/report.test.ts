import { createHash } from "node:crypto";
import { buildModel, readInput, type Model, type ModelSettings } from "@bilin/graph";
import { protect, rank, reach, sweep } from "@bilin/optimizers";
import { compareProtection, samplePaths, simulate } from "@bilin/stochastic-sim";
import { parseHTML } from "linkedom";
import { assert, describe, expect, test } from "vitest";
import { explain, renderPage, reportFigure, reportPage, type Outcome } from "../index.js";
import { parseSvg, read } from "../testing/fixtures.js";

async function ring(settings: ModelSettings) {
  return buildModel(await readInput("ring:5"), settings);
}

/** dx = −x dt + Σ k x dW + dV, whose H2² is 1 / (2 − Σ k²). */
async function scalar(gains: number[], drift = -1) {
  const text = JSON.stringify({ N0: [[drift]], N: gains.map((k) => [[k]]), B: [[1]] });
  return buildModel(await read(text, { name: "system.json" }), {});
}

async function protection({ objective }: Model, budget: number): Promise<Outcome> {
  return {
    kind: "protect",
    result: await protect(objective, { budget }),
    ranking: rank(objective),
  };
}

async function outcomesOf(model: Model): Promise<Outcome[]> {
  const { objective, system } = model;
  const swept = await sweep(objective, { methods: ["greedy", "random"], draws: 2 });
  const outcomes: Outcome[] = [
    await protection(model, 0),
    { kind: "protect", result: await protect(objective, { budget: 9 }), sweep: swept },
    { kind: "protect", result: await reach(objective, { target: 1e-3 }) },
    { kind: "protect", result: await reach(objective, { target: "stable" }) },
    { kind: "sweep", result: swept },
    { kind: "rank", result: rank(objective) },
    {
      kind: "analyze",
      result: objective.evaluate(),
      floor: objective.floor,
      variances: objective.variances(),
    },
  ];
  if (objective.floor === Infinity || objective.size === 0) return outcomes;
  const quick = { paths: 8, duration: 2, burnIn: 1, threads: 1 };
  const paths = await samplePaths(system, { paths: 2, points: 20, duration: 2 });
  return [
    ...outcomes,
    { kind: "simulate", result: await simulate(system, quick), paths },
    {
      kind: "simulate",
      result: await compareProtection(system, [0], quick),
      paths,
      protectedPaths: paths,
      protected: [0],
    },
  ];
}

const models = {
  "a stable network": () => ring({ disturb: ["1"] }),
  "an unstable network": () => ring({ load: 1.5 }),
  "no noise": () => ring({ noise: 0 }),
  "no exposed edge": () => ring({ noise: 1, vulnerable: [] }),
  "an unstable drift": () => ring({ drift: "adjacency", decay: 0.1, noise: 1 }),
  "a system file": () => scalar([1, 0.5]),
  "an unstable system file": () => scalar([2, 0.5]),
  "a system file with an unstable drift": () => scalar([1], 1),
};

test.each(Object.entries(models))(
  "every outcome for %s has a page and a figure",
  async (_, build) => {
    const model = await build();
    for (const outcome of await outcomesOf(model)) {
      const page = reportPage(model, outcome, { command: "bilin x --budget 1" });
      const svg = reportFigure(model, outcome);
      const { headline, findings, assumptions } = explain(model, outcome);
      const { document } = parseHTML(page);
      expect([...document.querySelectorAll(".lead li")].map((item) => item.textContent)).toEqual(
        findings,
      );
      expect([...document.querySelectorAll("li")].map((item) => item.textContent)).toEqual(
        expect.arrayContaining([...assumptions]),
      );
      expect(document.querySelector("pre")?.textContent).toBe("bilin x --budget 1");
      expect(page).not.toMatch(/\b(src|href)=|url\(|@import/);
      expect(parseSvg(svg)[0].attributes["aria-label"]).toBe(headline);
      expect(page + svg).not.toMatch(/NaN|Infinity|undefined|null|∞/);
    }
  },
);

describe("the answer in words", () => {
  test("gives the closed form's numbers", async () => {
    const model = await scalar([0.5, 1]);
    const { answer } = explain(model, await protection(model, 1));
    // H2² falls from 1/0.75 to 1/1.75, and the floor is 1/2. The sentence gives the roots.
    expect(answer).toContain("protect channel 2.");
    expect(answer).toContain("from 1.155 to 0.7559. It removes 91.4% of");
    expect(answer).toContain("proven optimal");
  });

  test("rounds a guarantee down, and claims no proof that it lacks", async () => {
    const model = await scalar([0.5, 1]);
    const result = await protect(model.objective, { budget: 1 });
    assert(result.kind === "selected");
    const { answer } = explain(model, {
      kind: "protect",
      result: { ...result, optimal: false, certifiedShare: 0.99996 },
    });
    expect(answer).toContain("at least 99.9%");
    expect(answer).not.toContain("proven optimal");
  });

  test("says what budget would restore stability", async () => {
    const model = await scalar([2, 2, 0.5]);
    const { headline, answer } = explain(model, await protection(model, 1));
    expect(headline).toBe("Unstable within this budget");
    expect(answer).toContain("its load is 4.125");
    expect(answer).toContain("A budget of 2 does");
  });

  test("shows enough digits to tell before from after at light noise", async () => {
    const model = await scalar([0.001]);
    expect(explain(model, await protection(model, 1)).answer).toContain(
      "from 0.707106958 to 0.707106781.",
    );
  });

  test("gives a load that could not be pinned down as an interval", async () => {
    const model = await scalar([1]);
    const result = { ...model.objective.evaluate(), loadInterval: [0.49, 0.51] as const };
    const { answer } = explain(model, { kind: "analyze", result, floor: 0.5 });
    expect(answer).toContain("The load is between 0.49 and 0.51");
  });

  test("says when stability is no finding, and gives the critical noise", async () => {
    const [assumed, given] = [await ring({}), await ring({ load: 0.5 })];
    expect(explain(assumed, await protection(assumed, 1)).caveat).toContain(
      `turns unstable at ${Number(assumed.criticalNoise()?.toPrecision(4))},`,
    );
    expect(explain(given, await protection(given, 1)).caveat).toBe("");
  });
});

describe("a user's text stays text", () => {
  const script = "<script>x</script>";
  const names = [script, `"'><img src=x>&amp;`, "]]><!--", "a\u0000b\u001b\ud800\uffff\u202e\nc"];

  test("in every page and figure", async () => {
    const plain = await readInput("ring:4");
    assert(plain.kind === "network");
    const nodes = plain.nodes.map((node, index) => ({ ...node, name: names[index] }));
    const model = await buildModel(
      { ...plain, nodes, name: names.join(""), notes: names },
      { disturb: [script] },
    );
    for (const outcome of await outcomesOf(model)) {
      const { document } = parseHTML(reportPage(model, outcome, { command: script }));
      expect(document.querySelectorAll("main script, img")).toHaveLength(0);
      expect(document.querySelectorAll("script")).toHaveLength(1);
      expect(document.querySelector(".subtitle")?.textContent).toContain(
        names.slice(0, 3).join(""),
      );
      const elements = parseSvg(reportFigure(model, outcome));
      expect(elements.filter(({ name }) => name === "script" || name === "img")).toEqual([]);
    }
    const shown = parseSvg(reportFigure(model, await protection(model, 1))).map(({ text }) => text);
    expect(shown).toEqual(
      expect.arrayContaining([
        ...names.slice(0, 3),
        "a\\u0000b\\u001b\\ud800\\uffff\\u202e\\u000ac",
      ]),
    );
  });

  test("in every kind of block", () => {
    const page = renderPage({
      title: script,
      subtitle: script,
      blocks: [
        { kind: "heading", text: script, id: `">${script}` },
        { kind: "details", summary: script, blocks: [{ kind: "text", text: script }] },
        { kind: "table", header: [], rows: [[{ text: script, href: `">${script}` }]] },
        { kind: "text", text: script },
        { kind: "code", text: script },
        { kind: "list", items: [script] },
        { kind: "facts", facts: [{ label: script, value: script }] },
        { kind: "figure", svg: "<svg></svg>", caption: script },
        { kind: "table", header: [script], rows: [[script], [{ text: script, tone: "bad" }]] },
        { kind: "links", links: [{ text: script, href: `">${script}` }] },
      ],
    });
    const { document } = parseHTML(page);
    expect(document.querySelectorAll("script")).toHaveLength(1);
    expect(document.querySelector("main")?.textContent?.split(script)).toHaveLength(17);
  });
});

test("a page's policy admits its own script by its hash", () => {
  const page = renderPage({ title: "", blocks: [] });
  const [, script] = /<script type="module">(.*)<\/script>/s.exec(page)!;
  const hash = createHash("sha256").update(script).digest("base64");
  expect(page).toContain(`script-src 'sha256-${hash}'"`);
});
