import type { ModelOptions, Session } from "@bilin/engine";
import type { RunOptions } from "@bilin/lyapunov";
import { describeInput, type Model } from "@bilin/model";
import type { SweepResult } from "@bilin/optimizers";
import { layoutNetwork } from "@bilin/report";
import { curveBudgets, isCurveSlow } from "../budgets.js";
import type { Sent, Shape } from "../messages.js";
import { comparedMethods, type Question, type Source } from "../question.js";
import { scoreEdges } from "./scores.js";
import { sessionOn } from "./sessions.js";
import type { Step } from "./workbench.js";

const whole = <Value>(value: Value): Value => value;

async function shapeOf(source: Source, options: ModelOptions): Promise<Shape> {
  const { session, read } = await sessionOn(source);
  const { input, settings } = await session.read(options);
  const description = describeInput(input, settings);
  const positions = description.network && layoutNetwork(description.network);
  const unread = source.files.map(({ name }) => name).filter((name) => !read.has(name));
  return { ...description, format: input.file.format, unread, positions };
}

/** What the page shows of a model. It has the network already, and no use for the matrices. */
function plainData(model: Model): Sent["model"]["named"] {
  const bulky = ["network", "system", "objective", "covers", "endpoints", "otherEdges"];
  const kept = Object.entries(model).filter(
    ([name, value]) => typeof value !== "function" && !bulky.includes(name),
  );
  return {
    ...Object.fromEntries(kept),
    system: { time: model.system.time },
  } as Sent["model"]["named"];
}

async function modelOf(session: Session, options: ModelOptions): Promise<Sent["model"]> {
  const model = await session.model(options);
  const hasOwnPicks = options.protect !== undefined;
  const bare = hasOwnPicks ? await session.model({ ...options, protect: undefined }) : model;
  return {
    named: plainData(model),
    bareLoad: bare.load(),
    bare: hasOwnPicks ? bare.objective.evaluate() : undefined,
  };
}

/** An attack, a defence against one, or a hedge. */
async function play(
  session: Session,
  question: Question,
  options: ModelOptions,
): Promise<Sent["selection"]> {
  const { aim, budget, method, attacker = 1, scenarios } = question;
  const search = { ...options, method, timeLimit: question.options.timeLimit };
  if (aim === "scenarios") {
    const { model, result, answer } = await session.solveHedge({ ...search, budget, scenarios });
    const firstScenario = scenarios ? { ...plainData(model), network: model.network } : undefined;
    return {
      decision: { kind: "hedge", result },
      firstScenario,
      notes: answer.notes,
      route: answer.route,
    };
  }
  if (budget === 0) {
    const { result, answer } = await session.solveAttack({ ...search, budget: attacker });
    return { decision: { kind: "attack", result }, notes: answer.notes, route: answer.route };
  }
  const { result, answer } = await session.solveDefence({ ...search, budget, attacker });
  return { decision: { kind: "defence", result }, notes: answer.notes, route: answer.route };
}

/** Asks the engine, stage by stage. Each result reaches the page as soon as it is known. */
export async function answer(question: Question, step: Step): Promise<void> {
  const { budget, method } = question;
  const { timeLimit, robustness, ...options } = question.options;
  const { session } = await sessionOn(question.source);
  await step("shape", (run) => shapeOf(question.source, { ...options, ...run }), whole);
  // A stage of its own, so that a slider which moves meanwhile does not stop it.
  await step("setUp", async (run) => {
    await session.model({ ...options, ...run });
  });
  const { named } = await step("model", (run) => modelOf(session, { ...options, ...run }), whole);

  const score = (): Promise<unknown> =>
    step("scores", (run) => scoreEdges(session, { ...options, ...run }), whole);
  if (question.aim) {
    await step("selection", (run) => play(session, question, { ...options, ...run }), whole);
    await score();
    return;
  }

  const search = { ...options, timeLimit, budget, method };
  const solved = await step(
    "selection",
    (run) => session.solveProtect({ ...search, ...run, robustness: false }),
    ({ result, answer: { notes, route } }) => ({
      decision: { kind: "protect", result },
      notes,
      route,
    }),
  );
  await score();
  await step(
    "defence",
    async (run) =>
      robustness === false ? {} : session.defend(solved, { ...search, ...run, robustness }),
    whole,
  );

  if (isCurveSlow(named.summary) && !question.wantsCurve) return;
  const rivalry = { ...options, timeLimit, methods: comparedMethods(question) };
  for (const [stage, budgets] of [
    ["comparison", [budget]],
    ["curve", curveBudgets(named.costs, question.span)],
  ] as const) {
    const sweep = async (run: RunOptions): Promise<SweepResult> =>
      (await session.solveSweep({ ...rivalry, ...run, budgets })).result;
    await step(stage, sweep, whole);
  }
}
