// How much memory bilin may take. V8 reserves 10 GiB of address space for every WebAssembly memory,
// however small, or just its maximum if Node was started with --disable-wasm-trap-handler. That only
// matters where `ulimit -v` caps the address space, as it does on many clusters.
import { InputError } from "./errors.js";
import { freeAddressSpace, machineMemory } from "./threads/index.js";

export const PAGE = 65_536;
/** The first page belongs to the module, and the last would overflow its 32-bit pointers. */
const MOST_BYTES = 65_534 * PAGE;
/** With this much address space free, one more memory still leaves ample room for JavaScript's heap. */
const AMPLE_ADDRESS_SPACE = 2 ** 34;
/** The share of a capped address space that goes to WebAssembly. */
const SHARE_OF_CAP = 0.6;

let usable: number | undefined;

export function hasAmpleAddressSpace(): boolean {
  return freeAddressSpace() >= AMPLE_ADDRESS_SPACE;
}

/** The bytes that all workspaces together may hold. A browser does not tell, and gets one full memory. */
export function usableMemory(): number {
  if (usable === undefined) {
    const free = freeAddressSpace();
    const inFirst = Math.min(MOST_BYTES, SHARE_OF_CAP * free);
    const inAll = Math.max(inFirst, free - AMPLE_ADDRESS_SPACE);
    const memory = machineMemory();
    usable = Math.min(inAll, memory < Infinity ? 0.8 * memory : MOST_BYTES);
  }
  return usable;
}

/** The bytes that one memory may hold. */
export function largestMemory(): number {
  return Math.min(MOST_BYTES, usableMemory());
}

/** What to do about a lack of memory, if a cap on the address space causes it. */
export function capRemedy(): string | undefined {
  if (hasAmpleAddressSpace()) return undefined;
  return "The address space of this process is capped: raise its limit with ulimit -v.";
}

/** A new WebAssembly memory. Throws `InputError` if the system refuses the address space for it. */
export function createMemory(descriptor: WebAssembly.MemoryDescriptor): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory(descriptor);
  } catch (cause) {
    const remedy = hasAmpleAddressSpace()
      ? "Dispose of the sessions and objectives that are no longer needed."
      : "Each reserves 10 GiB of address space, which is capped here. Raise the limit with " +
        "ulimit -v, or start Node with --disable-wasm-trap-handler, which reserves far less.";
    throw new InputError("too-large", `The system refused a WebAssembly memory. ${remedy}`, {
      cause,
    });
  }
}
