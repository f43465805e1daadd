import { terminalText } from "@bilin/graph";
import { InputError } from "@bilin/lyapunov";
import fs from "node:fs";
import path from "node:path";
import { messageOf } from "../errors.js";

export type StudyFiles = Readonly<Record<"runs" | "results" | "chosen" | "report", string>>;

export function filesIn(folder: string): StudyFiles {
  return {
    runs: path.join(folder, "runs.jsonl"),
    results: path.join(folder, "results.csv"),
    chosen: path.join(folder, "chosen.csv"),
    report: path.join(folder, "report.html"),
  };
}

/** Runs `body`, and turns a failure into an `InputError` about `file`. */
export function onDisk<Result>(file: string, body: () => Result): Result {
  try {
    return body();
  } catch (error) {
    const remedy = "Give `out` a folder that you can write to, with room to spare.";
    throw new InputError("bad-output", terminalText(`${file}: ${messageOf(error)}. ${remedy}`));
  }
}

/** The text of a file, which is empty if there is no such file. */
export function readIfPresent(file: string): string {
  return onDisk(file, () => (fs.existsSync(file) ? fs.readFileSync(file, "utf8") : ""));
}

/** Leaves the old file or the new one, whenever it is interrupted. */
export function replaceFile(file: string, text: string): void {
  const draft = `${file}.${process.pid}.tmp`;
  onDisk(file, () => {
    try {
      fs.writeFileSync(draft, text, { flush: true });
      fs.renameSync(draft, file);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  });
}

/** What every release has written into each output, even after a spreadsheet has saved it. */
const signatures = [
  ["results", /^\W?network\W+drift\W+decay\W+coupling\W/],
  ["chosen", /^\W?network\W+method\W+budget\W+source\W/],
  ["report", /href="results\.csv".{0,200}href="chosen\.csv"/s],
] as const;

/** Throws `InputError` if an output's name is taken by a file that no study wrote. */
export function checkOverwritable(files: StudyFiles): void {
  for (const [output, signature] of signatures) {
    const text = readIfPresent(files[output]);
    if (text === "" || signature.test(text)) continue;
    throw new InputError(
      "bad-output",
      `${terminalText(files[output])} is not from a study, and would be overwritten. ` +
        "Move it, or give `out` another folder.",
    );
  }
}
