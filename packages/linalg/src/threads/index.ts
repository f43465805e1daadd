import { platform } from "#platform";

export type { Thread } from "./thread.js";
export const { canShareMemory, freeAddressSpace, later, machineMemory } = platform;

/** The number of threads that can usefully share memory: 1 where memory cannot be shared. */
export const defaultThreads = platform.defaultThreads;

/** Starts a worker from the text of a function `(message, reply) => …`, which is called for each message. */
export const spawnThread = platform.spawnThread;
