import { fileURLToPath } from "node:url";

/** The folder of the command's bundle. A stack may name it as a URL, as a path, or as "bilin:". */
const OWN_FOLDER = new URL(".", import.meta.url);
const OWN_PREFIXES = ["node:", "bilin:", OWN_FOLDER.href, fileURLToPath(OWN_FOLDER)];

/** A line that names the first place outside bilin and Node on an error's stack; empty if none. */
export function whereThrown(thrown: unknown): string {
  const stack = thrown instanceof Error ? (thrown.stack ?? "") : "";
  const frames = [...stack.matchAll(/^ +at (?:async )?(?:.*? \()?(.+?)(:\d+:\d+)\)?$/gm)];
  const frame = frames.find(([, file]) => !OWN_PREFIXES.some((own) => file.startsWith(own)));
  if (!frame) return "";
  const [, file, position] = frame;
  return `\nThis happened at ${file.startsWith("file:") ? fileURLToPath(file) : file}${position}.`;
}
