import { explainingFailure, fs } from "./fs.js";

const STANDARD_OUTPUT = 1;

/** The stream's own `write`, once `reserveStandardOutput` has replaced it. */
let reserved: typeof process.stdout.write | undefined;

/** Keeps standard output for results: whatever else is written there goes to standard error. */
export function reserveStandardOutput(): void {
  reserved ??= process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
}

/**
 * Writes all of `text`, or throws `InputError`. Node's own stream for a file ignores a write that
 * stops short, as one does on a full disk. A pipe or a terminal reports its failures later, as events.
 */
export function writeStandardOutput(text: string): void {
  explainingFailure("Cannot write standard output", () => {
    if (fs.fstatSync(STANDARD_OUTPUT).isFile()) fs.writeFileSync(STANDARD_OUTPUT, text);
    else if (reserved) reserved(text);
    else process.stdout.write(text);
  });
}
