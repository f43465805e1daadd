import { InputError } from "@bilin/lyapunov";
import type { Model } from "@bilin/model";
import { counted } from "@bilin/model/text";
import {
  protect,
  reach,
  type ProtectResult,
  type Reached,
  type Selection,
  type Unreachable,
} from "@bilin/optimizers";
import { gainNotes } from "./accuracy.js";
import { beyondHelp, modelAnswer } from "./answers/common.js";
import { protectionOf, shortfallOf, type ProtectAnswer } from "./answers/protect.js";
import { defend } from "./defence/defend.js";
import type { Defence } from "./defence/types.js";
import { descriptionsOf, idlePluginNotes, optimizerOf, searchSettings } from "./methods.js";
import type { ProtectOptions } from "./options/index.js";
import { standingNotes } from "./outages/notes.js";
import type { Question, Solved } from "./question.js";
import { TimeLimit } from "./time-limit.js";

export interface SolvedProtect extends Solved<ProtectAnswer, ProtectResult | Reached> {
  readonly defence: Defence;
}

function checkAim({ budget, reach: target }: ProtectOptions): void {
  if (budget === undefined && target === undefined) {
    throw new InputError(
      "no-budget",
      "Say how much to protect: `budget: 5` for five edges, or `reach` with an H2 norm or stable.",
    );
  }
  if (budget !== undefined && target !== undefined) {
    throw new InputError(
      "bad-budget",
      "`reach` finds the budget, so `budget` cannot set it. Give only one.",
    );
  }
}

function outOfReach({ target, floor }: Unreachable): InputError {
  // The least norm is shown with enough digits to tell it from the target.
  const least = Math.sqrt(floor);
  const digits = Math.min(15, 4 + Math.max(0, Math.ceil(Math.log10(least / (least - target)))));
  return new InputError(
    "unreachable",
    `\`reach: ${target}\` is out of reach: with everything protected, the H2 norm is still ` +
      `${Number(least.toPrecision(digits))}. Ask for more than that.`,
  );
}

/** Says why budget is left, where the reason is that nothing more would gain. */
function unspentNotes({ exhausted, before, protected: picks }: Selection): string[] {
  if (!exhausted) return [];
  if (before.value === 0) {
    return [
      "Nothing is bought, since no disturbance reaches what is observed. Check `disturb`, " +
        "`observe` and the direction of the edges.",
    ];
  }
  const [spent, further] =
    picks.length > 0
      ? ["Part of the budget is left", "nothing else"]
      : ["Nothing is bought", "nothing"];
  return [
    `${spent}, since ${further} that it could pay for lowers the damage on the way from a ` +
      "disturbance to what is observed.",
  ];
}

/** A price of 0 is often a blank in disguise, as is a transformer's length. */
function freeNotes({ costs }: Model, { protected: picks }: Selection): string[] {
  const free = picks.filter((pick) => costs[pick] === 0).length;
  if (free === 0) return [];
  return [
    `The choice has ${counted(free, "purchase")} at a cost of 0. If that is no real price, give one, or narrow \`candidates\`.`,
  ];
}

/** Checks the options, so that a mistake costs no waiting, and gives the work that answers them. */
export function planProtect(
  options: ProtectOptions,
): (question: Question) => Promise<SolvedProtect> {
  checkAim(options);
  const settings = searchSettings(options);
  const search = { ...settings, method: optimizerOf(settings.registry, options.method ?? "auto") };
  const { budget = 0, reach: target } = options;
  return async (question) => {
    if (options.method === undefined) question.note(...idlePluginNotes(options, "method"));
    const clock = new TimeLimit(options.timeLimit);
    const model = await question.model();
    if (question.isRepeatable) clock.restart();
    else question.note(...clock.setUpNotes());
    if (target === "stable" && model.settings.noiseFrom === "assumed") {
      question.note(
        "`reach: stable` says little at an assumed noise level. Give `noise` or `load`.",
      );
    }
    const run = { ...search, ...descriptionsOf(model), timeLimit: clock.left() };
    const result =
      target === undefined
        ? await protect(model.objective, { ...run, budget })
        : await reach(model.objective, { ...run, target });
    if (result.kind === "unreachable") throw outOfReach(result);
    if (result.kind === "selected") {
      const { before, after } = result;
      question.note(
        ...standingNotes(model, before, after),
        ...(model.outages ? [] : gainNotes(before, before.excess - after.excess)),
        ...unspentNotes(result),
        ...freeNotes(model, result),
      );
      const defence = await defend(question, model, result, options, clock);
      const answer = protectionOf(modelAnswer(model, question.notes()), model, result, defence);
      return { model, result, defence, answer };
    }
    if (result.kind === "unstable") question.note(...standingNotes(model, result.before));
    const start = modelAnswer(model, question.notes());
    const answer =
      result.kind === "unstable"
        ? shortfallOf(start, model, result)
        : { ...beyondHelp(start, result.remainingLoad), needed: null };
    return { model, result, defence: {}, answer };
  };
}
