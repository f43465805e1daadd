// V8 reserves 10 GiB of address space for every WebAssembly memory, so that it need not check bounds.
// Under `ulimit -v` that fails, and only a flag at Node's start turns it off.
import { readFileSync } from "node:fs";

const FLAG = "--disable-wasm-trap-handler";
/** A cap above this leaves room for every memory that a command opens. */
const AMPLE_BYTES = 2 ** 40;
/** The signals with which Node ends when it cannot get memory for itself. */
const OUT_OF_MEMORY = ["SIGABRT", "SIGTRAP", "SIGSEGV"];

/** The cap on this process's address space in bytes. Only Linux enforces one. */
function addressLimit(): number {
  try {
    const limits = readFileSync("/proc/self/limits", "utf8");
    return Number(/^Max address space +(\d+)/m.exec(limits)?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}

/** Whether the command must be run by `runWithinCap`. */
export function needsRestart(): boolean {
  return !process.execArgv.includes(FLAG) && addressLimit() < AMPLE_BYTES;
}

/** Runs this command in a new process that reserves little address space, and ends as that one does. */
export function runWithinCap(): void {
  const { spawn } = process.getBuiltinModule("node:child_process");
  const { isatty } = process.getBuiltinModule("node:tty");
  const child = spawn(process.execPath, [FLAG, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: "inherit",
    // Otherwise the C library reserves 64 MiB for each thread.
    env: { MALLOC_ARENA_MAX: "2", ...process.env },
  });
  // A terminal sends Ctrl-C to both processes, and a second one would end the command unanswered.
  const isInTerminal = [0, 1, 2].some(isatty);
  process.on("SIGINT", () => {
    if (!isInTerminal) child.kill("SIGINT");
  });
  for (const signal of ["SIGTERM", "SIGHUP"] as const) process.on(signal, () => child.kill(signal));

  child.on("exit", (code, signal) => {
    if (!signal) process.exit(code ?? 1);
    if (OUT_OF_MEMORY.includes(signal)) {
      const limit = (addressLimit() / 2 ** 30).toFixed(1);
      process.stderr.write(
        `bilin: Node stopped with ${signal}, most likely because its address space is capped at ` +
          `${limit} GiB. Raise the limit with ulimit -v, or try fewer --threads or a smaller network.\n`,
      );
      process.exit(2);
    }
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  });
}
