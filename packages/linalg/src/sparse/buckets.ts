/** A priority queue of the numbers below `size`, by small whole keys. The latest wins a tie. */
export class Buckets {
  private readonly heads: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly keys: Int32Array;
  private least = 0;

  /** Keys run from 0 to `size`. */
  constructor(size: number) {
    this.heads = new Int32Array(size + 1).fill(-1);
    this.next = new Int32Array(size);
    this.previous = new Int32Array(size);
    this.keys = new Int32Array(size);
  }

  add(item: number, key: number): void {
    const head = this.heads[key];
    if (head >= 0) this.previous[head] = item;
    this.next[item] = head;
    this.previous[item] = -1;
    this.keys[item] = key;
    this.heads[key] = item;
    if (key < this.least) this.least = key;
  }

  remove(item: number): void {
    const before = this.previous[item];
    const after = this.next[item];
    if (after >= 0) this.previous[after] = before;
    if (before >= 0) this.next[before] = after;
    else this.heads[this.keys[item]] = after;
  }

  /** Removes an item of least key. The queue must not be empty. */
  take(): number {
    while (this.heads[this.least] < 0) this.least++;
    const item = this.heads[this.least];
    this.remove(item);
    return item;
  }
}
