import type { Platform } from "./thread.js";

// Built-in modules are fetched on first use, so a small job does not pay for loading them.
export const platform: Platform = {
  canShareMemory: () => true,
  defaultThreads: () => process.getBuiltinModule("node:os").availableParallelism(),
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
    const worker = new Worker(script, { eval: true, execArgv: [] });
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
