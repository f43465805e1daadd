import { checkLimit } from "../limits.js";
import type { Draft } from "../read/draft.js";
import { lineCounter } from "../read/lines.js";
import { terminalText } from "@bilin/model/text";

export type JsonObject = Readonly<Record<string, unknown>>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isCollection(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

/** Bounds the nesting, and the numbers of values and of words, before any of them is built. */
function checkSize(text: string, draft: Draft): void {
  let [depth, values, words] = [0, 0, 0];
  let isInNumber = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    const isDigit = character >= "0" && character <= "9";
    if (isDigit ? !isInNumber : '"/NI'.includes(character)) words++;
    isInNumber = isDigit || (isInNumber && character === ".");
    if (character === '"') {
      for (at++; at < text.length && text[at] !== '"'; at++) if (text[at] === "\\") at++;
    } else if (character === "[" || character === "{") {
      depth++;
      checkLimit("nesting", depth, draft.name);
    } else if (character === "]" || character === "}") depth--;
    else if (character === ",") values++;
  }
  checkLimit("cells", Math.max(values, words), draft.name);
}

const string = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*){0,10000}"?`;

/** Integers that a double would round, such as the ids of social networks, become text. */
function keepLongIntegers(text: string): string {
  if (!/(?<![\d.])\d{16}/.test(text)) return text;
  const tokens = new RegExp(String.raw`${string}|-?\d[\d.eE+-]*`, "g");
  return text.replace(tokens, (token) => (/^-?\d{16,}$/.test(token) ? `"${token}"` : token));
}

/** Mends what people and Python add to JSON: comments, trailing commas, NaN and Infinity. */
function mend(text: string): string {
  const extras = new RegExp(String.raw`${string}|//.*|/\*[^]*?(?:\*/|$)|NaN|-?Infinity`, "g");
  return text
    .replace(extras, (token) => {
      if (token[0] === '"') return token;
      return token[0] === "/" ? token.replace(/[^\n]/g, " ") : `"${token}"`;
    })
    .replace(new RegExp(String.raw`${string}|,(?=\s*[\]}])`, "g"), (token) =>
      token === "," ? " " : token,
    );
}

function attempt(text: string): { value: unknown } | { message: string } {
  try {
    return { value: JSON.parse(text) };
  } catch (error) {
    return { message: error instanceof Error ? error.message : "" };
  }
}

/** Parses a JSON document, or one document per line as a list. */
export function parseJson(source: string, draft: Draft): unknown {
  checkSize(source, draft);
  const text = keepLongIntegers(source);
  const strict = attempt(text);
  if ("value" in strict) return strict.value;
  const mended = mend(text);
  const lenient = attempt(mended);
  if ("value" in lenient) return lenient.value;
  const lines = attempt(`[${mended.trim().replace(/\n\s*/g, ",")}]`);
  if ("value" in lines && /^\s*\{.*\}[ \t]*\n\s*\{/.test(mended.slice(0, 2 ** 12)))
    return lines.value;
  const position = /position (\d+)/.exec(lenient.message)?.[1];
  const cause = terminalText(lenient.message.replace(/ in JSON at .*| is not valid JSON/s, ""));
  const line = position === undefined ? 0 : lineCounter(mended)(Number(position));
  const remedy = "Mend it there, or export the file again.";
  throw draft.fault(line, `the JSON is faulty (${cause}). ${remedy}`, "bad-json");
}

/** The features of GeoJSON or of ArcGIS's JSON: in a collection, alone, or one on each line. */
export function featuresIn(document: unknown): unknown[] | undefined {
  const isFeature = (item: unknown): boolean =>
    isObject(item) && "geometry" in item && (item.type === "Feature" || "attributes" in item);
  const listed = isObject(document) ? (document.features ?? [document]) : document;
  if (!Array.isArray(listed)) return undefined;
  const isCollected = isObject(document) && document.type === "FeatureCollection";
  return isCollected || isFeature(listed[0]) ? listed : undefined;
}

/** A property by any of its names, in any letter case. */
export function property(object: JsonObject, ...names: string[]): unknown {
  for (const name of names) if (Object.hasOwn(object, name)) return object[name];
  const key = Object.keys(object).find((candidate) => names.includes(candidate.toLowerCase()));
  return key === undefined ? undefined : object[key];
}
