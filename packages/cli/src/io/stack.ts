import { fileURLToPath } from "node:url";

/** The folder of the command's bundle. */
const OWN_FOLDER = import.meta.url.replace(/[^/]*$/, "");

/** A line that names the first place outside bilin and Node on an error's stack; empty if none. */
export function whereThrown(thrown: unknown): string {
  const stack = thrown instanceof Error ? (thrown.stack ?? "") : "";
  const frames = [...stack.matchAll(/^ +at (?:async )?(?:.*? \()?(.+?)(:\d+:\d+)\)?$/gm)];
  const frame = frames.find(
    ([, file]) => !file.startsWith("node:") && !file.startsWith(OWN_FOLDER),
  );
  if (!frame) return "";
  const [, file, position] = frame;
  return `\nThis happened at ${file.startsWith("file:") ? fileURLToPath(file) : file}${position}.`;
}
