// The products of resolvent-sweep.ts, one group of shifts for each task. The input's largest entry should be near 2²⁰.
import { recordAt } from "./records";
import { sweepBackward } from "./resolvent-backward";
import { sweepForward } from "./resolvent-forward";
import { Group, Pattern } from "./resolvent-layout";
import { startSweep } from "./resolvent-sweep";

export function sandwichDouble(
  task: i32,
  scratch: usize,
  pattern: Pattern,
  groups: Group,
  input: usize,
  adjoint: bool,
): void {
  const sweep = startSweep(pattern, recordAt(groups, task), adjoint, scratch);
  sweepForward<f64>(pattern, sweep, input);
  sweepBackward<f64>(pattern, sweep);
}

export function sandwichSingle(
  task: i32,
  scratch: usize,
  pattern: Pattern,
  groups: Group,
  input: usize,
  adjoint: bool,
): void {
  const sweep = startSweep(pattern, recordAt(groups, task), adjoint, scratch);
  sweepForward<f32>(pattern, sweep, input);
  sweepBackward<f32>(pattern, sweep);
}
