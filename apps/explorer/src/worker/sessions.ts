import { InputError, openSession, type Session } from "@bilin/engine";
import { limits } from "@bilin/graph";
import type { Source } from "../question.js";

async function bytesOf(file: File): Promise<Uint8Array> {
  if (file.size > limits.bytes) {
    const fault = `${file.name} is larger than the limit of ${limits.bytes / 2 ** 20} MiB.`;
    throw new InputError("limit", `${fault} Open a smaller part of it.`);
  }
  try {
    return new Uint8Array(await file.arrayBuffer());
  } catch {
    const fault = `${file.name} cannot be read: it is a folder, or has changed since it was opened.`;
    throw new InputError("unreadable", `${fault} Open the file again.`);
  }
}

/** The engine's session on a source, and the names of the files that it has read. */
export interface Opened {
  readonly session: Session;
  readonly read: ReadonlySet<string>;
}

/** A file that the input or an option refers to is looked for among those opened with it. */
async function open({ name, files }: Source): Promise<Opened> {
  const read = new Set([name]);
  const readFile = (path: string): Promise<Uint8Array> => {
    const file = files.find((one) => [path, path.split(/[\\/]/).at(-1)].includes(one.name));
    if (file) {
      read.add(file.name);
      return bytesOf(file);
    }
    if (path === name) {
      throw new InputError(
        "bad-input",
        `${name} is no generator. Pick one from the list, such as ba:200,2.`,
      );
    }
    const fault = `${name} refers to ${path}, which was not opened with it.`;
    throw new InputError("missing-file", `${fault} Select or drop all its files together.`);
  };
  const main = files.find((file) => file.name === name);
  const session = main
    ? openSession(await bytesOf(main), { name, readFile })
    : openSession(name, { readFile });
  return { session, read };
}

let current: (Opened & { readonly id: number }) | undefined;

/** Opens a source, unless it is open. The session on the source before it ends. */
export async function sessionOn(source: Source): Promise<Opened> {
  if (current?.id === source.id) return current;
  const opened = await open(source);
  current?.session.dispose();
  current = { ...opened, id: source.id };
  return current;
}
