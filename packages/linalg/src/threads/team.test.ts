import { expect, test } from "vitest";
import { Team } from "./team.js";

// (module (import "env" "memory" (memory 1 1 shared)) (func (export "task") BODY))
function moduleOf(...body) {
  const text = (name) => [name.length, ...Buffer.from(name)];
  const section = (id, ...bytes) => [id, bytes.length + 1, 1, ...bytes];
  // prettier-ignore
  return new WebAssembly.Module(Uint8Array.from([
    0, ...Buffer.from("asm"), 1, 0, 0, 0,
    ...section(1, 0x60, 0, 0),
    ...section(2, ...text("env"), ...text("memory"), 2, 3, 1, 1),
    ...section(3, 0),
    ...section(7, ...text("task"), 0, 0),
    ...section(10, body.length + 2, 0, ...body, 0x0b),
  ]));
}

/** Runs two tasks. The caller's own lasts until the worker has written that it began the other. */
function runWithWorker(team, memory, afterwards) {
  const job = { kernel: "task", tasks: 2, scratch: 0, scratchBytes: 0, parameters: [] };
  const began = new Int32Array(memory.buffer);
  const runHere = () => {
    while (Atomics.load(began, 0) === 0) Atomics.wait(began, 0, 0, 5);
    afterwards();
  };
  try {
    return [...team.share(job, runHere)];
  } finally {
    team.stop();
  }
}

const markBegun = [0x41, 0, 0x41, 1, 0x36, 2, 0];
const newMemory = () => new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true });

test("a worker that is killed in the middle of a task is an error, not a hang", () => {
  const [memory, loopForever] = [newMemory(), [0x03, 0x40, 0x0c, 0, 0x0b]];
  const team = new Team(moduleOf(...markBegun, ...loopForever), memory, 2, 0.3);
  expect(() => runWithWorker(team, memory, () => team.helpers[0].stop())).toThrow(
    /worker thread died/,
  );
});

test("a kernel that traps on a worker is an error", () => {
  const [memory, unreachable] = [newMemory(), 0x00];
  const team = new Team(moduleOf(...markBegun, unreachable), memory, 2);
  expect(() => runWithWorker(team, memory, () => undefined)).toThrow(
    /worker thread died.*unreachable/,
  );
});
