import { quote } from "@bilin/model/text";
import { checkLimit } from "../../limits.js";
import type { Draft } from "../../read/draft.js";
import { plainNumber } from "../../read/numbers.js";

/**
 * The fields of a line of PSS/E, which commas or spaces separate and a slash ends. A field that is
 * empty between two commas takes its default.
 */
export function splitFields(text: string, draft: Draft): { fields: string[]; comment?: string } {
  checkLimit("cells", text.length, draft.name);
  const fields: string[] = [];
  let awaitsField = true;
  for (const { 0: token, index } of text.matchAll(/'[^']*'|"[^"]*"|[,/]|[^\s,/'"]+/g)) {
    if (token === "/") return { fields, comment: text.slice(index + 1) };
    if (token !== ",") fields.push(/^['"]/.test(token) ? token.slice(1, -1).trim() : token);
    else if (awaitsField) fields.push("");
    awaitsField = token === ",";
  }
  return { fields };
}

/** One line of a PSS/E file. Fields count from 1, as in the format's manual. */
export class PsseRecord {
  constructor(
    readonly fields: readonly string[],
    readonly line: number,
    private readonly draft: Draft,
  ) {}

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
      if (this.hasQuit || record.text(1) === "0") return;
      yield record;
    }
  }

  /** Passes over a section, and counts its lines. */
  skip(name: string): number {
    let count = 0;
    for (const records = this.section(name); !records.next().done;) count++;
    return count;
  }

  private read(): PsseRecord | undefined {
    for (let text = this.nextLine(); text !== undefined; text = this.nextLine()) {
      const { fields, comment = "" } = splitFields(text, this.draft);
      if (fields.length === 0) continue;
      if (fields[0] === "0") this.heading = comment;
      return new PsseRecord(fields, this.line, this.draft);
    }
    return undefined;
  }
}
