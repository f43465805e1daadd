import { plainNumber } from "./numbers.js";

const negative =
  /^(?:[-−–]\|?|--\||-+[|o]|⊣)$|inhibit|repress|inactivat|deactivat|suppress|down-?regulat|negative/i;
const positive = /^(?:\+|-+>|→)$|activat|stimulat|induc|promot|enhanc|excit|up-?regulat|positive/i;

/** 1 for a relation such as "+" or "activates", -1 for "-" or "repression", else undefined. */
export function signOfWord(relation: string): 1 | -1 | undefined {
  if (negative.test(relation)) return -1;
  return positive.test(relation) ? 1 : undefined;
}

/** The weight of a relation: a number's or a word's sign, and 1 for a word that has none. */
export function signOf(relation: string): number {
  const number = plainNumber(relation.replace("\u2212", "-"));
  return Number.isNaN(number) ? (signOfWord(relation) ?? 1) : Math.sign(number);
}
