/** MATLAB's MAT-file of version 5, which `save` writes up to its option -v7. */
import { damaged, hasMagic, viewOf } from "../../archives/bytes.js";
import { unzlib } from "../../archives/inflate.js";
import { checkLimit } from "../../limits.js";
import type { Draft } from "../../read/draft.js";
import { sparseMatrix } from "./compressed.js";
import { numbersIn, type Numbers } from "./number-types.js";
import { sizeOf, stridesOf, type Variable, type Variables } from "./variable.js";

/** The file is a run of elements, and an array is an element that holds further ones. */
interface Element {
  readonly type: number;
  readonly bytes: Uint8Array;
}

const elementType = { array: 14, compressed: 15, utf8: 16 };
const numberTypes = new Map(
  Object.entries({ 1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8" })
    .concat(Object.entries({ 12: "i8", 13: "u8", 16: "u1", 17: "u2", 18: "u4" }))
    .map(([code, type]) => [Number(code), type]),
);
const arrayClass = { cell: 1, struct: 2, char: 4, sparse: 5, firstNumeric: 6, lastNumeric: 15 };
/** An object of a class such as graph, table or ss, whose layout is not published. */
const opaqueClass = 17;
const flag = { complex: 0x800, logical: 0x200 };
const headerLength = 128;

class MatParser {
  private elementCount = 0;

  constructor(
    private readonly isLittleEndian: boolean,
    private readonly draft: Draft,
  ) {}

  /** The named arrays among top-level elements. */
  variables(bytes: Uint8Array): Variables {
    const variables = new Map<string, Variable>();
    for (const outer of this.elements(bytes)) {
      const isCompressed = outer.type === elementType.compressed;
      const [element] = isCompressed ? this.elements(unzlib(outer.bytes, this.draft)) : [outer];
      const [name, variable] = this.array(element, 0);
      // The data of objects follows in an array without a name.
      if (name !== "") variables.set(name, variable);
    }
    return variables;
  }

  private elements(bytes: Uint8Array): Element[] {
    const view = viewOf(bytes);
    const elements: Element[] = [];
    for (let at = 0; at < bytes.length;) {
      if (at + 8 > bytes.length) throw damaged(this.draft);
      // An element of up to four bytes has its length in the upper half of its type.
      const tag = view.getUint32(at, this.isLittleEndian);
      const isSmall = tag >>> 16 > 0;
      const type = tag & 0xffff;
      const length = isSmall ? tag >>> 16 : view.getUint32(at + 4, this.isLittleEndian);
      const start = at + (isSmall ? 4 : 8);
      if (start + length > bytes.length || (isSmall && length > 4)) throw damaged(this.draft);
      this.elementCount++;
      checkLimit("nodes", this.elementCount, this.draft.name);
      elements.push({ type, bytes: bytes.subarray(start, start + length) });
      const used = start + length - at;
      at += type === elementType.compressed ? used : Math.max(8, Math.ceil(used / 8) * 8);
    }
    return elements;
  }

  private numbers(element: Element | undefined, least = 0): Numbers {
    const type = numberTypes.get(element?.type ?? 0) ?? "";
    const numbers = element && numbersIn(element.bytes, type, this.isLittleEndian);
    if (!numbers || !(numbers.length >= least)) throw damaged(this.draft);
    return numbers;
  }

  private array(element: Element | undefined, depth: number): [name: string, Variable] {
    checkLimit("nesting", depth, this.draft.name);
    if (element?.type !== elementType.array) throw damaged(this.draft);
    if (element.bytes.length === 0) return ["", { kind: "list", items: [] }];
    const [flagElement, ...rest] = this.elements(element.bytes);
    const flags = this.numbers(flagElement, 1).at(0);
    if ((flags & 255) === opaqueClass) {
      return [nameIn(rest[0]?.bytes), { kind: "unreadable", what: "a MATLAB object" }];
    }
    const dimensions = this.numbers(rest[0], 2);
    checkLimit("nesting", dimensions.length, this.draft.name);
    const shape = Array.from({ length: dimensions.length }, (_, axis) => dimensions.at(axis));
    if (!shape.every((length) => Number.isInteger(length) && length >= 0))
      throw damaged(this.draft);
    return [nameIn(rest[1]?.bytes), this.content(flags, shape, rest.slice(2), depth)];
  }

  private content(flags: number, shape: number[], parts: Element[], depth: number): Variable {
    const kind = flags & 255;
    if (flags & flag.complex) return { kind: "unreadable", what: "complex numbers" };
    if (kind >= arrayClass.firstNumeric && kind <= arrayClass.lastNumeric) {
      const { at } = this.numbers(parts[0], sizeOf(shape));
      return { kind: "dense", shape, strides: stridesOf(shape, true), at };
    }
    if (kind === arrayClass.sparse) {
      const [minor, major] = [this.numbers(parts[0]), this.numbers(parts[1])];
      const ones = { length: minor.length, at: (): number => 1 };
      const values = flags & flag.logical ? ones : this.numbers(parts[2]);
      return sparseMatrix(shape, { layout: "columns", major, minor, values }, this.draft);
    }
    if (kind === arrayClass.char) return this.text(shape, parts[0]);
    if (kind === arrayClass.struct && sizeOf(shape) === 1) return this.record(parts, depth);
    if (kind !== arrayClass.cell)
      return { kind: "unreadable", what: "an array of structs or objects" };
    return { kind: "list", items: parts.map((part) => this.array(part, depth + 1)[1]) };
  }

  /** Each row of a matrix of characters is a text, padded with spaces. */
  private text([rows, columns]: number[], element: Element | undefined): Variable {
    // MATLAB has been seen to write a single space as no bytes at all.
    if (rows * columns === 0 || element?.bytes.length === 0) return { kind: "text", lines: [] };
    checkLimit("nodes", rows, this.draft.name);
    const isUtf8 = element?.type === elementType.utf8;
    const decoded = isUtf8 ? [...new TextDecoder().decode(element.bytes.subarray(0, 2 ** 24))] : [];
    const codes = this.numbers(element, rows * columns);
    const characterAt = (at: number): string =>
      isUtf8 ? (decoded[at] ?? "") : String.fromCharCode(codes.at(at));
    const length = Math.min(columns, 1000);
    const lineOf = (row: number): string =>
      Array.from({ length }, (_, column) => characterAt(row + column * rows)).join("");
    return { kind: "text", lines: Array.from({ length: rows }, (_, row) => lineOf(row).trimEnd()) };
  }

  /** A struct lists the length of a field's name, all the names, and then the values. */
  private record([length, names, ...values]: Element[], depth: number): Variable {
    const width = this.numbers(length, 1).at(0);
    const fields = values.map((value, field): [string, Variable] => [
      nameIn(names.bytes.subarray(field * width, (field + 1) * width)),
      this.array(value, depth + 1)[1],
    ]);
    return { kind: "record", fields: new Map(fields) };
  }
}

function nameIn(bytes: Uint8Array = new Uint8Array()): string {
  return new TextDecoder().decode(bytes.subarray(0, 256)).split("\0", 1)[0];
}

export function parseMat(bytes: Uint8Array, draft: Draft): Variables {
  const isLittleEndian = hasMagic(bytes, "IM", headerLength - 2);
  if (!isLittleEndian && !hasMagic(bytes, "MI", headerLength - 2)) throw damaged(draft);
  const variables = new MatParser(isLittleEndian, draft).variables(bytes.subarray(headerLength));
  draft.size = Math.max(draft.size, draft.inflatedBytes);
  return variables;
}
