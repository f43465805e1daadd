import { platform } from "#platform";

export type { Thread } from "./thread.js";
export const {
  canShareMemory,
  defaultThreads,
  freeAddressSpace,
  later,
  machineMemory,
  spawnThread,
} = platform;
