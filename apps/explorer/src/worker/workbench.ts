import type { Progress, RunOptions } from "@bilin/lyapunov";
import type { Sent, Reply, Request } from "../messages.js";
import { keysOf, stages, type Keys, type Question, type Stage } from "../question.js";

/** The least time between two reports of progress, in milliseconds. */
const PROGRESS_INTERVAL = 80;

const setUpStages = stages.slice(0, stages.indexOf("setUp") + 1);

/**
 * Gives a stage's result, computing it only if its key has changed. A new result goes to the page as `publish` gives it.
 */
export type Step = <S extends Stage, Value>(
  stage: S,
  compute: (run: RunOptions) => Value | Promise<Value>,
  publish?: (value: Value) => S extends keyof Sent ? Sent[S] : never,
) => Promise<Value>;

/** Keeps the last result of each stage, and stops work that the latest request has no use for. */
export class Workbench {
  private readonly results = new Map<Stage, { key: string; value: unknown; took: number }>();
  private running?: { stage: Stage; keys: Keys; controller: AbortController };
  private latestId = 0;

  constructor(private readonly post: (reply: Reply) => void) {}

  /** The running stage goes on if the new request would come straight to the same work. */
  supersede(request: Request): "kept" | "stopped" {
    this.latestId = request.id;
    if (!this.running) return "stopped";
    const { stage, keys, controller } = this.running;
    const wanted = request.kind === "ask" ? keysOf(request.question) : undefined;
    const soFar = stages.slice(0, stages.indexOf(stage) + 1);
    if (soFar.some((earlier) => wanted?.[earlier] !== keys[earlier])) controller.abort();
    return controller.signal.aborted ? "stopped" : "kept";
  }

  begin(question: Question): Step {
    const id = this.latestId;
    const keys = keysOf(question);
    return async <Value>(
      stage: Stage,
      compute: (run: RunOptions) => Value | Promise<Value>,
      publish?: (value: Value) => unknown,
    ) => {
      const key = keys[stage];
      const last = this.results.get(stage);
      if (last?.key === key) return last.value as Value;

      // Requests that came during synchronous code are read now.
      await new Promise((resolve) => setTimeout(resolve));
      if (id !== this.latestId) throw new Error("A later request took this one's place.");
      const controller = new AbortController();
      const { signal } = controller;
      this.running = { stage, keys, controller };
      const began = performance.now();
      const value = await compute({ signal, progress: this.reporter(stage) });
      // A method may answer an abort with the best that it has, which is not this key's result.
      signal.throwIfAborted();
      this.results.set(stage, { key, value, took: performance.now() - began });
      if (publish) this.post({ kind: "part", stage, keys, value: publish(value) } as Reply);
      return value;
    };
  }

  private reporter(stage: Stage): (progress: Progress) => void {
    const worth = setUpStages.includes(stage)
      ? Infinity
      : setUpStages.reduce((sum, earlier) => sum + (this.results.get(earlier)?.took ?? 0), 0);
    let reported = -Infinity;
    this.post({ kind: "progress", id: this.latestId, stage, worth });
    return (progress) => {
      if (performance.now() - reported < PROGRESS_INTERVAL) return;
      reported = performance.now();
      this.post({ kind: "progress", id: this.latestId, stage, worth, progress });
    };
  }
}
