import { settingsTable, type Setting } from "@bilin/model";
import { rewriteOptions } from "@bilin/model/text";

/** A setting as forms label it, such as "Noise profile" for `noiseProfile`. */
function labelOf(name: string): string {
  return (settingsTable as Record<string, Setting | undefined>)[name]?.label ?? name;
}

/** A message with the options that it names in backticks put into words. */
export function inPlainWords(message: string): string {
  return rewriteOptions(message, (name, value) =>
    value === undefined ? `“${labelOf(name)}”` : `“${labelOf(name)}: ${value}”`,
  );
}

/** "noiseProfile: weight" as "Noise profile: weight". */
export function changeInWords(change: string): string {
  return change.replace(/\b([a-z][A-Za-z]*):/g, (_, name: string) => `${labelOf(name)}:`);
}
