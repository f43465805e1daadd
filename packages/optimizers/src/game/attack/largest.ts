/** The largest few of the values that it is shown, with a label for each. */
export class Largest {
  /** Falling. Only the first `length` count. */
  readonly values: Float64Array;
  readonly labels: Int32Array;
  length = 0;
  /** A value must exceed this to be kept. */
  bar = 0;

  constructor(readonly count: number) {
    this.values = new Float64Array(count);
    this.labels = new Int32Array(count);
    this.clear();
  }

  /** Starts again. Values of at most `bar` are ignored. */
  clear(bar = 0): void {
    this.length = 0;
    this.bar = this.count > 0 ? bar : Infinity;
  }

  /** Of equal values, the one shown first is kept. */
  show(value: number, label: number): void {
    if (!(value > this.bar)) return;
    const { values, labels, count } = this;
    if (this.length < count) this.length++;
    let at = this.length - 1;
    for (; at > 0 && values[at - 1] < value; at--) {
      values[at] = values[at - 1];
      labels[at] = labels[at - 1];
    }
    values[at] = value;
    labels[at] = label;
    if (this.length === count) this.bar = values[count - 1];
  }

  sum(): number {
    let sum = 0;
    for (let at = 0; at < this.length; at++) sum += this.values[at];
    return sum;
  }
}
