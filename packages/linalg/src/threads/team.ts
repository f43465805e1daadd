import { spawnThread, type Thread } from "./index.js";

// The board through which threads share a job. Tasks are numbered tickets. A thread takes a ticket
// first and reads the job afterwards: the job cannot be replaced while one of its tickets is out.
const NEXT = 0;
const END = 1;
const DONE = 2;
const FAILED = 3;
const FIRST = 4;
/** How often the memory has grown. */
const GROWTHS = 5;
/** The length of the message in `fault`, which the first worker to fail leaves there. */
const FAULT_LENGTH = 6;
const LONGEST_FAULT = 500;
/** The numbers that describe a job: its kernel, scratch, scratch per thread, count and arguments. */
const JOB_LENGTH = 32;

const helperScript = `({ module, memory, board, job, fault, names, index }) => {
  const kernels = new WebAssembly.Instance(module, { env: { memory } }).exports;
  let growths = -1;
  for (;;) {
    const end = Atomics.load(board, ${END});
    const ticket = Atomics.load(board, ${NEXT});
    if (ticket >= end) {
      // Jobs come in quick runs, and waking from sleep takes longer than many of them.
      let spins = 20000;
      while (spins > 0 && Atomics.load(board, ${END}) === end) spins--;
      Atomics.wait(board, ${END}, end);
    } else if (Atomics.compareExchange(board, ${NEXT}, ticket, ticket + 1) === ticket) {
      try {
        // A worker that starts while the memory grows is not told, and would trap beyond the old
        // size. Growing by nothing makes it read the true size.
        if (growths !== Atomics.load(board, ${GROWTHS})) {
          growths = Atomics.load(board, ${GROWTHS});
          memory.grow(0);
        }
        const task = ticket - Atomics.load(board, ${FIRST});
        kernels[names[job[0]]](task, job[1] + index * job[2], ...job.subarray(4, 4 + job[3]));
      } catch (error) {
        const message = String(error).slice(0, fault.length);
        if (Atomics.compareExchange(board, ${FAULT_LENGTH}, 0, message.length) === 0) {
          for (let i = 0; i < message.length; i++) fault[i] = message.charCodeAt(i);
        }
        Atomics.store(board, ${FAILED}, 1);
      }
      Atomics.add(board, ${DONE}, 1);
      Atomics.notify(board, ${DONE});
    }
  }
}`;

/** Tasks that may run in any order, on any thread. Each gets its number and its thread's scratch. */
export interface Job {
  readonly kernel: string;
  readonly tasks: number;
  readonly scratch: number;
  readonly scratchBytes: number;
  readonly parameters: readonly number[];
}

/** Worker threads that run kernels over one memory. The calling thread works too. */
export class Team {
  private readonly board = new Int32Array(new SharedArrayBuffer(8 * 4));
  private readonly job = new Float64Array(new SharedArrayBuffer(JOB_LENGTH * 8));
  private readonly fault = new Uint16Array(new SharedArrayBuffer(LONGEST_FAULT * 2));
  private readonly names: string[];
  private cause?: Error;
  readonly helpers: Thread[];

  /** A task lasts seconds at most, so `patience` seconds without one ending means a dead worker. */
  constructor(
    module: WebAssembly.Module,
    memory: WebAssembly.Memory,
    threads: number,
    private readonly patience = 120,
  ) {
    const { board, job, fault } = this;
    const names = WebAssembly.Module.exports(module).map(({ name }) => name);
    this.names = names;
    this.helpers = Array.from({ length: threads - 1 }, (_, i) => {
      const thread = spawnThread(helperScript);
      thread.listen(
        () => undefined,
        (error) => this.fail(error),
      );
      thread.post({ module, memory, board, job, fault, names, index: i + 1 });
      return thread;
    });
  }

  /** The helpers and the calling thread. */
  get size(): number {
    return this.helpers.length + 1;
  }

  /** Whether no job is under way and no worker has failed. */
  get isReady(): boolean {
    const { board } = this;
    return !Atomics.load(board, FAILED) && Atomics.load(board, DONE) === board[END];
  }

  /** Whether a job has paused, so that no other may be shared. */
  get isBusy(): boolean {
    return !this.isReady && !Atomics.load(this.board, FAILED);
  }

  /** Call this after growing the memory. */
  noteGrowth(): void {
    Atomics.add(this.board, GROWTHS, 1);
  }

  /** Runs a job, pausing after each task that `runHere` did to report how many are finished. */
  *share(job: Job, runHere: (task: number) => void): Generator<number> {
    const { board } = this;
    const { kernel, scratch, scratchBytes, parameters } = job;
    const first = board[END];
    const end = first + job.tasks;
    this.job.set([this.names.indexOf(kernel), scratch, scratchBytes, parameters.length]);
    this.job.set(parameters, 4);
    Atomics.store(board, FIRST, first);
    Atomics.store(board, END, end);
    Atomics.notify(board, END);
    try {
      for (;;) {
        const ticket = Atomics.load(board, NEXT);
        if (ticket >= end) break;
        if (Atomics.compareExchange(board, NEXT, ticket, ticket + 1) !== ticket) continue;
        try {
          runHere(ticket - first);
        } finally {
          Atomics.add(board, DONE, 1);
        }
        yield Atomics.load(board, DONE) - first;
      }
    } finally {
      // A cancelled job gives up its remaining tickets, but its memory is in use until all are back.
      Atomics.add(board, DONE, end - Atomics.exchange(board, NEXT, end));
      this.waitFor(end);
    }
  }

  private waitFor(end: number): void {
    const { board } = this;
    // Slices are counted, not timed, so that a suspended laptop does not look like a dead worker.
    let slices = 0;
    for (let spins = 0; !Atomics.load(board, FAILED); spins++) {
      const done = Atomics.load(board, DONE);
      if (done >= end) break;
      if (spins > 20_000) slices = sleep(board, done) ? 0 : slices + 1;
      if (slices > this.patience * 10) this.fail(new Error(`No task ended in ${this.patience} s.`));
    }
    if (!Atomics.load(board, FAILED)) return;
    const message = String.fromCharCode(...this.fault.slice(0, Atomics.load(board, FAULT_LENGTH)));
    const cause = this.cause ?? new Error(message);
    throw new Error(
      `A worker thread died, so there is no result. Try again with one thread. Cause: ${cause.message}`,
      { cause },
    );
  }

  stop(): void {
    this.fail(new Error("The threads were stopped."));
    for (const helper of this.helpers) helper.stop();
  }

  private fail(cause: Error): void {
    if (Atomics.exchange(this.board, FAILED, 1) === 0) this.cause = cause;
  }
}

/** Waits a tenth of a second at most for a task to end, and says whether one did. */
function sleep(board: Int32Array, done: number): boolean {
  if (!("document" in globalThis)) return Atomics.wait(board, DONE, done, 100) !== "timed-out";
  // A page's own thread may not block.
  const until = performance.now() + 100;
  while (performance.now() < until) if (Atomics.load(board, DONE) !== done) return true;
  return false;
}
