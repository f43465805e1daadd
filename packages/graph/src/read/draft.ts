import { InputError } from "@bilin/lyapunov";
import { checkLimit } from "../limits.js";
import type { FileSummary, Network } from "@bilin/model";
import { cleanName, quote, terminalText } from "@bilin/model/text";
import { Attributes, edgeKeys, keyOf, nodeKeys, weightKeys } from "./attributes.js";
import type { Cell, NumberStyle } from "./numbers.js";
import type { ReadOptions } from "./options.js";

export const spreadsheetError = /^#(?:N\/A|(?:DIV\/0|REF|VALUE|NUM|NULL|SPILL)!|NAME\?)/;

/** A network as a reader finds it. `finish` applies the rules that all formats share. */
export class Draft {
  readonly name: string;
  readonly notes: string[] = [];
  readonly ids: string[] = [];
  /** Each node's line, or 0 while only edges have named it. */
  readonly nodeLines: number[] = [];
  readonly nodeValues = new Attributes(nodeKeys);
  readonly sources: number[] = [];
  readonly targets: number[] = [];
  readonly directed: boolean[] = [];
  readonly edgeLines: number[] = [];
  readonly edgeValues: Attributes;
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
  private readonly indices = new Map<string, number>();

  constructor(
    public format: string,
    readonly options: ReadOptions,
  ) {
    this.name = terminalText(options.name ?? "input");
    this.weightKeys = options.weight === undefined ? weightKeys : [keyOf(String(options.weight))];
    this.edgeValues = new Attributes([...edgeKeys, ...this.weightKeys]);
  }

  readonly note = (text: string): void => {
    if (!this.notes.includes(text)) this.notes.push(text);
  };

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
    return this.ids.push(clean) - 1;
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
    return this.edgeLines.push(line) - 1;
  }

  /** Sets the weight in a format that has one place for it, whatever `--weight` says. */
  weigh(edge: number, weight: Cell): void {
    this.edgeValues.set(edge, "weight", weight);
  }
}
