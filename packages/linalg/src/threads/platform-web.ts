import type { Platform } from "./thread.js";

function canShareMemory(): boolean {
  return globalThis.crossOriginIsolated === true;
}

export const platform: Platform = {
  canShareMemory,
  machineMemory: () => Infinity,
  freeAddressSpace: () => Infinity,
  defaultThreads: () => (canShareMemory() ? navigator.hardwareConcurrency : 1),
  later(milliseconds, action) {
    const timer = setTimeout(action, milliseconds);
    return () => clearTimeout(timer);
  },
  spawnThread(handler) {
    const script = `
      const handle = ${handler};
      onmessage = (event) => handle(event.data, (reply) => postMessage(reply));`;
    const url = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    const worker = new Worker(url);
    return {
      post: (message) => worker.postMessage(message),
      listen(onMessage, onFailure) {
        worker.onmessage = (event) => onMessage(event.data);
        worker.onerror = (event) => onFailure(new Error(`A worker failed: ${event.message}`));
      },
      hold: () => undefined,
      stop() {
        worker.terminate();
        URL.revokeObjectURL(url);
      },
    };
  },
};
