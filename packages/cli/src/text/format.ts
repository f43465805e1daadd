import { terminalText } from "@bilin/graph";

/** In characters. Output that goes to no terminal gets 100. */
export function terminalWidth(): number {
  return process.stdout.columns || 100;
}

/** A text as lines that are safe to print and fit the terminal, with room for an `indent`. */
export function wrapped(text: string, indent = 0): string[] {
  const width = Math.min(terminalWidth(), 100) - indent;
  const lines: string[] = [];
  for (const word of terminalText(text).split(" ")) {
    const fits = lines.length > 0 && lines[lines.length - 1].length + word.length < width;
    if (fits) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** Sentences as one paragraph, safe to print and wrapped to the terminal. */
export function paragraph(...sentences: readonly (string | false | undefined)[]): string {
  return wrapped(sentences.filter(Boolean).join(" ")).join("\n");
}
