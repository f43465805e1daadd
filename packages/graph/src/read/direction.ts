import { quote } from "@bilin/model/text";
import type { Draft } from "./draft.js";

/** Reads a file's word for whether something is directed. Undefined where it has none. */
export function readDirection(word: unknown, line: number, draft: Draft): boolean | undefined {
  if (word === undefined || word === null || word === "") return undefined;
  const text = (typeof word === "string" ? word : JSON.stringify(word)).trim();
  if (/^(?:directed|true|t|yes|y|1|1\.0)$/i.test(text)) return true;
  if (/^(?:undirected|mutual|false|f|no|n|0|0\.0)$/i.test(text)) return false;
  if (draft.options.directed !== undefined) return draft.options.directed;
  const remedy = "Correct it, or use `directed` or `directed: false`.";
  throw draft.fault(line, `${quote(text)} is no direction. ${remedy}`);
}
