import { reportFailure } from "./failure.js";
import { fileFault } from "./io/fs.js";
import { createProgram } from "./program.js";

process.on("uncaughtException", (error: NodeJS.ErrnoException) => {
  // A reader that leaves early, such as `head`, has had all that it wanted. Files are still written.
  if (error.code !== "EPIPE") process.exit(reportFailure(fileFault("Cannot go on", error)));
});

createProgram()
  .parseAsync()
  .catch((error: unknown) => {
    process.exitCode = reportFailure(error);
  });
