import { terminalText } from "@bilin/graph";
import { plural } from "@bilin/report/format";
import fs from "node:fs";
import path from "node:path";
import type { RunRecord } from "../record.js";
import { onDisk, readIfPresent, replaceFile } from "./files.js";
import { HEADER, isCurrentHeader, lineOf, readLine } from "./lines.js";

function textOf(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join("");
}

/**
 * The runs that have ended. A line is never written anew, so whatever another release has put in
 * it stays. Where several lines have one key, the last counts.
 */
export class Store {
  /** What was found damaged or unknown, a sentence each. */
  readonly notices: string[] = [];
  private readonly latest = new Map<string, RunRecord>();
  /** The lines of a file in an earlier format, which keeps its header until a run is added. */
  private earlierLines?: readonly string[];

  /** It forgets failed runs, so that they are tried again. */
  constructor(readonly file: string) {
    const text = readIfPresent(file);
    const isNew = HEADER.startsWith(text);
    const [header, ...lines] = isNew ? [HEADER] : text.replace(/^\ufeff/, "").split(/\r?\n/);
    const isCurrent = isCurrentHeader(file, header);
    const kept = this.read(lines.filter(Boolean));
    const clean = textOf([header, ...kept]);
    if (clean !== text) replaceFile(file, clean);
    if (!isCurrent) this.earlierLines = kept;
  }

  get records(): RunRecord[] {
    return [...this.latest.values()];
  }

  get(key: string): RunRecord | undefined {
    return this.latest.get(key);
  }

  add(record: RunRecord): void {
    // The new header keeps out the first release, which would erase the fields that it lacks.
    if (this.earlierLines) replaceFile(this.file, textOf([HEADER, ...this.earlierLines]));
    this.earlierLines = undefined;
    onDisk(this.file, () => fs.appendFileSync(this.file, textOf([lineOf(record)])));
    this.latest.set(record.key, record);
  }

  /** Takes in the runs, and returns the lines that stay in the file. */
  private read(lines: readonly string[]): string[] {
    const kept: string[] = [];
    const damaged: string[] = [];
    let foreign = 0;
    for (const line of lines) {
      const record = readLine(line);
      if (record === "damaged") {
        damaged.push(line);
      } else if (record === "foreign") {
        kept.push(line);
        foreign++;
      } else if (record.status !== "failed") {
        kept.push(line);
        this.latest.set(record.key, record);
      }
    }
    if (damaged.length > 0) this.setAside(damaged);
    if (foreign > 0) {
      const runs = plural(foreign, "run");
      this.tell(`kept ${runs} with a status that only another release of bilin can read.`);
    }
    return kept;
  }

  private setAside(lines: readonly string[]): void {
    const aside = path.join(path.dirname(this.file), "runs.damaged.txt");
    onDisk(aside, () => fs.appendFileSync(aside, textOf(lines), { flush: true }));
    const what = lines.length === 1 ? "a line that was" : `${lines.length} lines that were`;
    this.tell(`dropped ${what} torn or damaged, and put a copy in ${path.basename(aside)}.`);
  }

  private tell(sentence: string): void {
    this.notices.push(`${terminalText(this.file)}: ${sentence}`);
  }
}
