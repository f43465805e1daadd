import type { Platform } from "./thread.js";

/** A thread's stack, heap and compiled code reserve a quarter of this. The rest is left for the work. */
const ADDRESS_SPACE_PER_THREAD = 2 ** 30;

/** A worker takes this part of a capped address space at most, since the size of its pool is not known. */
const SMALLEST_POOL = 4;

let addressLimit: number | undefined;
let threadLimit: number | undefined;

/** A number from one of the files in which Linux describes this process. Undefined elsewhere. */
function readProcessFile(name: string, pattern: RegExp): number | undefined {
  try {
    const text = process.getBuiltinModule("node:fs").readFileSync(`/proc/self/${name}`, "utf8");
    const match = pattern.exec(text);
    return match ? Number(match[1]) : undefined;
  } catch {
    return undefined;
  }
}

/** What the whole process may still reserve. */
function unreservedBytes(): number {
  addressLimit ??= readProcessFile("limits", /^Max address space +(\d+)/m) ?? Infinity;
  if (addressLimit === Infinity) return Infinity;
  return addressLimit - 1024 * (readProcessFile("status", /^VmSize:\s+(\d+)/m) ?? 0);
}

function defaultThreads(): number {
  threadLimit ??= Math.max(1, Math.floor(unreservedBytes() / ADDRESS_SPACE_PER_THREAD));
  return Math.min(process.getBuiltinModule("node:os").availableParallelism(), threadLimit);
}

// Built-in modules are fetched on first use, so a small job does not pay for loading them.
export const platform: Platform = {
  canShareMemory: () => true,
  defaultThreads,
  freeAddressSpace() {
    const bytes = unreservedBytes();
    if (bytes === Infinity) return bytes;
    // A worker is one of a pool, whose members reserve their memories at the same moment.
    const { isMainThread } = process.getBuiltinModule("node:worker_threads");
    return isMainThread ? bytes : bytes / Math.max(SMALLEST_POOL, defaultThreads());
  },
  machineMemory: () =>
    Math.min(
      process.getBuiltinModule("node:os").totalmem(),
      process.constrainedMemory() || Infinity,
    ),
  later(milliseconds, action) {
    const timer = setTimeout(action, milliseconds).unref();
    return () => clearTimeout(timer);
  },
  spawnThread(handler) {
    const { Worker } = process.getBuiltinModule("node:worker_threads");
    const script = `
      const { parentPort } = require("node:worker_threads");
      const handle = ${handler};
      parentPort.on("message", (message) => handle(message, (reply) => parentPort.postMessage(reply)));`;
    // By default a worker reserves 512 MiB of address space for compiled code.
    const resourceLimits = { codeRangeSizeMb: 128 };
    const worker = new Worker(script, { eval: true, execArgv: [], resourceLimits });
    let stopped = false;
    worker.unref();
    return {
      post: (message) => worker.postMessage(message),
      listen(onMessage, onFailure) {
        worker.on("message", onMessage).on("error", onFailure);
        worker.on("exit", (code) => {
          if (!stopped) onFailure(new Error(`A worker thread ended early, with code ${code}.`));
        });
        worker.unref();
      },
      hold: (on) => (on ? worker.ref() : worker.unref()),
      stop() {
        stopped = true;
        void worker.terminate();
      },
    };
  },
};
