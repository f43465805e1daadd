import type { Attributes, AttributeValue, EdgeRow } from "@bilin/model";
import { keyOf } from "../read/keys.js";
import type { Value } from "./csv.js";

/** One attribute's values, by node or by edge. */
export type Field = readonly [name: string, values: ArrayLike<Value>];

/** The properties with these keys, where at least one item has them. */
export function propertyFields<T>(
  items: readonly T[],
  keys: readonly (keyof T & string)[],
): Field[] {
  return keys
    .filter((key) => items.some((item) => item[key] !== undefined))
    .map((key) => [key, items.map((item) => item[key] as Value)]);
}

interface Owner {
  readonly attributes?: Attributes;
  readonly parallel?: readonly EdgeRow[];
}

function valueIn(attributes: Attributes | undefined, name: string): AttributeValue | undefined {
  return attributes && Object.hasOwn(attributes, name) ? attributes[name] : undefined;
}

/** An item's value. Where the rows of a merged edge differ, it lists theirs, as in "L1; L2". */
function valueOf({ attributes, parallel = [] }: Owner, name: string): Value {
  const listed = parallel.flatMap((row) => valueIn(row.attributes, name) ?? []);
  return valueIn(attributes, name) ?? (listed.length > 1 ? listed.join("; ") : listed.at(0));
}

/**
 * The attributes that came from the file. One with the name of a `written` field gives way to it.
 * One with a key in `meaningful` would be read back as something else, so it gets the prefix file_.
 */
export function attributeFields(
  items: readonly Owner[],
  written: readonly Field[],
  meaningful: readonly string[],
): Field[] {
  const names = new Set<string>();
  for (const item of items) {
    for (const { attributes = {} } of item.parallel ?? [item]) {
      for (const name of Object.keys(attributes)) names.add(name);
    }
  }
  const writtenKeys = written.map(([name]) => keyOf(name));
  return [...names].flatMap((name): Field[] => {
    const values = items.map((item) => valueOf(item, name));
    if (meaningful.includes(keyOf(name))) return [[`file_${name}`, values]];
    return writtenKeys.includes(keyOf(name)) ? [] : [[name, values]];
  });
}
