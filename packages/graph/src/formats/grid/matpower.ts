import { checkLimit } from "../../limits.js";
import type { Draft } from "../../read/draft.js";
import { eachLine } from "../../read/lines.js";
import { plainNumber } from "../../read/numbers.js";
import { readMatpowerCase } from "./matpower-case.js";
import { CaseCode, type Rows } from "./matpower-code.js";

const matrixNames = ["bus", "branch", "gen", "dcline", "bus_coords", "switch"];
const listNames = ["bus_name", "genfuel"];

/** The equipment in the tables that PowerModels, MatACDC and MATPOWER 8 add to a case. */
const unreadTables = new Map([
  ["storage", "storage units"],
  ["ne_branch", "planned branches"],
  ["convdc", "converters to a DC grid"],
  ["dcconv", "converters to a DC grid"],
  ["bus3p", "three-phase buses"],
]);

/** Longer statements are cut, since none that is followed comes near this length. */
const longestStatement = 1000;

/** A string, unless the quote follows a value, where it transposes. */
const quoted = String.raw`(?<![\w)\]'.])'[^']*(?:''[^']*){0,100}'|"[^"]*"`;
const stringOrEnd = new RegExp(String.raw`${quoted}|[%#]|\.\.\.`, "g");
const stringOrBrace = new RegExp(`${quoted}|}`, "g");
const stringOrSeparator = new RegExp(String.raw`${quoted}|[;,()[\]{}]`, "g");

