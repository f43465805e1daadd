import { reportFailure } from "./failure.js";
import { fileFault } from "./io/fs.js";
import { createProgram } from "./program.js";

process.on("uncaughtException", (error: NodeJS.ErrnoException) => {
  // A reader that leaves early, such as `head`, has had all that it wanted. Files are still written.
  if (error.code !== "EPIPE") process.exit(reportFailure(fileFault("Cannot go on", error)));
});

/** Runs the command that `process.argv` names, and sets the exit code. */
export async function runCommand(): Promise<void> {
  try {
    await createProgram().parseAsync();
  } catch (error) {
    process.exitCode = reportFailure(error);
  }
}
