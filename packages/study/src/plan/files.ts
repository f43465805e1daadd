import { limits, terminalText, type Loader } from "@bilin/graph";
import { InputError } from "@bilin/lyapunov";
import { readFile, realpath, stat } from "node:fs/promises";
import path from "node:path";
import { codeOf, messageOf } from "../errors.js";
import { checkPlan } from "./schema.js";
import type { CheckedPlan, Plan } from "./types.js";

async function readBytes(file: string): Promise<Uint8Array> {
  try {
    if ((await stat(file)).size <= limits.bytes) return await readFile(file);
  } catch (error) {
    const cause = codeOf(error) === "ENOENT" ? "there is no such file" : messageOf(error);
    throw new InputError("bad-file", terminalText(`${file}: ${cause}. Check the path.`));
  }
  const cause = `it is larger than the limit of ${limits.bytes / 2 ** 20} MiB`;
  throw new InputError("limit", `${terminalText(file)}: ${cause}. Give a smaller part of it.`);
}

/** The text of a file that Windows may have saved with a byte-order mark, or as UTF-16. */
function decode(bytes: Uint8Array): string {
  const byFirstByte: Readonly<Record<number, string>> = { 0xff: "utf-16le", 0xfe: "utf-16be" };
  return new TextDecoder(byFirstByte[bytes[0]] ?? "utf-8").decode(bytes);
}

function parseJson(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const message = terminalText(messageOf(error));
    const position = /at position (\d+)/.exec(message)?.[1];
    const line = position ? `:${text.slice(0, Number(position)).split("\n").length}` : "";
    const remedy = `A plan looks like {"networks": ["ring:10"], "budgets": [1, 2]}.`;
    throw new InputError("bad-plan", `${name}${line}: this is not JSON (${message}). ${remedy}`);
  }
}

export interface OpenPlan {
  readonly plan: CheckedPlan;
  /** For messages. */
  readonly name: string;
  /** Reads the files that the plan names. */
  readonly load: Loader;
}

/**
 * Paths count from the plan's folder, or from the working directory if it is no file. It refuses to
 * read any of `outputs`, which the study would overwrite.
 */
export async function openPlan(
  source: string | Plan,
  outputs: readonly string[],
): Promise<OpenPlan> {
  const isFile = typeof source === "string";
  const name = isFile ? terminalText(source) : "The plan";
  const folder = isFile ? path.dirname(source) : ".";
  const data = isFile ? parseJson(decode(await readBytes(source)), name) : source;
  const written = await Promise.all(outputs.map((file) => realpath(file).catch(() => undefined)));
  const load: Loader = async (given, from = "") => {
    const file = path.resolve(folder, path.dirname(from), given);
    const bytes = await readBytes(file);
    if (!written.includes(await realpath(file))) return bytes;
    const cause = `the study would overwrite ${terminalText(file)}`;
    throw new InputError("bad-output", `${cause}. Give \`out\` another folder.`);
  };
  return { plan: checkPlan(data, name), name, load };
}
