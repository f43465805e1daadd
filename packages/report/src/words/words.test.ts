import { fileURLToPath } from "node:url";
import { openSession } from "@bilin/engine";
import { expect, onTestFinished, test } from "vitest";
import { explain, reportFigure } from "../index.js";
import { textsOf } from "../testing/fixtures.js";
import { cellText, changeInWords, formatAtLeast, formatAtMost } from "./index.js";

const island = fileURLToPath(new URL("../../../../examples/island.m", import.meta.url));

function sessionOn(input, defaults) {
  const session = openSession(input, defaults);
  onTestFinished(() => session.dispose());
  return session;
}

const numberAfter = (words, text) => Number(new RegExp(`${words} ([\\d.]*\\d)`).exec(text)![1]);

test("a bound stays true at every size", () => {
  expect([12.127, 123456.7, 2.99999e-7].map((x) => formatAtLeast(x))).toEqual([
    "12.12",
    "123,400",
    "2.999e-7",
  ]);
  expect([1.65138, 0.1 + 0.2, 99.991].map((x) => formatAtMost(x))).toEqual(["1.652", "0.3", "100"]);
});

test("a proof from an unstable start is rounded so that it stays true", async () => {
  const { model, result } = await sessionOn("ring:10").solveProtect({
    ...{ noise: 1, budget: 4, method: "greedy", robustness: false },
  });
  const after = { ...result.after, value: 1.65138 * 12.127 ** 2 };
  const weak = { ...result, after, optimal: false, lowerBound: 12.127 ** 2 };
  const words = JSON.stringify(explain(model, { kind: "protect", result: weak }));
  expect([numberAfter("at most", words), numberAfter("norm below", words)]).toEqual([1.652, 12.12]);
});

test("where protection leaves noise, shares and floors are those of the answer", async () => {
  const session = sessionOn(island, { drift: "swing", efficacy: 0.5 });
  const { model, result, answer } = await session.solveAnalyze();
  const { floor } = model.objective;
  const analysis = explain(model, { kind: "analyze", result: result.evaluation, floor });
  const share = 100 * (1 - answer.noiseFree / answer.h2Squared);
  expect(analysis.answer).toContain(`${share.toFixed(1)}% of the damage`);
  const fact = (label) => parseFloat(analysis.facts.find((one) => one.label === label).value);
  expect(fact("Without noise") / answer.noiseFree).toBeCloseTo(1, 3);
  expect(fact("With everything protected") / floor).toBeCloseTo(1, 3);

  const solved = await session.solveProtect({ budget: 5, robustness: false });
  const { before, after, noiseFree } = solved.answer;
  const removed = (before.h2Squared - after.h2Squared) / (before.h2Squared - noiseFree);
  const { answer: words } = explain(model, { kind: "protect", result: solved.result });
  expect(numberAfter("It removes", words)).toBeCloseTo(100 * removed, 0);
});

test("every change that is tried has words of its own", async () => {
  const questions = [
    [island, { drift: "swing" }],
    [island, {}],
    ["a,b,2\nb,c,1\nc,a,3\n", { directed: true }],
    ["a,b,2\nb,c,1\n", { directed: true }],
  ];
  for (const [input, options] of questions) {
    const { model, defence } = await sessionOn(input, options).solveProtect({ budget: 1 });
    expect(defence.robustness.length).toBeGreaterThan(2);
    for (const { change } of defence.robustness) {
      const [name, value] = change.split(", ")[0].split(": ");
      expect(changeInWords(model, change).instead, name).not.toContain(` is ${value}`);
    }
  }
});

test("a pathway writes inhibition as ⊣, marks what is observed, and names the path to it", async () => {
  const decoys = Array.from({ length: 70 }, (_, k) => `hub\t1\tleaf${k}\n`).join("");
  const sif = `in\t1\tmid\nmid\t-1\tout\nin\t1\thub\n${decoys}`;
  const options = { name: "p.sif", drift: "adjacency", disturb: "in", observe: "out" };
  const session = sessionOn(sif, options);
  const { model, result } = await session.solveRank();
  const [{ blocks }] = explain(model, { kind: "rank", result }).sections;
  expect(blocks.at(-1).rows.map((row) => cellText(row[1]))).toContain("mid ⊣ out");
  expect(textsOf(reportFigure(model, { kind: "rank", result }))).toContain("mid ⊣ out");

  const nothing = (await session.solveProtect({ budget: 0 })).result;
  const shown = textsOf(reportFigure(model, { kind: "protect", result: nothing }));
  expect(shown).toEqual(expect.arrayContaining(["observed node", "in", "mid", "out"]));
  expect(shown).not.toContain("hub");
});

/** A generator at bus 1 feeds the loads of buses 2 to 4 along one line. */
const feeder = new TextEncoder().encode(`function mpc = feeder
mpc.baseMVA = 10;
mpc.bus = [1 3 0 0 0 0 1 1 0 12 1 1.1 0.9; 2 1 1 0 0 0 1 1 0 12 1 1.1 0.9;
  3 1 2 0 0 0 1 1 0 12 1 1.1 0.9; 4 1 4 0 0 0 1 1 0 12 1 1.1 0.9];
mpc.gen = [1 7 0 0 0 1 10 1 10 0];
mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1; 2 3 0 0.1 0 0 0 0 0 0 1; 3 4 0 0.1 0 0 0 0 0 0 1];`);
const repairs = { mtbf: "1y", mttr: "4h" };

async function wordsOf(session, kind, options) {
  const solve = { protect: "solveProtect", rank: "solveRank" }[kind];
  const { model, result, defence, answer } = await session[solve](options);
  return { ...explain(model, { kind, result, defence }), answer };
}

test("a radial feeder is ranked by what loses its supply, and gets no verdict", async () => {
  const session = sessionOn(feeder, { drift: "swing", measure: "flow" });
  const { headline, findings, answer } = await wordsOf(session, "protect", {
    ...repairs,
    budget: 1,
  });
  expect(answer.outages.apart.map(({ nodes, load }) => [nodes, load])).toEqual([
    [3, 7],
    [2, 6],
    [1, 4],
  ]);
  expect(headline).toMatch(/^No failure can be scored/);
  expect(findings.join()).not.toMatch(/optimal|No damage/);
  expect((await wordsOf(session, "rank", { knockOut: true })).headline).toMatch(/cuts off most/);
});

test("a grid's screening leads with the worst loss of one circuit", async () => {
  const session = sessionOn(island, { drift: "swing", measure: "flow" });
  const { findings, answer } = await wordsOf(session, "rank", { knockOut: true });
  const worst = Math.max(...answer.edges.map((row) => (row.oneCircuit ?? row).knockOut ?? 0));
  expect(numberAfter("most, by", findings[0])).toBe(Number(worst.toPrecision(4)));
});

test("a tie, a minor threat and a free purchase are each said", async () => {
  const star = ["a", "b", "c"].map((target) => ({
    source: "hub",
    target,
    cost: target === "a" ? 0 : 1,
  }));
  const options = { drift: "leaky", ...repairs, budget: 1 };
  const { findings, answer } = await wordsOf(sessionOn(star), "protect", options);
  expect(findings[0]).toMatch(/only [\d.]+% of all damage/);
  expect(findings[1]).toContain("hub – c ties with the last pick");
  expect(answer.notes.join()).toContain("1 purchase at a cost of 0");
});