/** The lines without their comments, and with those that end in "..." joined to the next. */
function* eachCodeLine(text: string, draft: Draft): Generator<[code: string, line: number]> {
  let carried = "";
  let isCommented = false;
  for (const [whole, line] of eachLine(text)) {
    if (whole === "%{" || whole === "%}") isCommented = whole === "%{";
    if (isCommented) continue;
    checkLimit("cells", (carried.length + whole.length) / 2, draft.name);
    let end: RegExpExecArray | undefined;
    for (const match of whole.matchAll(stringOrEnd)) {
      if (/^['"]/.test(match[0])) continue;
      end = match;
      break;
    }
    carried += `${whole.slice(0, end?.index)} `;
    if (end?.[0] === "...") continue;
    yield [carried.trim(), line];
    carried = "";
  }
}

/** Refuses a matrix with too many rows before any of them is stored. */
function checkRowCounts(text: string, draft: Draft): void {
  const opening = /\b(bus|branch|gen) {0,9}= {0,9}\[/g;
  for (let start = opening.exec(text); start; start = opening.exec(text)) {
    const kind = start[1] === "branch" ? "edges" : "nodes";
    let rows = 0;
    let hasDigit = false;
    let at = opening.lastIndex;
    for (; at < text.length && text[at] !== "]"; at++) {
      const character = text[at];
      if (character >= "0" && character <= "9") hasDigit = true;
      if (!hasDigit || (character !== ";" && character !== "\n")) continue;
      hasDigit = false;
      rows++;
      checkLimit(kind, rows, draft.name);
    }
    opening.lastIndex = at;
  }
}

/** Where the first statement of `code` ends: at a comma or semicolon outside all brackets. */
function statementEnd(code: string): number {
  let depth = 0;
  for (const { 0: token, index } of code.matchAll(stringOrSeparator)) {
    if ("([{".includes(token)) depth++;
    else if (")]}".includes(token)) depth--;
    else if (depth <= 0 && ";,".includes(token)) return index;
  }
  return code.length;
}

/** Collects a case's matrices and lists of names, line by line. */
class CaseText {
  readonly code: CaseCode;
  readonly lines = new Map<string, number[]>();
  readonly lists = new Map<string, string[]>();
  /** The matrix or list whose closing bracket is still to come. */
  open?: { readonly name: string; readonly bracket: string };
  private cells = 0;

  constructor(private readonly draft: Draft) {
    this.code = new CaseCode(draft);
  }

  read(code: string, line: number): void {
    for (let rest = code; rest !== ""; rest = rest.trimStart()) {
      if (!this.open) rest = this.readStatement(rest, line);
      else if (this.open.bracket === "{") rest = this.readNames(this.open.name, rest);
      else rest = this.readRows(this.open.name, rest, line);
    }
  }

  /** This and the next two methods return the part of the line that they have not read. */
  private readStatement(code: string, line: number): string {
    const start = /^(\w+\.)?(\w+) *= *([[{])/.exec(code.slice(0, longestStatement));
    if (!start) {
      const end = statementEnd(code);
      this.code.follow(code.slice(0, Math.min(end, longestStatement)).trim(), line);
      return code.slice(end + 1);
    }
    const [opening, , name, bracket] = start;
    this.open = { name, bracket };
    if (this.code.matrices.has(name)) {
      const remedy = "Keep one, or save the case with savecase.";
      throw this.draft.fault(line, `mpc.${name} is set twice. ${remedy}`);
    }
    if (bracket === "{" && listNames.includes(name)) this.lists.set(name, []);
    if (bracket === "[" && matrixNames.includes(name)) {
      this.code.matrices.set(name, []);
      this.lines.set(name, []);
    }
    return code.slice(opening.length);
  }

  private readNames(name: string, code: string): string {
    const names = this.lists.get(name);
    for (const { 0: token, index } of code.matchAll(stringOrBrace)) {
      if (token === "}") {
        this.open = undefined;
        return code.slice(index + 1);
      }
      names?.push(token.slice(1, -1).replaceAll("''", "'"));
      checkLimit("nodes", names?.length ?? 0, this.draft.name);
    }
    return "";
  }

  private readRows(name: string, code: string, line: number): string {
    const end = code.indexOf("]");
    const rows = this.code.matrices.get(name);
    const body = end < 0 ? code : code.slice(0, end);
    if (rows) this.addRows(name, rows, body, line);
    const unread = unreadTables.get(name);
    if (unread && /\d/.test(body)) this.draft.note(`Left out the ${unread} of mpc.${name}.`);
    if (end < 0) return "";
    this.open = undefined;
    const rest = code.slice(end + 1);
    if (rows && !/^\s*(?:[;,]|$)/.test(rest)) {
      const remedy = "Load the case in MATPOWER, write it with savecase, and give that file.";
      throw this.draft.fault(line, `this line changes mpc.${name} in code. ${remedy}`);
    }
    return rest;
  }

  private addRows(name: string, rows: Rows, body: string, line: number): void {
    for (const [row] of body.matchAll(/[^;]+/g)) {
      const words = row.match(/[^\s,]+/g);
      if (!words) continue;
      this.cells += words.length;
      checkLimit("cells", this.cells, this.draft.name);
      checkLimit(name === "branch" ? "edges" : "nodes", rows.length + 1, this.draft.name);
      rows.push(words.map((word) => this.cellOf(word)));
      this.lines.get(name)?.push(line);
    }
  }

  private cellOf(word: string): number | string {
    const plain = plainNumber(word);
    const value = Number.isNaN(plain) ? this.code.value(word) : plain;
    return Number.isFinite(value) ? value : word;
  }
}

/** Reads a MATPOWER case from its MATLAB source. */
export async function readMatpower(text: string, draft: Draft): Promise<void> {
  checkRowCounts(text, draft);
  const source = new CaseText(draft);
  for (const [code, line] of eachCodeLine(text, draft)) source.read(code, line);
  const { code, open, lists, lines } = source;
  if (open) throw draft.fault(0, `the file ends inside mpc.${open.name}. Copy it again in full.`);
  const [bus, branch, gen, dcline, coordinates, switches] = matrixNames.map((name) =>
    code.matrices.get(name),
  );
  if (!bus || !branch) {
    const remedy = "Give a MATPOWER case that lists both, as savecase writes it.";
    throw draft.fault(0, `it does not list mpc.bus and mpc.branch. ${remedy}`);
  }
  const [busNames, fuels] = listNames.map((name) => lists.get(name));
  const [baseMVA, frequency] = [code.field("baseMVA"), code.field("freq")];
  const mpc = { baseMVA, frequency, bus, branch, gen, dcline, coordinates, busNames, fuels, lines };
  await readMatpowerCase({ ...mpc, switch: switches }, draft);
}
