import { InputError } from "@bilin/lyapunov";

// An import of node:fs would load its streams and promises too, which slows every start.
export const fs = process.getBuiltinModule("node:fs");

const causes: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder. Check the path.",
  ENOTDIR: "a part of its path is no folder. Check the path.",
  EISDIR: "it is a folder. Name a file.",
  EACCES: "permission is denied. Check who may use it.",
  EPERM: "permission is denied. Check who may use it.",
  EROFS: "its disk is read-only. Choose another folder.",
  ENOSPC: "the disk is full. Make room, or choose another disk.",
  EFBIG: "it has reached the limit on the size of files. Raise that limit, or ask for less.",
  EDQUOT: "your quota of the disk is used up. Make room, or choose another disk.",
  ELOOP: "its links go round in a circle. Check the path.",
  ENAMETOOLONG: "its name is too long. Check the path.",
};

/** Runs `operation`, and turns a failure of the file system into an `InputError` about `what`. */
export function explainingFailure<Result>(what: string, operation: () => Result): Result {
  try {
    return operation();
  } catch (error) {
    throw fileFault(what, error);
  }
}

/** A failure of the file system as an `InputError`. Any other error comes back as it is. */
export function fileFault(what: string, error: unknown): unknown {
  const { code = "", syscall, message } = error as NodeJS.ErrnoException;
  if (!syscall) return error;
  return new InputError("file", `${what}: ${causes[code] ?? message}`, { cause: error });
}
