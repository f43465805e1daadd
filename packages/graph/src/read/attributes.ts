import { InputError } from "@bilin/lyapunov";
import type { Attributes, AttributeValue } from "@bilin/model";
import { quote } from "@bilin/model/text";
import type { Draft } from "./draft.js";
import { keyOf } from "./keys.js";
import { meaningOfName } from "./meanings.js";
import { readNumbers } from "./numbers.js";
import type { AttributeColumn, Values } from "./values.js";

/** How programs and people write that a number is missing. */
const missing = /^(?:na|nan|n\/a|#n\/a|null|none|\\N|[-–—])$/i;

/** A share such as 23%, or a code whose leading zeros or many digits a number would lose. */
const staysText = /%|^0\d+$|^\d{16,}$/;

/** A column as numbers, with NaN for a missing one. Undefined unless all its cells are numbers. */
export function columnNumbers(
  name: string,
  column: readonly (string | number)[],
  draft: Draft,
): Float64Array | undefined {
  // The ids 1.1 and 1.10 differ.
  const isCode = meaningOfName(name) === "id" || keyOf(name) === "name";
  const mustStay = (cell: string): boolean =>
    staysText.test(cell) ||
    (isCode &&
      cell !== "" &&
      String(Number(cell)) !== cell.replace(/\.0$/, "") &&
      !missing.test(cell));
  if (column.some((cell) => typeof cell === "string" && mustStay(cell))) return undefined;
  const cells = column.map((cell) => (typeof cell === "string" && missing.test(cell) ? "" : cell));
  if (cells.every((cell) => cell === "")) return undefined;
  // A doubt about the decimal mark matters only in a column that the model will use.
  const isUsed = draft.isReserved(name);
  const numbers = { cells, noun: `${quote(name)} value`, place: (): string => draft.name };
  try {
    return readNumbers(numbers, draft.numberStyle(), isUsed ? draft.note : () => undefined);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (isUsed && error.code === "ambiguous-number") throw error;
    return undefined;
  }
}

/** A column's values as numbers or truth values where all of them are, and otherwise as they are. */
function typedValues(column: AttributeColumn, draft: Draft): ArrayLike<AttributeValue> {
  const { cells } = column;
  if (cells.every((cell) => /^(?:true|false)$/i.test(String(cell)))) {
    return cells.map((cell) => String(cell).toLowerCase() === "true");
  }
  return columnNumbers(column.name, cells, draft) ?? cells;
}

/**
 * The attributes of each node or edge. A column with one of `fieldKeys` is left out, since the node
 * or edge has it as a property of that name, unless a setting names the column.
 */
export function listAttributes(
  values: Values,
  fieldKeys: readonly string[],
  draft: Draft,
): (Attributes | undefined)[] {
  const records: Record<string, AttributeValue>[] = [];
  for (const column of values.attributes.values()) {
    if (fieldKeys.includes(column.key) && !draft.isReserved(column.name)) continue;
    // Assigning to __proto__ would set no property.
    const name = column.name === "__proto__" ? "proto" : column.name;
    const typed = typedValues(column, draft);
    column.owners.forEach((owner, position) => {
      const value = typed[position];
      if (typeof value === "number" && !Number.isFinite(value)) return;
      records[owner] ??= {};
      records[owner][name] = value;
    });
  }
  return records;
}
