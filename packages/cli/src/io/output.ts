import { basename, dirname, extname, join, resolve } from "node:path";
import { InputError } from "@bilin/lyapunov";
import { explainingFailure, fs } from "./fs.js";

/** A file that a command will write. */
export interface Output<Format extends string = string> {
  readonly flag: string;
  /** As the user gave it. */
  readonly path: string;
  /** Where it lies, behind any links. */
  readonly target: string;
  /** Its extension in lower case, without the dot. */
  readonly format: Format;
}

function locate(path: string): string {
  if (fs.statSync(path, { throwIfNoEntry: false })) return fs.realpathSync(path);
  const folder = fs.realpathSync(dirname(path));
  const isLink = fs.lstatSync(path, { throwIfNoEntry: false });
  return isLink ? locate(resolve(folder, fs.readlinkSync(path))) : join(folder, basename(path));
}

/** Throws `InputError` unless `path` has one of the extensions, can be written, and is not taken. */
export function planOutput<Format extends string>(
  flag: string,
  path: string,
  formats: readonly Format[],
  others: readonly Output[] = [],
): Output<Format> {
  const refuse = (fault: string): InputError =>
    new InputError("bad-out", `${flag} ${path}: ${fault}`);
  const format = formats.find((known) => `.${known}` === extname(path).toLowerCase());
  if (!format) {
    const known = formats.map((known) => `.${known}`).join(", ");
    throw refuse(`the extension picks the format, and must be one of ${known}.`);
  }
  return explainingFailure(`${flag} ${path} cannot be written`, () => {
    const target = locate(path);
    const existing = fs.statSync(target, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) throw refuse("it is a folder or a device. Name a file.");
    if (others.some((other) => other.target === target)) {
      throw refuse("it is named twice. Give each output its own file.");
    }
    fs.accessSync(existing ? target : dirname(target), fs.constants.W_OK);
    fs.accessSync(dirname(target), fs.constants.W_OK);
    return { flag, path, target, format };
  });
}

/** Throws `InputError` if one of `outputs` is the file `input` (`-` too), under whatever name. */
export function checkNotOverwritten(input: string, outputs: readonly Output[]): void {
  const options = { bigint: true, throwIfNoEntry: false } as const;
  for (const { flag, path, target } of outputs) {
    const written = fs.statSync(target, options);
    const read = input === "-" ? fs.fstatSync(0, options) : fs.statSync(input, options);
    if (!written || !read || written.dev !== read.dev || written.ino !== read.ino) continue;
    const name = input === "-" ? "the file on standard input" : `the input ${input}`;
    throw new InputError(
      "bad-out",
      `${flag} ${path} would overwrite ${name}. Choose another name.`,
    );
  }
}

/** Writes beside the file and then renames, so that it is never seen half written. */
export function replaceFile(
  { path, target }: Pick<Output, "path" | "target">,
  content: string | Uint8Array | Iterable<string>,
): void {
  const draft = join(dirname(target), `.bilin-${process.pid}-${Date.now()}.tmp`);
  explainingFailure(`Cannot write ${path}`, () => {
    const descriptor = fs.openSync(draft, "wx");
    try {
      try {
        const existing = fs.statSync(target, { throwIfNoEntry: false });
        if (existing) fs.fchmodSync(descriptor, existing.mode);
        const isWhole = typeof content === "string" || content instanceof Uint8Array;
        for (const part of isWhole ? [content] : content) fs.writeFileSync(descriptor, part);
        fs.fsyncSync(descriptor);
      } finally {
        fs.closeSync(descriptor);
      }
      fs.renameSync(draft, target);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  });
}
