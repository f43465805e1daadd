import { InputError } from "@bilin/lyapunov";
import { generateNetwork } from "../generate.js";
import { isGeneratorSpec } from "../generators/specs.js";
import type { Input, Network } from "@bilin/model";
import { loadFile, type ReadOptions } from "./options.js";

/**
 * Reads a network or a system file. `source` is the file's bytes, a generator's spec such as
 * `ring:10`, or a path for `options.load`. Only the parser that the file needs is loaded.
 *
 * Cost: linear in the file. Throws `InputError` for a faulty or ambiguous file, or past `limits`.
 */
export async function readInput(
  source: string | Uint8Array,
  options: ReadOptions = {},
): Promise<Input> {
  options.signal?.throwIfAborted();
  if (typeof source === "string" && isGeneratorSpec(source)) {
    return generateNetwork(source, options);
  }
  const { parseFile } = await import("./parse.js");
  if (typeof source !== "string") return parseFile(source, options);
  const name = options.name ?? (source === "-" ? "standard input" : source);
  return parseFile(await loadFile(source, options), { ...options, name });
}

/** Like `readInput`, but a system file is an error. */
export async function readNetwork(
  source: string | Uint8Array,
  options: ReadOptions = {},
): Promise<Network> {
  const input = await readInput(source, options);
  if (input.kind === "network") return input;
  throw new InputError("not-a-network", `${input.name} is a system file. Give a network here.`);
}
