// A plugin is written against `Objective`, which has more members than a set function must have.
import { InputError, type Objective } from "@bilin/lyapunov";
import type { SetFunction } from "@bilin/lyapunov/internal";
import type { Context, Problem } from "../contract.js";
import type { SearchContext, SearchProblem } from "../search/scope.js";
import { joined } from "../windows/sum-state.js";
import { WindowSum } from "../windows/sum.js";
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

/** What the windows of an `Objective` still know of it. Stand-ins have no part in the system. */
function membersOfWindows(sum: WindowSum): Partial<Objective> {
  if (!sum.windows.every((window) => "system" in window)) return {};
  const windows = sum.windows as unknown as readonly Objective[];
  const [{ system, method }] = windows;
  return {
    system: { ...system, channels: windows.flatMap((window) => window.system.channels) },
    method,
    variances: () => windows[0].variances(),
    channelPowers(channels = []): Float64Array | undefined {
      const powers = sum.layout.split([...channels]).map((own, i) => windows[i].channelPowers(own));
      return powers.every((each) => each !== undefined) ? joined(powers) : undefined;
    },
    rescale(): never {
      const cause = "A window holds for one noise scale only, so it cannot be rescaled.";
      const remedy = "An optimizer that needs to must declare that it runs on the whole network.";
      throw new InputError("bad-window", `${cause} ${remedy}`);
    },
  };
}

/** The function as an `Objective`. Reading a member that it lacks, and that has no plain default, throws. */
function asObjective(objective: SetFunction): Objective {
  const defaults: Record<string | symbol, unknown> = {
    convexLoad: objective.promises.convexLoad,
    symmetries: () => [],
    dispose: () => undefined,
    [Symbol.dispose]: () => undefined,
    ...(objective instanceof WindowSum && membersOfWindows(objective)),
  };
  const completed = new Proxy(objective, {
    get(target, member): unknown {
      const own: unknown = Reflect.get(target, member);
      if (own !== undefined) return typeof own === "function" ? own.bind(target) : own;
      if (member in defaults || !SYSTEM_MEMBERS.includes(String(member))) return defaults[member];
      throw new MissingMember(String(member));
    },
  });
  const isWhole = SYSTEM_MEMBERS.every((member) => member in objective);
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
