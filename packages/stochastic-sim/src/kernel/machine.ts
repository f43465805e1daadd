import { spawnThread } from "@bilin/linalg";
import { createMemory } from "@bilin/linalg/internal";
import { plainModule } from "../generated/wasm.js";
import { LANES, type Row } from "./program.js";

/** The exports of assembly/index.ts. */
interface Kernel {
  readonly seedStreams: (streams: Row, seed: number, firstPath: number) => void;
  readonly run: (routine: number, times: number) => void;
  readonly runBatches: (...operands: number[]) => void;
  readonly runPools: (...operands: number[]) => void;
}

/** A program, loaded on this thread. */
export interface Machine extends Kernel {
  readonly buffer: ArrayBuffer;
  /** A view of a row's lanes. */
  lanes(row: Row): Float64Array;
}

/** A call of the kernel, and the bytes to bring back. */
export interface Job {
  readonly entry: "runBatches" | "runPools";
  readonly operands: readonly number[];
  readonly from: number;
  readonly to: number;
}

/** A program on any thread. It runs its jobs in order. */
export interface Runner {
  run(job: Job): Promise<ArrayBuffer>;
  stop(): void;
}

let compiled: WebAssembly.Module | undefined;

function kernelModule(): WebAssembly.Module {
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(plainModule), (c) => c.charCodeAt(0)));
  return compiled;
}

function memoryFor(image: Uint8Array): WebAssembly.MemoryDescriptor {
  const pages = Math.ceil(image.length / 2 ** 16);
  return { initial: pages, maximum: pages };
}

export function loadMachine(image: Uint8Array): Machine {
  const memory = createMemory(memoryFor(image));
  const { buffer } = memory;
  new Uint8Array(buffer).set(image);
  const { exports } = new WebAssembly.Instance(kernelModule(), { env: { memory } });
  return {
    ...(exports as unknown as Kernel),
    buffer,
    lanes: (row) => new Float64Array(buffer, row, LANES),
  };
}

export function localRunner(image: Uint8Array): Runner {
  const machine = loadMachine(image);
  return {
    run({ entry, operands, from, to }) {
      machine[entry](...operands);
      return Promise.resolve(machine.buffer.slice(from, to));
    },
    stop: () => undefined,
  };
}

const WORKER = `(() => {
  let memory, kernel;
  return ({ module, limits, image, entry, operands, from, to }, reply) => {
    if (module) {
      memory = new WebAssembly.Memory(limits);
      new Uint8Array(memory.buffer).set(image);
      kernel = new WebAssembly.Instance(module, { env: { memory } }).exports;
    } else {
      kernel[entry](...operands);
      reply(memory.buffer.slice(from, to));
    }
  };
})()`;

export function threadRunner(image: Uint8Array): Runner {
  const thread = spawnThread(WORKER);
  const waiting: { resolve(report: ArrayBuffer): void; reject(error: Error): void }[] = [];
  thread.listen(
    (report) => waiting.shift()?.resolve(report as ArrayBuffer),
    (error) => waiting.forEach((job) => job.reject(error)),
  );
  thread.hold(true);
  thread.post({ module: kernelModule(), limits: memoryFor(image), image });
  return {
    run: (job) =>
      new Promise((resolve, reject) => {
        waiting.push({ resolve, reject });
        thread.post(job);
      }),
    stop: () => thread.stop(),
  };
}
