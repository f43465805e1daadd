import type { Reply, Request } from "./messages.js";
import { keysOf, type Question } from "./question.js";

/** How long a worker with nothing worth keeping may ignore a request, in milliseconds. */
const GRACE = 300;

/** The page's end of the worker. Only the latest question is reported on. */
export class Solver {
  private worker?: Worker;
  private latest: Request = { kind: "cancel", id: 0 };
  private busy = false;
  private watchdog?: ReturnType<typeof setTimeout>;
  /** The key of the set-up that the worker holds or is building, and what it is worth. */
  private setUp = { key: "", worth: 0 };

  constructor(private readonly listener: (reply: Reply) => void) {}

  ask(question: Question): void {
    const key = keysOf(question).setUp;
    const isKept = key === this.setUp.key;
    if (!isKept) this.setUp = { key, worth: Infinity };
    // Waiting longer than it takes to build the set-up again cannot pay.
    const patience = isKept ? GRACE + this.setUp.worth : GRACE;
    this.send({ kind: "ask", id: this.latest.id + 1, question }, patience);
  }

  cancel(): void {
    if (this.busy) this.send({ kind: "cancel", id: this.latest.id + 1 }, GRACE);
  }

  /** Synchronous code reads no messages, so a worker that stays silent is replaced. */
  private send(request: Request, patience: number): void {
    this.latest = request;
    clearTimeout(this.watchdog);
    if (this.busy && patience < Infinity) {
      this.watchdog = setTimeout(() => this.replace(), patience);
    }
    this.busy = true;
    this.worker ??= this.spawn();
    this.worker.postMessage(request);
  }

  private replace(): void {
    this.discard();
    if (this.latest.kind === "ask") this.ask(this.latest.question);
  }

  private discard(): void {
    clearTimeout(this.watchdog);
    this.worker?.terminate();
    this.worker = undefined;
    this.busy = false;
    this.setUp.key = "";
  }

  private spawn(): Worker {
    const worker = new Worker(new URL("./worker/main.ts", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.receive(data);
    worker.onerror = ({ message = "its script did not load" }) => {
      this.discard();
      const fault = `The worker stopped: ${message}.`;
      this.listener({ kind: "failed", id: this.latest.id, message: fault, isInput: false });
    };
    return worker;
  }

  private receive(reply: Reply): void {
    if (reply.kind === "part") return this.listener(reply);
    if (reply.id !== this.latest.id) return;
    // Work that is winding down still reports, and by then under the id of its cancellation.
    if (reply.kind === "progress" && this.latest.kind === "cancel") return;
    if (reply.kind === "heard") {
      clearTimeout(this.watchdog);
      this.busy = this.latest.kind === "ask";
    } else if (reply.kind === "progress") this.setUp.worth = reply.worth;
    else this.busy = false;
    // After a fault that is not the input's, the worker's memory cannot be trusted.
    if (reply.kind === "failed" && !reply.isInput) this.discard();
    this.listener(reply);
  }
}
