import { explainingFailure, fs } from "./fs.js";

const STANDARD_OUTPUT = 1;

/**
 * Writes all of `text`, or throws `InputError`. Node's own stream for a file ignores a write that
 * stops short, as one does on a full disk. A pipe or a terminal reports its failures later, as events.
 */
export function writeStandardOutput(text: string): void {
  explainingFailure("Cannot write standard output", () => {
    if (fs.fstatSync(STANDARD_OUTPUT).isFile()) fs.writeFileSync(STANDARD_OUTPUT, text);
    else process.stdout.write(text);
  });
}
