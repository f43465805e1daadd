import { InputError } from "@bilin/lyapunov";
import type { Model } from "@bilin/model";
import { protect } from "@bilin/optimizers";
import { defend, type Reply } from "@bilin/optimizers/internal";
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
import { gamePick } from "./market.js";
import { setUp, strategySettings } from "./search.js";
import { attackedEdges, checkNoOutages, targeted, targetsOf } from "./targets.js";
import type {
  DefenceAnswer,
  DefenceOptions,
  DefenceResult,
  SolvedDefence,
  StandingUnderAttack,
} from "./types.js";
import { defenceVerdict } from "./verdicts.js";

/** The share of a time limit that the plain choice may take. */
const TIME_FOR_PLAIN = 0.25;

function answerOf(start: ModelAnswer, model: Model, result: DefenceResult): DefenceAnswer {
  if (result.kind === "unstable-drift") return beyondHelp(start, undefined);
  const { method, budget, attacker, cost, before, after, rival, plain, needed } = result;
  const under = ({ evaluation, upperBound, steps }: Reply): StandingUnderAttack => ({
    ...standingOf(model, evaluation),
    upperBound: finite(upperBound),
    attacked: attackedEdges(model, result, steps),
  });
  const plainPicks = plain?.map((channel) => gamePick(model, model.channels[channel])) ?? [];
  return {
    ...start,
    ...{ stable: after.evaluation.stable, method, budget, attacker, cost },
    protected: result.steps.map(({ channel, value }) => ({
      ...gamePick(model, model.channels[channel]),
      h2Squared: finite(value),
    })),
    attacked: attackedEdges(model, result, after.steps),
    before: under(before),
    after: under(after),
    noiseFree: model.noiseFree,
    relativeError: Math.max(before.evaluation.relativeError, after.evaluation.relativeError),
    lowerBound: finite(result.lowerBound),
    certifiedShare: result.certifiedShare,
    optimal: result.optimal,
    plain: rival ? { protected: plainPicks, ...under(rival) } : null,
    ...(needed !== undefined && { needed: { budget: needed } }),
    verdict: defenceVerdict(result),
    interrupted: result.interrupted ?? null,
    details: plainDetails(result.details),
  };
}

/** What `protect` chooses against noise on every edge. Undefined if it finds no stable choice, or is aborted. */
async function plainChoice(
  { objective }: Model,
  budget: number,
  { seed, threads, signal, progress }: DefenceOptions,
  secondsLeft: number | undefined,
): Promise<readonly number[] | undefined> {
  const timeLimit = secondsLeft && TIME_FOR_PLAIN * secondsLeft;
  try {
    const result = await protect(objective, { budget, seed, threads, signal, progress, timeLimit });
    return result.kind === "selected" && !signal?.aborted ? result.protected : undefined;
  } catch (error) {
    // The defence can do without it.
    if (signal?.aborted) return undefined;
    throw error;
  }
}

export async function solveDefence(
  question: Question,
  options: DefenceOptions,
): Promise<SolvedDefence> {
  const { budget, attacker } = options;
  if (budget === undefined || attacker === undefined) {
    throw new InputError(
      "no-budget",
      "A defence needs both sizes: `budget: 5` to protect five edges, and `attacker: 3` against an attack on three.",
    );
  }
  const settings = strategySettings(options);
  checkNoOutages(question.settings);
  const { built: model, clock } = await setUp(question, options, () => question.model());
  const { targets, parts } = targetsOf(model);
  const plain = await plainChoice(model, budget, options, clock.left());
  const search = { ...settings, budget, attacker, parts, rival: plain, timeLimit: clock.left() };
  const found = await defend(model.objective, search);
  let result: DefenceResult = { kind: "unstable-drift" };
  if (found.kind === "defended") {
    const { before, after, rival } = found;
    const steps = [...before.steps, ...after.steps, ...(rival?.steps ?? [])];
    question.note(...accuracyNotes(before.evaluation, after.evaluation));
    result = { ...found, ...targeted(model, targets, steps), plain };
  }
  return { model, result, answer: answerOf(modelAnswer(model, question.notes()), model, result) };
}
