import type { Loader } from "@bilin/graph";
import type { Progress } from "@bilin/lyapunov";
import { safeJson } from "@bilin/model/text";
import { safeLines } from "./failure.js";
import type { OutputFlags } from "./flags/output.js";
import { loadInput } from "./io/input.js";
import { checkNotOverwritten, planOutput, replaceFile, type Output } from "./io/output.js";
import type { ProgressBar } from "./io/progress.js";
import { writeStandardOutput } from "./io/standard-output.js";

/** One result in both of its forms. Only the one that was asked for is made. */
export interface Answer {
  /** Without `schema`, which is added. */
  json(): object;
  /** Paragraphs and tables, which get a blank line between them. */
  text(): readonly (string | false | undefined)[];
}

/** Nobody reads more characters than this, and indenting would treble them. */
const LONGEST_INDENTED = 1_000_000;

/** A JSON document of the command line. An infinite value becomes null. */
export function jsonDocument(content: object): string {
  const document = { schema: 1, ...content };
  const compact = safeJson(document);
  return `${compact.length > LONGEST_INDENTED ? compact : safeJson(document, 2)}\n`;
}

/** One run of a command: what it reads, what it writes, and what it says on the way. */
export class Job {
  private readonly outputs: Output[] = [];
  private readonly noted = new Set<string>();
  private usedStandardInput = false;

  private constructor(
    private readonly flags: OutputFlags,
    private readonly bar?: ProgressBar,
  ) {}

  static async start(flags: OutputFlags): Promise<Job> {
    if (flags.quiet || !process.stderr.isTTY) return new Job(flags);
    // Loaded now, because the engine may not return to the event loop for a long time.
    const { ProgressBar } = await import("./io/progress.js");
    return new Job(flags, new ProgressBar());
  }

  /**
   * Checks the files that a flag asks for: their extension, and that they can be written.
   * Call it before reading anything, so that `load` can refuse an input that would be overwritten.
   */
  plan<Format extends string>(
    paths: readonly string[] | undefined,
    formats: readonly Format[],
    flag = "--out",
  ): Output<Format>[] {
    return (paths ?? []).map((path) => {
      const output = planOutput(flag, path, formats, this.outputs);
      this.outputs.push(output);
      return output;
    });
  }

  /** Throws `InputError` if a planned output is this file. */
  guard(input: string): void {
    checkNotOverwritten(input, this.outputs);
  }

  /** Reads a file, or standard input for `-`. */
  readonly load: Loader = (path, from) =>
    loadInput(path, from, (file) => {
      this.guard(file);
      const isRepeat = file === "-" && this.usedStandardInput;
      this.usedStandardInput ||= file === "-";
      return !isRepeat;
    });

  /** Whether the text may run past one screen. */
  get wantsDetails(): boolean {
    return this.flags.details ?? false;
  }

  /** Draws a bar once work has taken a while, and only on a terminal. */
  readonly progress = (progress: Progress): void => this.bar?.update(progress);

  endProgress(): void {
    this.bar?.clear();
  }

  /** Tells the user on standard error, once each, unless --quiet. */
  note(...notes: readonly string[]): void {
    for (const note of notes) {
      if (this.flags.quiet || this.noted.has(note)) continue;
      this.noted.add(note);
      this.endProgress();
      process.stderr.write(`note: ${safeLines(note)}\n`);
    }
  }

  /** Replaces a planned file atomically. */
  write(output: Output, content: string | Uint8Array | Iterable<string>): void {
    replaceFile(output, content);
    this.note(`Wrote ${output.path}.`);
  }

  /** Prints the result on standard output. */
  print(answer: Answer): void {
    this.endProgress();
    const text = (): string => `${answer.text().filter(Boolean).join("\n\n")}\n`;
    writeStandardOutput(this.flags.json ? jsonDocument(answer.json()) : text());
  }

  /** Ends with a message on standard error and an exit code, for an outcome that is no error. */
  refuse(message: string, exitCode: number, json: object): void {
    this.endProgress();
    process.exitCode = exitCode;
    process.stderr.write(`bilin: ${safeLines(message)}\n`);
    if (this.flags.json) writeStandardOutput(jsonDocument(json));
  }
}
