import type { Loader } from "@bilin/graph";
import { limits } from "@bilin/graph";
import { InputError } from "@bilin/lyapunov";
import { quote } from "@bilin/model/text";

/** The little of Node that is used here. It is looked up at run time, so bundlers never see it. */
interface NodeProcess {
  getBuiltinModule(name: "node:fs"): {
    promises: {
      stat(path: string): Promise<{ size: number }>;
      readFile(path: string): Promise<Uint8Array>;
    };
  };
  getBuiltinModule(name: "node:path"): {
    dirname(path: string): string;
    resolve(...paths: string[]): string;
  };
}

const causes: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file. Check the path, or pass the file's contents.",
  EISDIR: "it is a folder. Name a file.",
  EACCES: "permission is denied. Check who may read it.",
};

/** Reads from Node's file system. A relative path counts from the file `from`, if one names it. */
export const readFromDisk: Loader = async (path, from) => {
  const node = (globalThis as { process?: Partial<NodeProcess> }).process;
  if (!node?.getBuiltinModule) {
    const remedy = "Give its contents instead, or pass `readFile`.";
    throw new InputError(
      "no-loader",
      `${quote(path)} names a file, which cannot be opened here. ${remedy}`,
    );
  }
  const { promises } = node.getBuiltinModule("node:fs");
  const paths = node.getBuiltinModule("node:path");
  const file = from === undefined ? path : paths.resolve(paths.dirname(from), path);
  try {
    if ((await promises.stat(file)).size <= limits.bytes) return await promises.readFile(file);
  } catch (error) {
    const { code = "", message } = error as Error & { code?: string };
    const cause = causes[code] ?? message;
    throw new InputError("file", `Cannot read ${quote(file)}: ${cause}`, { cause: error });
  }
  const fault = `${quote(file)} is larger than the limit of ${limits.bytes / 2 ** 20} MiB.`;
  throw new InputError("limit", `${fault} Check that it is the right input, or give a part of it.`);
};

/** A loader that fetches each file once, so that every question sees the same contents. */
export function remembering(load: Loader): Loader {
  const files = new Map<string, Uint8Array>();
  return async (path, from) => {
    const key = JSON.stringify([path, from]);
    const bytes = files.get(key) ?? (await load(path, from));
    files.set(key, bytes);
    return bytes;
  };
}
