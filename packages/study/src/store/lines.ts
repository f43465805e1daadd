// The text of runs.jsonl: a header, then a line of JSON for each run.
import { InputError } from "@bilin/lyapunov";
import { safeJson, terminalText } from "@bilin/model/text";
import { hashOf } from "../hash.js";
import { isKnownStatus, parseLine, toRecord, type RunRecord } from "../record.js";
import { FIRST_RELEASE } from "../release.js";

/** Format 2 adds a release and a checksum to each run. Whoever raises it must read all before it. */
const FORMAT_VERSION = 2;
const FORMAT = "bilin-study";

export const HEADER = JSON.stringify({ format: FORMAT, version: FORMAT_VERSION });

function fieldsOf(data: unknown): Readonly<Record<string, unknown>> {
  return typeof data === "object" && data !== null ? (data as Record<string, unknown>) : {};
}

/** Whether the header is of this release's format. Throws `InputError` unless it can be read. */
export function isCurrentHeader(file: string, line: string): boolean {
  const { format, version } = fieldsOf(parseLine(line));
  if (format === FORMAT && (version === 1 || version === FORMAT_VERSION)) {
    return version === FORMAT_VERSION;
  }
  const cause =
    format === FORMAT && typeof version === "number"
      ? `its runs are in format ${version}, and this bilin reads formats 1 and ${FORMAT_VERSION}`
      : "it does not hold a study's runs";
  const remedy = "It was left as it is. Give `out` another folder.";
  throw new InputError("bad-store", `${terminalText(file)}: ${cause}. ${remedy}`);
}

/** It covers the fields of a record, so a later release or a user may add others to the line. */
function checksumOf(record: RunRecord): string {
  return hashOf(record).slice(0, 12);
}

export function lineOf(record: RunRecord): string {
  return safeJson({ ...record, check: checksumOf(record) });
}

/** The run on a line; "foreign" for one that ended in a way that this release does not know. */
export function readLine(line: string): RunRecord | "foreign" | "damaged" {
  const data = parseLine(line);
  const { key, status, check } = fieldsOf(data);
  if (typeof key === "string" && typeof status === "string" && !isKnownStatus(status)) {
    return "foreign";
  }
  const record = toRecord(data);
  if (!record) return "damaged";
  const isFormatOne = check === undefined && record.release === undefined;
  if (isFormatOne) return { ...record, release: FIRST_RELEASE };
  return check === checksumOf(record) ? record : "damaged";
}
