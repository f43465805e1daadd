import { checkLimit, limits } from "../limits.js";

/** Each line that holds more than white space, trimmed, with its number from 1. */
export function* eachLine(text: string): Generator<[text: string, line: number]> {
  for (let start = 0, line = 1; start < text.length; line++) {
    let end = text.indexOf("\n", start);
    if (end < 0) end = text.length;
    const content = text.slice(start, end).trim();
    if (content !== "") yield [content, line];
    start = end + 1;
  }
}

/** Like `eachLine`, with the empty lines between those too. */
export function* everyLine(text: string): Generator<[text: string, line: number]> {
  let previous = 0;
  for (const [content, line] of eachLine(text)) {
    for (let empty = previous + 1; empty < line; empty++) yield ["", empty];
    yield [content, line];
    previous = line;
  }
}

/** Turns positions in `text` into line numbers. Cheap as long as the positions only rise. */
export function lineCounter(text: string): (position: number) => number {
  let line = 1;
  let next = text.indexOf("\n");
  return (position) => {
    for (; next >= 0 && next < position; next = text.indexOf("\n", next + 1)) line++;
    return line;
  };
}

/** Splits a line at `separator`, and throws before it has made more words than a file may have edges. */
export function splitLine(line: string, separator: string | RegExp, file: string): string[] {
  const words = line.split(separator, limits.edges + 1);
  checkLimit("edges", words.length, `${file}, in one line`);
  return words;
}

/** Splits at white space, keeping "quoted text" whole and dropping a comment at the end. */
export function splitWords(line: string, file: string): string[] {
  if (!/["#]/.test(line)) return splitLine(line, /[ \t]+/, file);
  const words: string[] = [];
  for (const [word] of line.matchAll(/"[^"]*"(?![^ \t])|[^ \t]+/g)) {
    if (word === "#" && words.length > 0) break;
    words.push(/^".*"$/s.test(word) ? word.slice(1, -1) : word);
    checkLimit("edges", words.length, `${file}, in one line`);
  }
  return words;
}
