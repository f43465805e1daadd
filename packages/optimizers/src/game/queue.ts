/** The open branches of a search. Gives the one with the highest bound, and of equal ones the newest. */
export class BranchQueue<Item extends { readonly bound: number }> {
  /** By rising bound. */
  private readonly items: Item[] = [];

  get highest(): number {
    return this.items.at(-1)?.bound ?? -Infinity;
  }

  push(item: Item): void {
    const { items } = this;
    let [low, high] = [0, items.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (items[middle].bound <= item.bound) low = middle + 1;
      else high = middle;
    }
    items.splice(low, 0, item);
  }

  /** The queue must not be empty. */
  pop(): Item {
    return this.items.pop()!;
  }
}
