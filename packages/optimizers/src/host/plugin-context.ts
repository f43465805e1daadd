// A plugin is written against `Objective`, which has more members than a set function must have.
import { InputError, type Objective } from "@bilin/lyapunov";
import type { SetFunction } from "@bilin/lyapunov/internal";
import type { Context, Problem } from "../contract.js";
import type { SearchContext, SearchProblem } from "../search/scope.js";
import { faultyOptimizer } from "./shape.js";

/** The members of `Objective` that only a system under white noise has. */
const SYSTEM_MEMBERS = ["system", "method", "variances", "channelPowers", "rescale", "relaxed"];

/** A plugin asked for a member that this objective lacks. */
export class MissingMember extends InputError {
  constructor(readonly member: string) {
    super("missing-member", `This objective has no \`${member}\`.`);
  }

  blame(optimizer: string): InputError {
    const cause = `uses \`objective.${this.member}\`, which the objective of this question does not have.`;
    const remedy = "Use another method, or let the plugin keep to values, gains and harms.";
    return faultyOptimizer(optimizer, `${cause} ${remedy}`, this);
  }
}

/** The function as an `Objective`. Reading a member that it lacks, and that has no plain default, throws. */
function asObjective(objective: SetFunction): Objective {
  const defaults: Record<string | symbol, unknown> = {
    convexLoad: objective.promises.convexLoad,
    symmetries: () => [],
    dispose: () => undefined,
    [Symbol.dispose]: () => undefined,
  };
  const completed = new Proxy(objective, {
    get(target, member): unknown {
      const own: unknown = Reflect.get(target, member);
      if (own === undefined && SYSTEM_MEMBERS.includes(String(member))) {
        throw new MissingMember(String(member));
      }
      return typeof own === "function" ? own.bind(target) : (own ?? defaults[member]);
    },
  });
  const isWhole = SYSTEM_MEMBERS.every((member) => Reflect.get(objective, member) !== undefined);
  return (isWhole ? objective : completed) as unknown as Objective;
}

/** For each of a plugin's `compute` functions, the one that the host's `reuse` knows it by. */
const adapters = new WeakMap<object, (problem: SearchProblem) => unknown>();

export function pluginContext(context: SearchContext<Context["options"]>): Context {
  const objective = asObjective(context.objective);
  function reuse<Result>(compute: (problem: Problem) => Result): Result {
    const adapter =
      adapters.get(compute) ??
      ((problem: SearchProblem) =>
        compute({ ...problem, objective: asObjective(problem.objective) }));
    adapters.set(compute, adapter);
    return context.reuse(adapter) as Result;
  }
  return { ...context, objective, reuse };
}
