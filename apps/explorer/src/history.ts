// The questions that the user can go back to, oldest first.
import type { Question } from "./question.js";

const SOURCES_KEPT = 8;

/** Equal questions may be different objects, as they are after a reload. */
function isSame(a: Question, b: Question): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}

/** The last question on each source but the given one's, the latest first. */
export function otherSources(history: readonly Question[], { source }: Question): Question[] {
  const isLast = (entry: Question): boolean =>
    history.findLast((other) => other.source.id === entry.source.id) === entry;
  return history.filter((entry) => entry.source.id !== source.id && isLast(entry)).reverse();
}

/** Adds a question. It may yet fail at a later stage, so the one before it on its source stays too. */
export function withQuestion(
  history: readonly Question[],
  question: Question,
): readonly Question[] {
  if (history.length > 0 && isSame(history[history.length - 1], question)) return history;
  const others = otherSources(history, question).slice(0, SOURCES_KEPT - 1);
  const before = history.filter(({ source }) => source.id === question.source.id).slice(-1);
  return [...others.reverse(), ...before, question];
}

/** Where to go back to from a question that has failed. */
export function fallbackFrom(
  history: readonly Question[],
  question: Question,
): Question | undefined {
  return history.findLast((entry) => !isSame(entry, question));
}
