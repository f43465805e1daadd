import { InputError } from "@bilin/lyapunov";
import { checkLimit } from "../limits.js";
import type { FileSummary, Network, SideTable } from "@bilin/model";
import { cleanName, quote, terminalText } from "@bilin/model/text";
import { edgeKeys, keyOf, nodeKeys, weightKeys } from "./keys.js";
import type { Cell, NumberStyle } from "./numbers.js";
import type { ReadOptions } from "./options.js";
import { Values } from "./values.js";

export const spreadsheetError = /^#(?:N\/A|(?:DIV\/0|REF|VALUE|NUM|NULL|SPILL)!|NAME\?)/;

/** How many values a file may imply: this many, and some more for each of its bytes. */
const FREE_VALUES = 500_000;
const VALUES_PER_BYTE = 2;

export interface WeightChoice {
  /** A column's name or number. */
  readonly column: string;
  readonly isInverted: boolean;
}

function weightChoiceOf(weight: string | number): WeightChoice {
  const inverted = /^1 *\/ *(.+)$/.exec(String(weight));
  return { column: inverted?.[1] ?? String(weight), isInverted: inverted !== null };
}

/** A network as a reader finds it. `finish` applies the rules that all formats share. */
export class Draft {
  readonly name: string;
  readonly notes: string[] = [];
  readonly ids: string[] = [];
  /** Each node's line, or 0 while only edges have named it. */
  readonly nodeLines: number[] = [];
  readonly nodeValues: Values;
  readonly sources: number[] = [];
  readonly targets: number[] = [];
  readonly directed: boolean[] = [];
  readonly edgeLines: number[] = [];
  readonly edgeValues: Values;
  /** Each edge's sign, where the file declares signs apart from the weights. Undefined if unknown. */
  readonly signs: (number | undefined)[] = [];
  /** What the option `weight` asks for. */
  weightChoice?: WeightChoice;
  /** The name of the column that holds the weights, where it is known before they are read. */
  weightName?: string;
  /** The keys of other columns that the reader has acted on, which are therefore not unused. */
  readonly usedKeys: string[] = [];
  /** The tables that have added columns to the nodes or edges. */
  readonly sideTables: SideTable[] = [];
  /** Whether the edges come from a table, whose unused columns deserve a note. */
  isTable = false;
  /** The length of the file's content, unpacked. */
  size = Infinity;
  /** How many bytes the compressed parts of the file have given so far. */
  inflatedBytes = 0;
  /** The keys under which `edgeValues` may hold the weight, best first. */
  weightKeys: readonly string[];
  /** Makes the network undirected after all if every edge has its mirror image. */
  undirectedIfMirrored = false;
  /** Whether the file lists its nodes, so that an edge to another one deserves a note. */
  declaresNodes = false;
  /** What separates the cells, if the file is a table. */
  delimiter?: string;
  /** What the file lists, where that is not one entry for each edge of the draft. */
  listed?: Omit<FileSummary, "format">;
  /** A reader's last change to the finished network, such as adding what only its format has. */
  amend?: (network: Network) => Network;
  /** Puts a line's number, or whatever the format counts, into words. */
  place = (line: number): string => (line > 0 ? `${this.name}:${line}` : this.name);
  private spent = 0;
  private readonly reservedKeys: ReadonlySet<string>;
  private readonly indices = new Map<string, number>();

  constructor(
    public format: string,
    readonly options: ReadOptions,
  ) {
    this.name = terminalText(options.name ?? "input");
    this.reservedKeys = new Set(options.reserved?.map(keyOf));
    this.weightKeys = weightKeys.filter((key) => key === "weight" || !this.reservedKeys.has(key));
    if (options.weight !== undefined) {
      this.weightChoice = weightChoiceOf(options.weight);
      this.weightName = this.weightChoice.column;
      this.weightKeys = [keyOf(this.weightName)];
    }
    this.nodeValues = new Values(nodeKeys, this.name);
    this.edgeValues = new Values([...edgeKeys, ...this.weightKeys], this.name);
  }

  /** Whether a setting of the model names this column. */
  isReserved(name: string): boolean {
    return this.reservedKeys.size > 0 && this.reservedKeys.has(keyOf(name));
  }

  readonly note = (text: string): void => {
    if (!this.notes.includes(text)) this.notes.push(text);
  };

  /**
   * Counts values that the file implies without writing them, such as defaults and empty cells. They
   * are limited in proportion to its size, so that time and memory follow that.
   */
  spend(values: number): void {
    this.spent += values;
    const limit = FREE_VALUES + VALUES_PER_BYTE * (this.size + this.inflatedBytes);
    if (this.spent <= limit) return;
    const fault = `its defaults, groups or empty cells stand for more than ${limit.toLocaleString("en-US")} values, which is the limit for a file of its size.`;
    throw this.fault(
      0,
      `${fault} Remove the attributes or columns that it does not need.`,
      "limit",
    );
  }

  numberStyle(): NumberStyle {
    return { decimal: this.options.decimal, delimiter: this.delimiter };
  }

  /** The error for a fault at `line`, or in the file as a whole at 0. */
  fault(line: number, message: string, code = "bad-file"): InputError {
    return new InputError(code, `${this.place(line)}: ${message}`);
  }

  indexOf(id: string): number | undefined {
    return this.indices.get(id) ?? this.indices.get(cleanName(id));
  }

  /** The index of the node `id`, which is added if it is new. */
  node(id: string, line: number): number {
    const known = this.indexOf(id);
    if (known !== undefined) return known;
    const clean = cleanName(id);
    if (clean === "") throw this.fault(line, "a node's id is missing. Give every node one.");
    if (spreadsheetError.test(clean)) {
      throw this.fault(
        line,
        `${quote(clean)} is a spreadsheet's error, not a node. Mend the cell.`,
      );
    }
    checkLimit("nodes", this.ids.length + 1, this.name);
    this.indices.set(clean, this.ids.length);
    this.nodeLines.push(0);
    this.ids.push(clean);
    return this.ids.length - 1;
  }

  /** Like `node`, for the place where the file lists the node. */
  declare(id: string, line: number): number {
    const index = this.node(id, line);
    if (this.nodeLines[index] !== 0) this.note("Merged nodes that are listed under the same id.");
    this.nodeLines[index] = line || -1;
    this.declaresNodes = true;
    return index;
  }

  /** Adds an edge between two node indices, and returns its own index. */
  edge(source: number, target: number, directed: boolean, line: number): number {
    checkLimit("edges", this.sources.length + 1, this.name);
    this.sources.push(source);
    this.targets.push(target);
    this.directed.push(directed);
    this.edgeLines.push(line);
    return this.edgeLines.length - 1;
  }

  /** Sets the weight in a format that has one place for it, whatever `weight` says. */
  weigh(edge: number, weight: Cell): void {
    this.edgeValues.setField(edge, "weight", weight);
  }
}
