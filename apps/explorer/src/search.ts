/** People write an edge as "86-87", "86:87" or "86 -> 87", so all of those only part words. */
function wordsOf(text: string): string[] {
  return text
    .toLowerCase()
    .split(/[\s,:>→⊣–—-]+/)
    .filter(Boolean);
}

/** The items whose names hold every word of the query. Those that have them as whole words lead. */
export function search(
  query: string,
  items: readonly number[],
  nameOf: (item: number) => string,
): readonly number[] {
  const words = wordsOf(query);
  if (words.length === 0) return items;
  const exact: number[] = [];
  const partial: number[] = [];
  for (const item of items) {
    const name = nameOf(item).toLowerCase();
    if (!words.every((word) => name.includes(word))) continue;
    const own = wordsOf(name);
    const found = words.every((word) => own.includes(word)) ? exact : partial;
    found.push(item);
  }
  return [...exact, ...partial];
}
