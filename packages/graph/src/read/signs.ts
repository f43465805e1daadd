/** What a relation such as "inhibited by" or "-|" says about an edge's sign and direction. */
import { counted } from "@bilin/model/text";
import type { Draft } from "./draft.js";
import { plainNumber } from "./numbers.js";

/** The first row that matches gives the sign. 0 is a relation that says that nothing happens. */
const signWords: readonly (readonly [sign: number, words: RegExp])[] = [
  [0, /^(?:(?:does[ _-]?)?not[ _-]|no[ _-]?(?:effect|change)|causesNoChange)/i],
  [-1, /^(?:[-−–]\|?|[-=]+[|o]|\|[-=]+|⊣)$/],
  [-1, /inhibit|repress|inactivat|deactivat|suppress|down[ _-]?regulat|negative|decreas/i],
  [-1, /antagoni[sz]|destabili[sz]|degrade[sd]|\b(?:blocks|blocker|reduces)\b|blocked[ _-]?by/i],
  [1, /^(?:\+|[-=]+>|<[-=]+|→|←)$/],
  [
    1,
    /activat|stimulat|induc|promot|enhanc|excit|up[ _-]?regulat|positive|increas|agonis|stabili[sz]/i,
  ],
];

/** Relations that are no sign by themselves, but stand among signs. */
export const unsigned = /^(?:\?|\+-|-\+|\+\/-|±|0|unknown|dual|both|ambiguous)$/i;

/** 1 for a relation such as "+" or "activates", -1 for "-" or "repression". Undefined if it has no sign. */
export function signOfWord(relation: string): number | undefined {
  return signWords.find(([, words]) => words.test(relation))?.[0];
}

/** A number's or a word's sign. */
export function signOf(relation: string): number | undefined {
  const number = plainNumber(relation.replace("\u2212", "-"));
  return Number.isNaN(number) ? signOfWord(relation) : Math.sign(number);
}

/** Whether the second node acts on the first, as in "A inhibited by B" and "A |- B". */
export function isPassive(relation: string): boolean {
  return /ed[ _-]?by$|^(?:[<|][-=]+|←)$/i.test(relation);
}

/**
 * The factor for each edge's weight, from the signs that its file declares. A row whose sign is
 * unknown counts as positive, unless another row gives the same edge a sign: then it adds nothing.
 */
export function signFactors({ signs, sources, targets, directed, ids, note }: Draft): number[] {
  const keyAt = (edge: number): number => {
    const ends = [sources[edge], targets[edge]];
    if (!directed[edge]) ends.sort((a, b) => a - b);
    return 2 * (ends[0] * ids.length + ends[1]) + Number(directed[edge]);
  };
  const [positive, negative] = [new Set<number>(), new Set<number>()];
  signs.forEach((sign, edge) => {
    if (sign) (sign > 0 ? positive : negative).add(keyAt(edge));
  });
  const isSigned = (edge: number): boolean =>
    positive.has(keyAt(edge)) || negative.has(keyAt(edge));
  const factors = signs.map((sign, edge) => sign ?? Number(!isSigned(edge)));
  const idle = factors.filter((factor, edge) => factor === 0 && signs[edge] === undefined).length;
  if (idle > 0)
    note(`Gave the weight 0 to ${counted(idle, "row")} without a sign, where another row has one.`);
  const mixed = [...negative].filter((key) => positive.has(key)).length;
  if (mixed > 0)
    note(`Rows of both signs cancel, in whole or in part, on ${counted(mixed, "edge")}.`);
  return factors;
}
