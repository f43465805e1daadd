/** Notes on which column could be the weight, and on why a chosen one may mislead. */
import { counted, quote, quoteSome } from "@bilin/model/text";
import type { Draft } from "./draft.js";
import { keyOf } from "./keys.js";
import { countsUp, meaningOfCells, meaningOfName, namesNode } from "./meanings.js";
import { looksNumeric } from "./numbers.js";
import { optionText } from "./option-text.js";
import type { AttributeColumn } from "./values.js";

/** Numbers that name or draw an edge, or that belong to one of its ends. */
const structural =
  /^(?:label|name|(?:source|target)[xy]?|from|to|penwidth|width|fontsize|column\d+)$/;

/** A default of 1 is out of scale beside weights that are typically this many times larger or smaller. */
const OUT_OF_SCALE = 20;

/** Whether a column holds amounts, and not ids, times, positions, voltages or codes. */
function holdsAmounts({ name, key, cells }: AttributeColumn): boolean {
  const sample = cells.slice(0, 200).map(String);
  if (sample.length === 0 || structural.test(key) || !sample.every(looksNumeric)) return false;
  if (sample.every((cell) => Number(cell) === 0)) return false;
  const meaning = meaningOfName(name) ?? meaningOfCells(sample);
  if (meaning === undefined) return !namesNode(name) && (sample.length < 3 || !countsUp(sample));
  return meaning === "amount" || meaning === "resistance";
}

/** The column that gives `key` a unit which differs from edge to edge, as LinkSpeedUnits does for LinkSpeed. */
function mixedUnits(key: string, { edgeValues }: Draft): AttributeColumn | undefined {
  const keys = [`${key}unit`, `${key}units`, `${key}uom`, `unit${key}`, "unit", "units"];
  return [...edgeValues.attributes.values()].find(
    (column) => keys.includes(column.key) && new Set(column.cells).size > 1,
  );
}

function isInverse({ name }: AttributeColumn): boolean {
  return meaningOfName(name) === "resistance";
}

/** Whether a column gives every edge a positive number in one unit, and not the same one to all. */
function isSound(column: AttributeColumn, draft: Draft): boolean {
  const { key, owners, cells } = column;
  const isUsable = (cell: string | number): boolean =>
    looksNumeric(String(cell)) && (isInverse(column) ? Number(cell) !== 0 : !(Number(cell) <= 0));
  // What a link costs to build says nothing of its strength.
  if (/capital|invest|price|marginal/.test(key)) return false;
  const varies = cells.length === 1 || cells.some((cell) => cell !== cells[0]);
  const isComplete = new Set(owners).size === draft.sources.length;
  return varies && isComplete && cells.every(isUsable) && !mixedUnits(key, draft);
}

/** The best sound column, as the option that picks it. */
function suggestWeight(columns: readonly AttributeColumn[], draft: Draft): string | undefined {
  // Lines and transformers have columns of one name in different units.
  if (draft.edgeValues.attributes.has("component")) return undefined;
  const ranked = [
    ...columns.filter(({ name }) => /^(?:br_)?x(?:\b|_pu)|reactance/i.test(name)),
    ...columns.filter(({ name }) => meaningOfName(name) === "amount"),
    ...columns.filter(isInverse),
    ...columns,
  ];
  const best = ranked.slice(0, 100).find((column) => isSound(column, draft));
  return best && optionText("weight", isInverse(best) ? `1/${best.name}` : best.name);
}

/** Names the columns that play no part, once, and offers one as the weight where there is none. */
export function noteUnused(used: readonly string[], hasWeights: boolean, draft: Draft): void {
  const unused = [...draft.edgeValues.attributes.values()].filter(
    ({ name, key, cells }) => cells.length > 0 && !used.includes(key) && !draft.isReserved(name),
  );
  const amounts = hasWeights || draft.options.unweighted ? [] : unused.filter(holdsAmounts);
  // Graph formats carry many attributes that only serve drawing, which nobody expects to count.
  const named = draft.isTable ? unused.filter(({ key }) => !/^column\d+$/.test(key)) : amounts;
  if (named.length === 0) return;
  const suggestion = suggestWeight(amounts, draft);
  const offer = suggestion ? `; ${suggestion} would change that` : "";
  const weights = amounts.length > 0 ? ` Every edge has weight 1${offer}.` : "";
  draft.note(
    `Columns not used: ${quoteSome(
      named.map(({ name }) => name),
      8,
    )}.${weights}`,
  );
}

/** Warns where the column of the weights is a length, or mixes units. */
export function noteWeightColumn(key: string, draft: Draft): void {
  const { weightName: name = key, weightChoice, options } = draft;
  if (key === "" || options.unweighted) return;
  if (!weightChoice?.isInverted && meaningOfName(name) === "resistance") {
    draft.note(
      `A larger weight is a stronger link, but ${quote(name)} sounds like a length or a reactance. ` +
        `${optionText("weight", `1/${name}`)} takes its inverse.`,
    );
  }
  const units = mixedUnits(keyOf(name), draft);
  if (!units) return;
  const found = quoteSome([...new Set(units.cells.map(String))], 4);
  draft.note(
    `The weights in ${quote(name)} are taken as bare numbers, though ${quote(units.name)} gives them ` +
      `different units: ${found}. Choose a column that has one unit.`,
  );
}

/** The note for edges that get 1 for lack of a value. `values` has NaN for those. */
export function defaultNote(noun: string, values: Float64Array): string {
  const sizes = values
    .filter((value) => !Number.isNaN(value))
    .map(Math.abs)
    .sort();
  const took = `Took 1 as the ${noun} of ${counted(values.length - sizes.length, "edge")} without one.`;
  const median = sizes[sizes.length >> 1];
  if (!(median > OUT_OF_SCALE || (median > 0 && median < 1 / OUT_OF_SCALE))) return took;
  const typical = Number(median.toPrecision(2));
  return (
    `${took} That is out of scale, since the others are typically ` +
    `${typical >= 1e6 ? typical.toExponential() : typical}, and it may decide the answer. Fill in the missing values.`
  );
}
