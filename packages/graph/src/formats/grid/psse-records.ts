import { quote } from "@bilin/model/text";
import { checkLimit } from "../../limits.js";
import type { Draft } from "../../read/draft.js";
import { plainNumber } from "../../read/numbers.js";

/**
 * Texts in quotes. PSS/E writes a name's apostrophe as it is, so a quote closes a text only before
 * a separator: between commas that is the next comma, and otherwise it may be a space.
 */
const betweenCommas = String.raw`(?<=,\s{0,20})'[^']*(?:'(?!\s*(?:[,/]|$)|\s+')[^',]*){1,3}'(?=\s*(?:[,/]|$))`;
const betweenSpaces = String.raw`'[^']*(?:'[A-Za-z][^',]*){1,3}'(?=[\s,/]|$)`;
const tokens = new RegExp(
  String.raw`${betweenCommas}|${betweenSpaces}|'[^']*'|"[^"]*"|[,/]|[^\s,/'"]+`,
  "g",
);

/** The parts of a line. */
export interface Fields {
  readonly fields: readonly string[];
  /** The numbers, from 1, of the fields that stand in quotes. */
  readonly quoted?: readonly number[];
  /** What follows a slash, if there is one. */
  readonly comment?: string;
}

/**
 * The fields of a line of PSS/E, which commas or spaces separate and a slash ends. A field that is
 * empty between two commas takes its default.
 */
export function splitFields(text: string, draft: Draft): Fields {
  checkLimit("cells", text.length, draft.name);
  const fields: string[] = [];
  const quoted: number[] = [];
  let awaitsField = true;
  for (const { 0: token, index } of text.matchAll(tokens)) {
    if (token === "/") return { fields, quoted, comment: text.slice(index + 1) };
    if (/^['"]/.test(token)) {
      fields.push(token.slice(1, -1).trim());
      quoted.push(fields.length);
    } else if (token !== ",") fields.push(token);
    else if (awaitsField) fields.push("");
    awaitsField = token === ",";
  }
  return { fields, quoted };
}

/** One line of a PSS/E file. Fields count from 1, as in the format's manual. */
export class PsseRecord {
  readonly fields: readonly string[];
  readonly comment: string;
  private readonly quoted: readonly number[];

  constructor(
    { fields, quoted = [], comment = "" }: Fields,
    readonly line: number,
    private readonly draft: Draft,
  ) {
    this.fields = fields;
    this.quoted = quoted;
    this.comment = comment;
  }

  isQuoted(field: number): boolean {
    return this.quoted.includes(field);
  }

  text(field: number, fallback = ""): string {
    return this.fields[field - 1] || fallback;
  }

  /** Without a `fallback`, the field must be there. */
  number(field: number, what: string, fallback?: number): number {
    const text = this.text(field);
    if (text === "" && fallback !== undefined) return fallback;
    // Fortran writes the exponent of a double with D.
    const value = plainNumber(text.replace(/d(?=[+-]?\d+$)/i, "e"));
    if (Number.isFinite(value)) return value;
    const fault = `the ${what} in field ${field} is ${text === "" ? "missing" : quote(text)}.`;
    throw this.draft.fault(this.line, `${fault} Write a plain number there.`);
  }

  /** The id of a bus. A minus sign only marks the end of a branch that is metered. */
  bus(field: number, fallback?: number): string {
    return String(Math.abs(this.number(field, "bus number", fallback)));
  }

  isOn(field: number): boolean {
    return this.number(field, "status", 1) !== 0;
  }
}

/** Reads a .raw file from top to bottom. A record "0" ends a section, and "Q" ends them all. */
export class PsseSections {
  /** The comment beside the end of the last section, which usually names the next one. */
  heading = "";
  private position = 0;
  private line = 0;
  private hasQuit = false;

  constructor(
    private readonly text: string,
    private readonly draft: Draft,
  ) {}

  /** The next line, even a blank one. Lines that start with "@!" only name the columns. */
  nextLine(): string | undefined {
    while (this.position < this.text.length) {
      const newline = this.text.indexOf("\n", this.position);
      const end = newline < 0 ? this.text.length : newline;
      const content = this.text.slice(this.position, end).trim();
      this.position = end + 1;
      this.line++;
      if (!content.startsWith("@!")) return content;
    }
    return undefined;
  }

  /** The record that `next` would give, or undefined at the end of the data. */
  peek(): PsseRecord | undefined {
    const { position, line } = this;
    const record = this.hasQuit ? undefined : this.read();
    Object.assign(this, { position, line });
    return record;
  }

  next(section: string): PsseRecord {
    const record = this.read();
    if (record) return record;
    throw this.draft.fault(0, `the file ends inside the ${section} data. Copy it again in full.`);
  }

  /** The first line of each entry of the section. The caller takes any further lines with `next`. */
  *section(name: string): Generator<PsseRecord> {
    while (!this.hasQuit) {
      const record = this.next(name);
      this.hasQuit = record.text(1).toUpperCase() === "Q";
      if (this.hasQuit || (record.text(1) === "0" && !record.isQuoted(1))) {
        this.heading = record.comment;
        return;
      }
      yield record;
    }
  }

  /** Passes over a section. */
  skip(name: string): void {
    for (const records = this.section(name); !records.next().done;);
  }

  private read(): PsseRecord | undefined {
    for (let text = this.nextLine(); text !== undefined; text = this.nextLine()) {
      const record = new PsseRecord(splitFields(text, this.draft), this.line, this.draft);
      if (record.fields.length > 0) return record;
    }
    return undefined;
  }
}
