export function laneSum(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** xᵀ y. */
export function dot(x: usize, y: usize, count: i32): f64 {
  let first = f64x2.splat(0);
  let second = first;
  for (; count >= 4; count -= 4, x += 32, y += 32) {
    first = f64x2.add(first, f64x2.mul(v128.load(x), v128.load(y)));
    second = f64x2.add(second, f64x2.mul(v128.load(x, 16), v128.load(y, 16)));
  }
  let sum = laneSum(f64x2.add(first, second));
  for (; count > 0; count--, x += 8, y += 8) sum += load<f64>(x) * load<f64>(y);
  return sum;
}

/** y += factor · x. */
export function addScaled(y: usize, factor: f64, x: usize, count: i32): void {
  const both = f64x2.splat(factor);
  for (; count >= 2; count -= 2, x += 16, y += 16) {
    v128.store(y, f64x2.add(v128.load(y), f64x2.mul(both, v128.load(x))));
  }
  if (count > 0) store<f64>(y, load<f64>(y) + factor * load<f64>(x));
}

/** y = factor · x. */
export function setScaled(y: usize, factor: f64, x: usize, count: i32): void {
  const both = f64x2.splat(factor);
  for (; count >= 2; count -= 2, x += 16, y += 16) v128.store(y, f64x2.mul(both, v128.load(x)));
  if (count > 0) store<f64>(y, factor * load<f64>(x));
}

export function clear(x: usize, count: i32): void {
  memory.fill(x, 0, <usize>count * 8);
}

export function intAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

export function floatAt(array: usize, index: i32): f64 {
  return load<f64>(array + ((<usize>index) << 3));
}

export function setFloat(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((<usize>index) << 3), value);
}
