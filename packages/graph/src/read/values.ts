import { checkLimit } from "../limits.js";
import { keyOf } from "./keys.js";
import type { Cell } from "./numbers.js";

/** The values of one attribute, with the node or edge that each belongs to. A later one wins. */
export interface AttributeColumn {
  readonly name: string;
  readonly key: string;
  readonly owners: number[];
  readonly cells: (string | number)[];
}

/**
 * What a file says about its nodes, or about its edges, column by column and not yet converted.
 * A *field* is a value with a meaning of its own, such as the weight, and is found by its key.
 * An *attribute* is any value, kept under the name that the file gives it.
 */
export class Values {
  private readonly fields = new Map<string, Cell[]>();
  readonly attributes = new Map<string, AttributeColumn>();
  private cellCount = 0;

  constructor(
    private readonly fieldKeys: readonly string[],
    private readonly fileName: string,
  ) {}

  /** Keeps a value as an attribute, and as a field too if it has the name of one. */
  set(index: number, name: string, value: Cell): void {
    if (value === undefined) return;
    const { key } = this.attribute(name);
    if (this.fieldKeys.includes(key)) this.setField(index, key, value);
    this.setAttribute(index, name, value);
  }

  setField(index: number, key: string, value: Cell): void {
    if (value === undefined) return;
    let cells = this.fields.get(key);
    if (!cells) {
      cells = [];
      this.fields.set(key, cells);
    }
    while (cells.length < index) cells.push(undefined);
    cells[index] = typeof value === "string" ? value.trim() : value;
  }

  setAttribute(index: number, name: string, value: Cell): void {
    const cell = typeof value === "string" ? value.trim() : value;
    if (cell === undefined || cell === "") return;
    this.cellCount++;
    checkLimit("cells", this.cellCount, this.fileName);
    const { owners, cells } = this.attribute(name);
    owners.push(index);
    cells.push(cell);
  }

  /** Copies an object's properties, except those in `skipped`. Lists and objects are not kept. */
  setAll(index: number, properties: object, skipped: readonly string[] = []): void {
    for (const [name, value] of Object.entries(properties) as [string, unknown][]) {
      if (value === null || value === undefined || skipped.includes(name)) continue;
      if (typeof value === "string" || typeof value === "number") this.set(index, name, value);
      else if (typeof value === "boolean") this.set(index, name, String(value));
      else if (this.fieldKeys.includes(keyOf(name))) {
        // A weight that is a list must be reported as such, not taken as missing.
        this.setField(index, keyOf(name), Array.isArray(value) ? "[...]" : typeof value);
      }
    }
  }

  /** The first of `keys` that some node or edge has a value for. */
  firstKey(keys: readonly string[]): string | undefined {
    return keys.find((key) => this.fields.get(key)?.some((cell) => (cell ?? "") !== ""));
  }

  /** The field of `firstKey(keys)`, by node or edge. */
  field(keys: readonly string[]): readonly Cell[] | undefined {
    const key = this.firstKey(keys);
    return key === undefined ? undefined : this.fields.get(key);
  }

  private attribute(name: string): AttributeColumn {
    let column = this.attributes.get(name);
    if (!column) {
      checkLimit("attributes", this.attributes.size + 1, this.fileName);
      column = { name, key: keyOf(name), owners: [], cells: [] };
      this.attributes.set(name, column);
    }
    return column;
  }
}
