import { Arena } from "./arena.js";
import { InputError } from "./errors.js";
import type { Address, Kernels, TaskParameters } from "./generated/signatures.js";
import { largestMemory } from "./memory.js";
import { canShareMemory, defaultThreads } from "./threads/index.js";
import type { Team } from "./threads/team.js";

/** Less work than this, in multiply-adds, takes less time than handing it to another thread. */
const WORTH_SHARING = 400_000;
/** A job of this size repays starting the threads. */
const WORTH_STARTING = 30_000_000;

export interface Tasks {
  readonly tasks: number;
  /** Multiply-adds in all. Small jobs stay on the calling thread. */
  readonly work: number;
  /** How many numbers of scratch a task needs. */
  readonly scratch?: number;
}

/**
 * A WebAssembly memory, the kernels that work in it, and their threads. Arrays from `allocate` are
 * ordinary typed arrays whose `byteOffset` is the kernels' pointer. The memory is of the shared kind
 * even with one thread, because only that kind grows without detaching its arrays.
 */
export class Workspace {
  /** The most bytes that a workspace holds: 4 GiB, or less where memory or address space is short. */
  static get capacity(): number {
    return largestMemory();
  }

  readonly threads: number;
  private readonly temporary: number[] = [];
  /** Marks what this workspace holds in its arena. */
  private readonly owner = Symbol();
  private owned?: Arena;

