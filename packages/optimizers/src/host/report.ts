import { certificate } from "../bounds/certificate.js";
import type { Optimizer } from "../contract.js";
import type { Selection, Unstabilized } from "../results.js";
import { capacity, costOf, isForced, justBelow } from "../search/budget.js";
import { hasNothingLeftToBuy } from "../search/useless.js";
import type { Run, Session } from "./session.js";
import { stepsOf } from "./steps.js";

async function reportUnstable(
  session: Session,
  budget: number,
): Promise<Pick<Unstabilized, "impossible" | "needed" | "interrupted">> {
  const { costs } = session.scope;
  const { channels, least } = await session.cheapestStable();
  const cost = costOf(costs, channels);
  const impossible = await session.rulesOutStability(budget);
  const below = justBelow(costs, cost);
  const isLeast = least || (impossible && capacity(costs, budget) >= below);
  const { interruption } = session.clock;
  return {
    impossible,
    needed: { budget: cost, protected: channels, least: isLeast },
    ...(interruption && !isLeast && { interrupted: interruption }),
  };
}

/** Solves an answer afresh, works out what each channel buys, and attaches the certificate. */
export async function report(
  session: Session,
  optimizer: Optimizer,
  budget: number,
  answer: Run,
): Promise<Selection | Unstabilized> {
  const { scope, clock } = session;
  const { objective, costs } = scope;
  const method = optimizer.name;
  if (optimizer.anytime) clock.keepAnswer();
  clock.startReport();
  const before = await session.evaluate([]);
  const after = answer.protected.length > 0 ? await session.evaluate(answer.protected) : before;
  if (!after.stable) {
    return { kind: "unstable", method, budget, before, ...(await reportUnstable(session, budget)) };
  }

  const trace = await session.trace(answer);
  const steps = stepsOf(scope, trace, before.excess, after.excess);
  const bound = await session.bound(budget, { channels: answer.protected, excess: after.excess });
  const exhausted = hasNothingLeftToBuy(scope, answer.protected, budget);
  const proof = certificate(
    objective,
    before,
    after,
    bound,
    isForced(costs, answer.protected, budget) || (exhausted && after.excess === 0),
  );
  await scope.pause();
  const interrupted = clock.interruption;
  const isWhole = proof.optimal && trace.rough.length === 0;
  return {
    kind: "selected",
    method,
    budget,
    cost: costOf(costs, answer.protected),
    protected: steps.map((step) => step.channel),
    steps,
    before,
    after,
    floor: objective.floor,
    ...proof,
    details: answer.details,
    ...(exhausted && { exhausted }),
    ...(interrupted && !isWhole && { interrupted }),
  };
}
