// Set functions that have no system, each given by nothing but its formula.

class TableState {
  constructor(valueOf, flags) {
    this.valueAt = valueOf;
    this.flags = flags;
  }
  stable = true;
  get value() {
    return this.valueAt(this.flags);
  }
  get excess() {
    return this.value - this.valueAt(this.flags.map(() => true));
  }
  /** How far the value rises when the channel is exposed and not protected. */
  effect = (k) => this.valueAt(this.flags.with(k, false)) - this.valueAt(this.flags.with(k, true));
  isProtected = (k) => this.flags[k];
  gains = () => Float64Array.from(this.flags, (flag, k) => (flag ? 0 : this.effect(k)));
  gainCeilings = () => this.gains();
  gainsOf = (channels) => channels.map((k) => this.gains()[k]);
  harms = () => Float64Array.from(this.flags, (flag, k) => (flag ? this.effect(k) : 0));
  gradient = () => Float64Array.from(this.flags, (_, k) => this.effect(k));
  load = () => 0;
  loadGradient = () => new Float64Array(this.flags.length);
  protect = (k) => (this.flags[k] = true);
  expose = (k) => (this.flags[k] = false);
  fork = () => new TableState(this.valueAt, [...this.flags]);
}

/** `valueOf` takes a flag for each channel, which is true where it is protected. */
export function functionOf(size, valueOf, supermodular) {
  let work = 0;
  const counting = (flags) => {
    work += size ** 2;
    return valueOf(flags);
  };
  const start = (channels = []) => {
    const chosen = new Set(channels);
    return new TableState(
      counting,
      Array.from({ length: size }, (_, k) => chosen.has(k)),
    );
  };
  return {
    size,
    floor: valueOf(new Array(size).fill(true)),
    promises: { supermodular, convex: false, convexLoad: false },
    endpoints: Array.from({ length: size }, (_, k) => [k, k + 1]),
    value: (channels) => start(channels).value,
    load: () => 0,
    evaluate(channels) {
      const { value, excess } = start(channels);
      const errors = { residual: 0, relativeError: 1e-15, excessError: 1e-15 * Math.abs(excess) };
      return { stable: true, load: 0, value, excess, ...errors };
    },
    start,
    workOf: () => size ** 2,
    work: () => work,
  };
}

/** 1 + Σ own_k e_k + Σ weight e_j e_k, where e is 1 for an exposed channel. It is supermodular if no weight is negative. */
export function quadratic(own, pairs) {
  const valueOf = (flags) =>
    own.reduce((sum, term, k) => sum + (flags[k] ? 0 : term), 1) +
    pairs.reduce((sum, [j, k, weight]) => sum + (flags[j] || flags[k] ? 0 : weight), 0);
  return functionOf(
    own.length,
    valueOf,
    pairs.every(([, , weight]) => weight >= 0),
  );
}
