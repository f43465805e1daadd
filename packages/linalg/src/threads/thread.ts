/** A worker, in Node or in a browser. It never keeps a Node process alive unless `hold` is on. */
export interface Thread {
  post(message: unknown): void;
  /** `onFailure` is called if the worker throws or dies. */
  listen(onMessage: (message: unknown) => void, onFailure: (error: Error) => void): void;
  hold(on: boolean): void;
  stop(): void;
}

/** What differs between Node and browsers. */
export interface Platform {
  /** The number of threads that can usefully share memory: 1 where memory cannot be shared. */
  readonly defaultThreads: () => number;
  /**
   * Starts a worker from the text of a function `(message, reply) => …`, which is called for each
   * message. Text needs no file, so bundlers need no setting.
   */
  readonly spawnThread: (handler: string) => Thread;
  /** Runs `action` after a delay that keeps no process alive. Returns a function that cancels it. */
  readonly later: (milliseconds: number, action: () => void) => () => void;
  readonly canShareMemory: () => boolean;
  /** The bytes of memory that the machine or its container has; infinite where unknown. */
  readonly machineMemory: () => number;
  /** The bytes of address space that this thread may still reserve: infinite unless `ulimit -v` caps it. */
  readonly freeAddressSpace: () => number;
}
