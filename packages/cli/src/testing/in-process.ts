// Runs commands inside the test's own process, which is far quicker than starting one. The working
// folder and the streams belong to the whole process, so await each command before the next.
import { tmpdir } from "node:os";
import { expect, vi } from "vitest";
import { reportFailure } from "../failure.js";
import { createProgram } from "../program.js";

// The real one writes past the stream where the test's own output goes to a file.
vi.mock("../io/standard-output.js", () => ({
  reserveStandardOutput: () => undefined,
  writeStandardOutput: (text: string) => process.stdout.write(text),
}));

interface Options {
  cwd?: string;
}

/** Runs a command line, which is split at its spaces, to its end. */
export async function bilin(args: string, { cwd = tmpdir() }: Options = {}) {
  const output = { stdout: "", stderr: "" };
  const spies = (["stdout", "stderr"] as const).map((name) =>
    vi.spyOn(process[name], "write").mockImplementation((text) => {
      output[name] += String(text);
      return true;
    }),
  );
  const home = process.cwd();
  process.chdir(cwd);
  try {
    await createProgram().parseAsync(args.split(" "), { from: "user" });
    return { status: process.exitCode ?? 0, ...output };
  } catch (error) {
    const status = reportFailure(error);
    return { status, ...output };
  } finally {
    process.exitCode = undefined;
    process.chdir(home);
    for (const spy of spies) spy.mockRestore();
  }
}

/** The JSON document of a run that must succeed. */
export async function json(args: string, options?: Options) {
  const { status, stdout, stderr } = await bilin(`${args} --json`, options);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** The text of a run that must succeed, with its wrapping and padding undone. */
export async function text(args: string, options?: Options) {
  const { status, stdout, stderr } = await bilin(args, options);
  expect(status, stderr).toBe(0);
  return stdout.replace(/\s+/g, " ");
}

/** The message of a run that must be refused as bad input, with no result and no stack trace. */
export async function refusal(args: string, options?: Options) {
  const { status, stdout, stderr } = await bilin(args, options);
  expect({ status, stdout }, stderr).toEqual({ status: 2, stdout: "" });
  expect(stderr).not.toMatch(/^\s+at /m);
  return stderr;
}
