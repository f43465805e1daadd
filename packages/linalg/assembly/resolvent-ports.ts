// The passes over all ports before, after and between products. A task takes one slice of them.
import { recordAt } from "./records";
import { CELL, Group, imaginary, Pattern } from "./resolvent-layout";
import { addScaled, floatAt, intAt, laneSum, setFloat } from "./vector";

/** Subnormal numbers are slow, so in single precision an input below this becomes 0. */
const NEGLIGIBLE = 1e-9;

/** The largest absolute entry; NaN if one is. */
export function largestSize(x: usize, count: i32): f64 {
  let pair = f64x2.splat(0);
  // `pmax` drops a NaN, but the sum keeps it.
  let sum = pair;
  for (; count >= 2; count -= 2, x += 16) {
    const sizes = f64x2.abs(v128.load(x));
    pair = f64x2.pmax(pair, sizes);
    sum = f64x2.add(sum, sizes);
  }
  const largest = max(f64x2.extract_lane(pair, 0), f64x2.extract_lane(pair, 1));
  if (v128.any_true(f64x2.ne(sum, sum))) return NaN;
  return count > 0 ? max(largest, abs(load<f64>(x))) : largest;
}

/** input = x · factors / scale, in single precision if `isSingle`. The number after the last must be 0. */
export function writeInput(
  task: i32,
  _scratch: usize,
  input: usize,
  x: usize,
  factors: usize,
  scale: f64,
  isSingle: i32,
  length: i32,
  slice: i32,
): void {
  const end = min(length, (task + 1) * slice);
  for (let p = task * slice; p < end; p++) {
    const entry = (floatAt(x, p) * floatAt(factors, p)) / scale;
    if (isSingle) store<f32>(input + 4 * p, abs(entry) > NEGLIGIBLE ? <f32>entry : 0);
    else setFloat(input, p, entry);
  }
}

/** Adds the groups' outputs to `total` in a fixed order, so that threads do not change the sum. */
export function addOutputs(
  task: i32,
  _scratch: usize,
  groups: Group,
  count: i32,
  total: usize,
  length: i32,
  slice: i32,
): void {
  const offset = <usize>task * slice * 8;
  const numbers = min(slice, length - task * slice);
  for (let g = 0; g < count; g++) {
    addScaled(total + offset, 1, recordAt(groups, g).output + offset, numbers);
  }
}

/**
 * Writes the output of group `task` for the X that is 1 where M is shifted. If M is symmetric, G − conj G is
 * −2i Im s · G X Gᴴ, so no sweep is needed.
 */
export function identityOutput(task: i32, _scratch: usize, pattern: Pattern, groups: Group): void {
  const group = recordAt(groups, task);
  const factors = f64x2.neg(f64x2.div(v128.load(group.weights), imaginary(group.shifts)));
  const entries = intAt(pattern.starts, pattern.size);
  for (let entry = 0; entry < entries; entry++) {
    const lanes = f64x2.mul(factors, imaginary(group.inverseLower + entry * CELL));
    setFloat(group.output, intAt(pattern.ports, entry), laneSum(lanes));
  }
}

/** Multiplies `total` by scale / factors. */
export function readOutput(
  task: i32,
  _scratch: usize,
  total: usize,
  factors: usize,
  scale: f64,
  length: i32,
  slice: i32,
): void {
  for (let p = task * slice; p < min(length, (task + 1) * slice); p++) {
    setFloat(total, p, floatAt(total, p) * (scale / floatAt(factors, p)));
  }
}

/** y[to[t]] += weights[owners[t]] · values[t] · x[from[t]] for each of `count` terms. */
export function addTerms(
  y: usize,
  x: usize,
  to: usize,
  from: usize,
  values: usize,
  owners: usize,
  weights: usize,
  count: i32,
): void {
  for (let t = 0; t < count; t++) {
    const weighted = floatAt(weights, intAt(owners, t)) * floatAt(values, t);
    setFloat(y, intAt(to, t), floatAt(y, intAt(to, t)) + weighted * floatAt(x, intAt(from, t)));
  }
}