  /** `threads` is the most to use. Default: one per core. Results never depend on it. */
  constructor(threads: number | undefined = undefined) {
    if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1)) {
      throw new InputError("bad-threads", `threads is ${threads}. Give a whole number from 1.`);
    }
    this.threads =
      threads === 1 || !canShareMemory() ? 1 : Math.min(threads ?? 8, defaultThreads());
    this.owned = Arena.take(this.threads);
  }

  get kernels(): Kernels {
    return this.arena.kernels;
  }

  /** Bytes that the memory has grown to. */
  get size(): number {
    return this.arena.untouched;
  }

  get isDisposed(): boolean {
    return this.owned === undefined;
  }

  /**
   * Gives up the memory and the threads. Every block and array from this workspace is then invalid,
   * and further work in it throws. Calling it again does nothing.
   */
  dispose(): void {
    this.owned?.giveBack(this.owner);
    this.owned = undefined;
  }

  /** Whether an array lies in this workspace, as those that kernels are given must. */
  holds(array: ArrayBufferView): boolean {
    return this.arena.holds(array);
  }

  /** An array's address for the kernels. Throws `InputError` if it lies outside this workspace. */
  pointerTo(array: ArrayBufferView): number {
    if (this.holds(array)) return array.byteOffset;
    throw new InputError(
      "foreign-array",
      "An array or block lies outside the workspace of this call. Copy it in first.",
    );
  }

  /** `pointerTo` for an array. A number is taken as it is. */
  addressOf(value: Address): number {
    return typeof value === "number" ? value : this.pointerTo(value);
  }

  /** Whether `count` more numbers would fit in one piece. */
  hasRoom(count: number): boolean {
    return this.arena.hasRoom(count * 8);
  }

  /** Zeros that last until the innermost `scoped` call returns, or for good outside any. */
  allocate(count: number): Float64Array {
    const array = this.keep(count);
    this.temporary.push(array.byteOffset);
    return array;
  }

  /** Like `allocate`, holding a copy of `values`. */
  floats(values: ArrayLike<number>): Float64Array {
    const array = this.allocate(values.length);
    array.set(values);
    return array;
  }

  /** Like `floats`, for 32-bit integers. */
  ints(values: ArrayLike<number>): Int32Array {
    const { buffer, byteOffset } = this.allocate(Math.ceil(values.length / 2));
    const array = new Int32Array(buffer, byteOffset, values.length);
    array.set(values);
    return array;
  }

  /** Zeros that last until `free` is called on them. */
  keep(count: number): Float64Array {
    const { untouched } = this.arena;
    const start = this.arena.reserve(count * 8, this.owner);
    const array = new Float64Array(this.arena.buffer, start, count);
    if (start < untouched) this.clear(array.subarray(0, (untouched - start) / 8));
    return array;
  }

  /** Fills an array of this workspace with zeros. JavaScript's own `fill` is slow on shared memory. */
  clear(array: Float64Array): void {
    this.kernels.clear(this.pointerTo(array), array.length);
  }

  free(array: Float64Array): void {
    this.owned?.release(this.pointerTo(array));
  }

  /**
   * Runs `body`, then frees what it took with `allocate`, `floats` and `ints`. Other work may allocate
   * while an async body waits, so what that takes is kept for good.
   */
  scoped<Result>(body: () => Result): Result {
    const mark = this.temporary.length;
    try {
      const result = body();
      if (isThenable(result)) this.temporary.length = mark;
      return result;
    } finally {
      this.unwind(mark);
    }
  }

  /** `scoped` for work that pauses. */
  *scopedSteps<Step, Result>(body: Generator<Step, Result>): Generator<Step, Result> {
    const mark = this.temporary.length;
    try {
      return yield* body;
    } finally {
      this.unwind(mark);
    }
  }

  /** Starts the threads now if `work` multiply-adds lie ahead, so that they are ready in time. */
  expect(work: number): void {
    if (this.threads > 1 && work >= WORTH_STARTING) this.arena.startTeam(this.threads);
  }

  /** Runs every task of a kernel, pausing now and then to yield how many are finished. */
  *steps<Name extends keyof TaskParameters>(
    kernel: Name,
    job: Tasks,
    given: TaskParameters[Name],
  ): Generator<number> {
    const { tasks, work } = job;
    const parameters = (given as readonly Address[]).map((value) => this.addressOf(value));
    const runTask: (...parameters: number[]) => void = this.kernels[kernel];
    if (tasks > 1) this.expect(work);
    const scratchBytes = Math.ceil((job.scratch ?? 0) / 8) * 64;
    const team = tasks > 1 && work >= WORTH_SHARING ? this.freeTeam(scratchBytes) : undefined;
    const scratch = this.arena.reserve(scratchBytes * (team?.size ?? 1), this.owner);
    const runHere = (task: number): void => runTask(task, scratch, ...parameters);
    try {
      if (team) yield* team.share({ kernel, tasks, scratch, scratchBytes, parameters }, runHere);
      for (let task = 0; !team && task < tasks; task++) {
        runHere(task);
        yield task + 1;
      }
    } finally {
      this.owned?.release(scratch);
    }
  }

  /** `steps` without the pauses. */
  run<Name extends keyof TaskParameters>(
    kernel: Name,
    job: Tasks,
    parameters: TaskParameters[Name],
  ): void {
    finish(this.steps(kernel, job, parameters));
  }

  private get arena(): Arena {
    if (this.owned) return this.owned;
    throw new InputError(
      "disposed",
      "This was used after it had been disposed of. Make a new one.",
    );
  }

  /** The threads, if they can take a job now and there is room for the scratch of each. */
  private freeTeam(scratchBytes: number): Team | undefined {
    const { team } = this.arena;
    if (this.threads === 1 || !team || team.isBusy) return undefined;
    return this.arena.hasRoom(scratchBytes * team.size) ? team : undefined;
  }

  private unwind(mark: number): void {
    for (const start of this.temporary.splice(mark)) this.owned?.release(start);
  }
}

/** Runs work that pauses to its end. */
export function finish<Result>(steps: Generator<unknown, Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === "object" && typeof (value as { then?: unknown })?.then === "function";
}

/** A memory never shrinks, so `withWorkspace` keeps none of more bytes than this. */
const LARGEST_KEPT = 2 ** 26;

let spare: Workspace | undefined;
let depth = 0;

/**
 * Lends a one-thread workspace for the length of `body`, which may be async. Copy results out before
 * returning.
 */
export function withWorkspace<Result>(body: (workspace: Workspace) => Result): Result {
  if (!spare || spare.isDisposed) spare = new Workspace(1);
  const workspace = spare;
  depth++;
  try {
    const result = workspace.scoped(() => body(workspace));
    // An async body is still at work, so no later call may share its workspace.
    if (isThenable(result)) spare = undefined;
    return result;
  } finally {
    depth--;
    const isFree = depth === 0 && spare === workspace && !workspace.isDisposed;
    if (isFree && workspace.size > LARGEST_KEPT) workspace.dispose();
  }
}
