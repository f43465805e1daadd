import { quote } from "@bilin/model/text";
import { checkLimit } from "../../limits.js";
import type { Draft } from "../../read/draft.js";
import { isObject, parseJson, type JsonObject } from "../json-text.js";

/** One row of a table of pandapower, such as a bus or a line. */
export class Element {
  constructor(
    readonly table: string,
    readonly index: string,
    /** Stands in for a line's number in messages. */
    readonly line: number,
    /** Each column's place in `cells`. */
    private readonly columns: ReadonlyMap<unknown, number>,
    private readonly cells: readonly unknown[],
    private readonly draft: Draft,
  ) {}

  /** Whether its table has this column. */
  has(column: string): boolean {
    return this.columns.has(column);
  }

  /** Without a `fallback`, the cell must be filled. */
  number(column: string, fallback?: number): number {
    const value = this.cell(column) ?? fallback;
    if (typeof value === "number" && Number.isFinite(value)) return value;
    if (/^(?:nan|-?inf(?:inity)?)$/i.test(this.text(column)) && fallback !== undefined)
      return fallback;
    const fault = value === undefined ? "missing" : quote(JSON.stringify(value));
    const remedy = "Mend it, and save the net with to_json of pandapower 2 or later.";
    throw this.draft.fault(this.line, `its ${column} is ${fault}. ${remedy}`);
  }

  text(column: string): string {
    const value = this.cell(column);
    return typeof value === "string" || typeof value === "number" ? String(value) : "";
  }

  flag(column: string, fallback = false): boolean {
    const value = this.cell(column) ?? fallback;
    // A column that pandas holds as text spells its truth values and its gaps.
    if (typeof value !== "string") return Boolean(value);
    return /^(?:nan|none|<NA>|)$/i.test(value) ? fallback : !/^(?:false|0)$/i.test(value);
  }

  get inService(): boolean {
    return this.flag("in_service", true);
  }

  private cell(column: string): unknown {
    return this.cells[this.columns.get(column) ?? -1];
  }
}

/** A net as `to_json` writes it: each table is a pandas frame, itself written as JSON. */
export class PandapowerNet {
  private readonly fields: JsonObject;
  /** Each row that has been read, so that a message can name it. */
  private readonly elements: Element[] = [];

  constructor(
    text: string,
    private readonly draft: Draft,
  ) {
    const fields = this.unwrap(parseJson(text, draft));
    if (!isObject(fields) || fields.bus === undefined) {
      throw draft.fault(0, "it has no table of buses. Save the net with pandapower's to_json.");
    }
    this.fields = fields;
    draft.place = (line): string => {
      const element = line > 0 ? this.elements.at(line - 1) : undefined;
      return element ? `${draft.name}, ${element.table} ${quote(element.index)}` : draft.name;
    };
  }

  number(name: string): number | undefined {
    const value = this.unwrap(this.fields[name]);
    return typeof value === "number" && Number.isFinite(value) ? value : undefined;
  }

  table(name: string): Element[] {
    const { draft, elements } = this;
    const frame = this.unwrap(this.fields[name]);
    if (frame === undefined) return [];
    const { columns, index, data } = isObject(frame) ? frame : ({} as JsonObject);
    if (!Array.isArray(columns) || !Array.isArray(index) || !Array.isArray(data)) {
      const remedy = "Load the net in pandapower 2 or later, and save it again with to_json.";
      throw draft.fault(0, `its table ${name} has a form that is not read. ${remedy}`);
    }
    checkLimit("edges", elements.length + data.length, draft.name);
    const positions = new Map(columns.map((column: unknown, position) => [column, position]));
    return data.map((row: unknown, position) => {
      const cells = Array.isArray(row) ? row : [];
      const id: unknown = index[position];
      const key = String(typeof id === "number" || typeof id === "string" ? id : position);
      const element = new Element(name, key, elements.length + 1, positions, cells, draft);
      elements.push(element);
      return element;
    });
  }

  /** The content of a Python object, which pandapower wraps with the name of its class. */
  private unwrap(value: unknown): unknown {
    const content = isObject(value) && "_object" in value ? value._object : value;
    return typeof content === "string" ? parseJson(content, this.draft) : content;
  }
}
