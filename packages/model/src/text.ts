function spellOut(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Spells out whatever could move the cursor, restyle a terminal or reorder a line, as `\u001b`. */
export function terminalText(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, spellOut);
}

/** JSON that is safe to print: what `terminalText` spells out is escaped, and reads back the same. */
export function safeJson(value: unknown, indent?: number): string {
  const json = JSON.stringify(value, null, indent);
  return json.replace(/[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g, spellOut);
}

/** Each byte of a text's UTF-8 as an octal escape, which printf and shells read. */
function octal(text: string): string {
  const escapeOf = (byte: number): string => `\\${byte.toString(8).padStart(3, "0")}`;
  return Array.from(new TextEncoder().encode(text), escapeOf).join("");
}

/** One printable word that a POSIX shell reads back as exactly `text`. */
export function shellWord(text: string): string {
  if (/^[\w@%+:,./-][\w@%+=:,./-]*$/.test(text)) return text;
  if (!/[\p{Cc}\u2028-\u202e\u2066-\u2069\ufffe\uffff]/u.test(text)) {
    return `'${text.replaceAll("'", `'\\''`)}'`;
  }
  const escaped = text.replace(/[^\w ,.:/]+/gu, octal);
  // Every shell has printf, but $(…) drops a final line break. Only older shells lack $'…'.
  return text.endsWith("\n") ? `$'${escaped}'` : `"$(printf '${escaped}')"`;
}

const entities: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
  "\t": "&#9;",
  "\n": "&#10;",
  "\r": "&#13;",
};

/** Text for an XML or HTML element or quoted attribute. What XML cannot hold is spelled out. */
export function escapeXml(text: string): string {
  return text.replace(/[&<>"'\p{Cc}\p{Cs}\ufffe\uffff]/gu, (c) => entities[c] ?? spellOut(c));
}

/** A user's text as messages show it: quoted, short and safe to print. */
export function quote(text: string): string {
  return `"${terminalText(text.length > 60 ? `${text.slice(0, 57)}...` : text)}"`;
}

/** The first few of `texts`, quoted. */
export function quoteSome(texts: readonly string[], most = 5): string {
  return (
    texts.slice(0, most).map(quote).join(", ") +
    (texts.length > most ? ` and ${texts.length - most} more` : "")
  );
}

/** "1 edge", "2 edges". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** An id or label without stray or invisible spaces, and with one spelling of each accented letter. */
export function cleanName(text: string): string {
  if (!/[^ -~]/.test(text)) return text.trim();
  return text
    .replace(/[\u200b\u200e\u200f\u2060\ufeff]/g, "")
    .trim()
    .normalize("NFC");
}

/** How many letters must be added, removed, changed or swapped to turn one text into the other. */
function editDistance(from: string, to: string): number {
  const table = [Array.from({ length: to.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= from.length; i++) {
    table.push([i]);
    for (let j = 1; j <= to.length; j++) {
      const change = table[i - 1][j - 1] + (from[i - 1] === to[j - 1] ? 0 : 1);
      const isSwap = i > 1 && j > 1 && from[i - 1] === to[j - 2] && from[i - 2] === to[j - 1];
      const swap = isSwap ? table[i - 2][j - 2] + 1 : Infinity;
      table[i][j] = Math.min(change, swap, table[i - 1][j] + 1, table[i][j - 1] + 1);
    }
  }
  return table[from.length][to.length];
}

/** The one of `names` that `given` is most likely a misspelling of, if any is close. */
export function nearestName(given: string, names: readonly string[]): string | undefined {
  const plain = (name: string): string => name.toLowerCase().replace(/[-_ ]/g, "").slice(0, 60);
  const distances = names.map((name) => editDistance(plain(given), plain(name)));
  const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
  return least <= Math.max(1, given.length / 3) ? names[distances.indexOf(least)] : undefined;
}

/**
 * A message names an option in backticks, with or without a value: `drift: leaky`. This rewrites
 * each as `spell` does, so that a front end can show its own name for it. Quoted text stays as it is.
 */
export function rewriteOptions(
  message: string,
  spell: (name: string, value: string | undefined) => string,
): string {
  return message.replace(
    /"[^"\n]*"|`([a-z][A-Za-z]*)(?:: ([^`\n]+))?`/g,
    (found, name: string | undefined, value: string | undefined) =>
      name === undefined ? found : spell(name, value),
  );
}

/** The command line's flag for an option: `--noise-profile` for `noiseProfile`. */
export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

function asFlag(name: string, value: string | undefined): string {
  if (value === undefined || value === "true") return flagOf(name);
  if (value !== "false") return `${flagOf(name)} ${value}`;
  return name === "directed" ? "--undirected" : flagOf(name).replace("--", "--no-");
}

/** A message with each option that it names spelled as the command line's flag. */
export function asFlags(message: string): string {
  return rewriteOptions(message, asFlag);
}

/** A change of settings such as "drift: adjacency, decay: 3" as the flags that make it. */
export function changeAsFlags(change: string): string {
  return asFlags(change.replace(/(\w+: [^,]+)(, )?/g, "`$1` ")).trim();
}
