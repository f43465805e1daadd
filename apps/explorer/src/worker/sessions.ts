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

/** A file that the input or an option refers to is looked for among those opened with it. */
async function open({ name, files }: Source): Promise<Session> {
  const readFile = (path: string): Promise<Uint8Array> => {
    const file = files.find((one) => [path, path.split(/[\\/]/).at(-1)].includes(one.name));
    if (file) return bytesOf(file);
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
  return main
    ? openSession(await bytesOf(main), { name, readFile })
    : openSession(name, { readFile });
}

let current: { readonly id: number; readonly session: Session } | undefined;

/** The engine's session on a source. The one on the source before it ends. */
export async function sessionOn(source: Source): Promise<Session> {
  if (current?.id === source.id) return current.session;
  const session = await open(source);
  current?.session.dispose();
  current = { id: source.id, session };
  return session;
}
