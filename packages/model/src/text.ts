function spellOut(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Spells out whatever could move the cursor, restyle a terminal or reorder a line, as `\u001b`. */
export function terminalText(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, spellOut);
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
