import { createObjective, scaleNoise } from "@bilin/lyapunov";
import { interactionsOf } from "@bilin/lyapunov/internal";
import { describe, expect, test } from "vitest";
import { modelKinds, randomNetwork } from "../../../../lyapunov/src/testing/systems.js";
import { createRegistry } from "../../registry.js";
import { objectiveAt, ring } from "../../testing/problems.js";
import { areClose, isAtMost, randomGame, range, seeds, subsets } from "../testing/games.js";
import { attack } from "./attack.js";
import { destabilize } from "./destabilize.js";
import { PairArena } from "./pair-arena.js";
import { additions, SolvingArena } from "./solving-arena.js";
import { Targets } from "./targets.js";
import { AttackWindow } from "./window.js";

const targetsOf = (result) => result.steps.map(({ target }) => target);
const playing = (play) => ({ name: "mine", summary: "A test.", apiVersion: 1, play });

describe.each(seeds(16))("against the Kronecker solve of every attack, seed %i", (seed) => {
  const route = [undefined, "ports", "schur", "sparse"][seed % 4];
  const opening = randomGame(seed, route).catch(() => randomGame(seed));

  test("exact finds the strongest attack, and every method's bound holds", async () => {
    const { objective, parts, valueOf, worst } = await opening;
    for (const budget of [1, 3]) {
      const exact = await attack(objective, { budget, parts, method: "exact" });
      expect(areClose(exact.after.value, worst(budget))).toBe(true);
      expect(exact.optimal).toBe(true);
      const method = playing(async ({ candidates, prove }) => {
        await prove([], { nodes: 0 });
        return { selection: candidates.slice(0, budget) };
      });
      const hasty = await attack(objective, { budget, parts, method });
      expect(areClose(hasty.after.value, valueOf(targetsOf(hasty)))).toBe(true);
      expect(isAtMost(worst(budget), hasty.upperBound)).toBe(true);
    }
  });

  test("a branch's ceiling holds for each of its attacks", async () => {
    const { objective, parts, edges, valueOf } = await opening;
    const [interactions, targets] = [interactionsOf(objective), new Targets(parts)];
    const terms = interactions.pairTerms?.([...targets.leads]);
    const arenas = [new SolvingArena(interactions, targets)];
    if (terms) arenas.push(new PairArena(edges, terms, []));
    for (const [fixed, left] of [
      [[], 3],
      [[2], 2],
      [[0, 3], 1],
    ]) {
      const free = edges.filter((edge) => !fixed.includes(edge));
      for (const arena of arenas) {
        const { base, parts: own } = arena.ceiling({ fixed, free }, left, targets.full);
        const most =
          valueOf([]) +
          base +
          own
            .toSorted()
            .slice(-left)
            .reduce((a, b) => a + b);
        for (const rest of subsets(free, left)) {
          const value = valueOf([...fixed, ...rest]);
          const sum = rest.reduce((total, edge) => total + own[free.indexOf(edge)], base);
          expect(isAtMost(value, Math.min(most, valueOf([]) + sum))).toBe(true);
        }
      }
    }
  });

  test("what lies outside a window adds at most its bounds", async () => {
    const { objective, parts, edges, valueOf, worst } = await opening;
    const targets = new Targets(parts);
    const branch = { fixed: edges.slice(0, 3), free: edges.slice(3) };
    const most = additions(interactionsOf(objective), targets, branch, targets.full);
    const window = new AttackWindow({ interactions: interactionsOf(objective), targets }, 3);
    expect(isAtMost(worst(3), valueOf([]) + window.boundFromAll(3, targets.full))).toBe(true);
    expect(most === undefined).toBe(valueOf(edges) === Infinity);
    for (const attacked of most ? subsets(edges, 3) : []) {
      const inside = valueOf(attacked.filter((edge) => edge < 3));
      const bound = attacked.reduce((sum, edge) => sum + (most[edge - 3] ?? 0), inside);
      expect(isAtMost(valueOf(attacked), bound)).toBe(true);
    }
  });

  test("destabilize finds the fewest edges that are unstable", async () => {
    const { objective, parts, edges, valueOf, worst } = await opening;
    const result = await destabilize(objective, { parts, method: "exact" });
    if (valueOf(edges) < Infinity) return expect(result.kind).toBe("unshakable");
    expect(valueOf(targetsOf(result))).toBe(Infinity);
    expect(worst(result.budget - 1)).toBeLessThan(Infinity);
    expect(result).toMatchObject({ optimal: true, atLeast: result.steps.length });
  });
});

test("a window on a large network finds the attack that the whole network's pair terms do", async () => {
  const system = randomNetwork(3, modelKinds[2], { size: 500, chords: 60 });
  const objective = await objectiveAt(system, 0.7, "sparse");
  const result = await attack(objective, { budget: 2 });
  const all = range(objective.size);
  const arena = new PairArena(all, interactionsOf(objective).pairTerms(all), []);
  const ones = new Float64Array(all.length).fill(1);
  const { parts } = arena.ceiling({ fixed: [], free: all }, 2, ones);
  const leaders = all.sort((a, b) => parts[b] - parts[a]).slice(0, 40);
  const harm = Math.max(...subsets(leaders, 2).map((pair) => arena.harm(pair, ones)));
  expect(result.after.excess / harm).toBeCloseTo(1, 8);
  expect(result.certifiedShare).toBeGreaterThan(0.95);
});

test("the steps of an attack add up, the most harmful first", async () => {
  const { steps, before, after } = await attack(await ring(10, 0.5), { budget: 3 });
  expect(steps.reduce((sum, { harm }) => sum + harm, before.value)).toBeCloseTo(after.value, 10);
  expect([0, 9]).toContain(steps[0].target);
});

test("a budget of 0 attacks nothing, and so does any budget without noise", async () => {
  const objective = await ring(6, 0.5);
  expect(await attack(objective, { budget: 0 })).toMatchObject({ steps: [], optimal: true });
  const quiet = await createObjective(scaleNoise(objective.system, 0));
  const result = await attack(quiet, { budget: 2 });
  expect(result).toMatchObject({ upperBound: quiet.floor, optimal: true });
});

test("an abort ends an exact search with the best so far and a valid bound", async () => {
  const objective = await objectiveAt(
    randomNetwork(1, modelKinds[0], { size: 40, chords: 40 }),
    0.9,
  );
  const controller = new AbortController();
  const progress = ({ stage }) => stage === "Bounding the attacks" && controller.abort();
  const settings = { budget: 8, method: "exact" };
  const stopped = await attack(objective, { ...settings, signal: controller.signal, progress });
  const { after } = await attack(objective, settings);
  expect(stopped).toMatchObject({ interrupted: "aborted", optimal: false });
  expect(stopped.steps).toHaveLength(8);
  expect(stopped.upperBound).toBeGreaterThan(after.value);
});

test("a strategy comes from the registry, and its faults are named", async () => {
  const objective = await ring(6, 0.5);
  const run = (play) =>
    attack(objective, { budget: 2, method: "mine", registry: createRegistry([playing(play)]) });
  const result = await run(() => ({ selection: [2, 3], details: { tries: 1 } }));
  expect(result).toMatchObject({ method: "mine", optimal: false, details: { tries: 1 } });
  await expect(run(() => ({ selection: [1, 2, 3] }))).rejects.toThrow(/"mine" overspent/);
  await expect(run(() => ({ protected: [1] }))).rejects.toThrow(/gave no selection/);
  await expect(attack(objective, { budget: 2, method: "degree" })).rejects.toThrow(/auto, greedy/);
  await expect(attack(objective, { budget: 1.5 })).rejects.toThrow(/whole number/);
});
