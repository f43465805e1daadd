import { quote, quoteSome } from "@bilin/model/text";
import type { Draft } from "../read/draft.js";
import { keyOf } from "../read/keys.js";
import { widthOf, type Headed } from "./table.js";

/** The number that `source: 3` gives, or undefined for a name. */
export function columnNumber(choice: string | number): number | undefined {
  return /^\d+$/.test(String(choice)) ? Number(choice) : undefined;
}

/** The column with the first of `keys` that the header has, or -1. */
export function findColumn({ header = [] }: Headed, keys: readonly string[], draft: Draft): number {
  const names = header.map(keyOf);
  const key = keys.find((candidate) => names.includes(candidate));
  if (key === undefined) return -1;
  const [first, last] = [names.indexOf(key), names.lastIndexOf(key)];
  if (first === last) return first;
  throw draft.fault(
    0,
    `columns ${first + 1} and ${last + 1} are both called ${quote(key)}. Rename one, or pick ` +
      "columns by number with `source`, `target` and `weight`.",
    "ambiguous-column",
  );
}

/** The column that an option names or numbers, or -1 where the option is not given. */
export function chosenColumn(
  table: Headed,
  option: string,
  choice: string | number | undefined,
  draft: Draft,
): number {
  if (choice === undefined) return -1;
  const { header = [] } = table;
  const width = Math.max(header.length, widthOf(table.rows));
  const number = columnNumber(choice);
  if (number !== undefined && number >= 1 && number <= width) return number - 1;
  const exact = header.indexOf(String(choice));
  const column = exact >= 0 ? exact : findColumn(table, [keyOf(String(choice))], draft);
  if (column >= 0) return column;
  const names = header.length > 0 ? `one of ${quoteSome(header, 12)}, or ` : "";
  const fault = `there is no column ${quote(String(choice))} for \`${option}\`.`;
  throw draft.fault(0, `${fault} Give ${names}a number from 1 to ${width}.`, "unknown-column");
}
