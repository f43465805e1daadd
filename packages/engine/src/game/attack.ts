import { InputError } from "@bilin/lyapunov";
import type { Model } from "@bilin/model";
import { attack, destabilize, type Attacked } from "@bilin/optimizers/internal";
import { accuracyNotes } from "../accuracy.js";
import {
  beyondHelp,
  finite,
  modelAnswer,
  plainDetails,
  standingOf,
  type ModelAnswer,
} from "../answers/common.js";
import type { Question } from "../question.js";
import { setUp, strategySettings } from "./search.js";
import { attackedEdges, checkNoOutages, targeted, targetsOf } from "./targets.js";
import type {
  AttackAnswer,
  AttackOptions,
  AttackResult,
  SolvedAttack,
  StrongestAttack,
  Targeted,
} from "./types.js";
import { attackVerdict } from "./verdicts.js";

function checkAim({ budget, reach }: AttackOptions): void {
  if (budget === undefined && reach === undefined) {
    throw new InputError(
      "no-budget",
      "Say how many edges the attacker shakes: `budget: 3` for three, or `reach: unstable` for the fewest that bring the system down.",
    );
  }
  if (budget !== undefined && reach !== undefined) {
    throw new InputError(
      "bad-budget",
      "`reach` finds the budget, so `budget` cannot set it. Give only one.",
    );
  }
}

function attackAnswer(
  start: ModelAnswer,
  model: Model,
  result: Attacked & Targeted,
): StrongestAttack {
  const { method, budget, before, after, certifiedShare, optimal } = result;
  return {
    ...start,
    ...{ stable: after.stable, method, budget },
    attacked: attackedEdges(model, result, result.steps),
    before: standingOf(model, before),
    after: standingOf(model, after),
    relativeError: Math.max(before.relativeError, after.relativeError),
    upperBound: finite(result.upperBound),
    ...{ certifiedShare, optimal },
    verdict: attackVerdict(result),
    interrupted: result.interrupted ?? null,
    details: plainDetails(result.details),
  };
}

function answerOf(start: ModelAnswer, model: Model, result: AttackResult): AttackAnswer {
  if (result.kind === "unstable-drift") return beyondHelp(start, undefined);
  if (result.kind === "unshakable") {
    const { method, before, whole } = result;
    const nothing = {
      steps: [],
      targets: {},
      budget: 0,
      details: {},
      certifiedShare: 0,
      optimal: true,
    };
    const none = {
      ...nothing,
      kind: "attacked",
      method,
      before,
      after: before,
      upperBound: whole.value,
    } as const;
    return {
      ...attackAnswer(start, model, none),
      reach: { target: "unstable" as const, reached: false, atLeast: null },
    };
  }
  const answer = attackAnswer(start, model, result);
  if (!("atLeast" in result)) return answer;
  return {
    ...answer,
    reach: { target: "unstable" as const, reached: true, atLeast: result.atLeast },
  };
}

export async function solveAttack(
  question: Question,
  options: AttackOptions,
): Promise<SolvedAttack> {
  checkAim(options);
  const settings = strategySettings(options);
  const { budget } = options;
  checkNoOutages(question.settings);
  const { built: model, clock } = await setUp(question, options, () => question.model());
  const { targets, parts } = targetsOf(model);
  const search = { ...settings, parts, timeLimit: clock.left() };
  const found =
    budget === undefined
      ? await destabilize(model.objective, search)
      : await attack(model.objective, { ...search, budget });
  if (found.kind === "attacked") question.note(...accuracyNotes(found.before, found.after));
  const result =
    found.kind === "attacked" ? { ...found, ...targeted(model, targets, found.steps) } : found;
  return { model, result, answer: answerOf(modelAnswer(model, question.notes()), model, result) };
}
