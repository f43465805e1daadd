import { openSession, type Session, type SolvedProtect, type Standing } from "@bilin/engine";
import { messageOf } from "./errors.js";
import type { Job, Run } from "./job.js";
import type { Methods } from "./plugins.js";
import { asStored, type ChosenEdge, type RunRecord } from "./record.js";

function stateOf({ load, h2Squared, mHz }: Standing): Pick<Standing, "load" | "h2Squared" | "mHz"> {
  return { load, h2Squared, ...(mHz !== undefined && { mHz }) };
}

function recordOf(key: string, { answer, model, result }: SolvedProtect): RunRecord {
  const { drift, coupling, noise, noiseFrom, measure } = model.settings;
  const { nodes, edges } = answer.network;
  const settings = { drift, coupling, noise, noiseFrom, measure, route: answer.route };
  const solved = { key, nodes, edges, model: settings };
  if (!answer.stable || result.kind !== "selected") {
    if (answer.stable || answer.cause !== "noise") return { status: "unstable-drift", ...solved };
    const neededBudget = answer.needed.budget;
    return { status: "unstable", ...solved, before: stateOf(answer.before), neededBudget };
  }
  const chosen = answer.protected.map(({ source, target, channel, node, group }, step) => {
    const { label } = model.channels[result.steps[step].channel];
    return { label, source, target, channel, node, group } satisfies ChosenEdge;
  });
  const { noiseFree, relativeError, lowerBound, certifiedShare, optimal, cost } = answer;
  return {
    status: "selected",
    ...solved,
    before: stateOf(answer.before),
    after: { ...stateOf(answer.after), load: result.after.load, h2Squared: result.after.value },
    ...{ relativeError, noiseFree, lowerBound, certifiedShare, optimal },
    timedOut: answer.interrupted === "time-limit",
    cost,
    protected: chosen,
  };
}

/** Asks the engine for one run after another, in one session for as long as they share a set-up. */
export class Solver {
  private last?: { readonly setUp: string; readonly session: Session };

  constructor(private readonly methods: Methods) {}

  /** Never throws: a failure is a record too. */
  async solve(job: Pick<Job, "setUp" | "input">, run: Run): Promise<RunRecord> {
    const { key, settings, options: option, seed, timeLimit, budget } = run;
    try {
      const method = this.methods.registry.get(run.method);
      const search = { budget, method, option, seed, timeLimit, robustness: false };
      const record = recordOf(
        key,
        await this.sessionFor(job).solveProtect({ ...settings, ...search }),
      );
      return asStored(record);
    } catch (error) {
      return { status: "failed", key, cause: messageOf(error) };
    }
  }

  private sessionFor({ setUp, input }: Pick<Job, "setUp" | "input">): Session {
    if (this.last?.setUp === setUp) return this.last.session;
    this.last?.session.dispose();
    this.last = { setUp, session: openSession(input, { threads: 1, repeatable: true }) };
    return this.last.session;
  }
}
