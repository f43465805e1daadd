import { counted, quote, quoteSome } from "@bilin/model/text";
import type { Draft } from "./draft.js";
import { keyOf } from "./keys.js";
import { countsUp, meaningOfCells, meaningOfName, namesNode } from "./meanings.js";
import { looksNumeric, readNumbers } from "./numbers.js";
import { optionText } from "./option-text.js";
import type { AttributeColumn } from "./values.js";

/** The numbers that every format may give its edges. Each is undefined where no edge has it. */
export interface EdgeNumbers {
  readonly weights?: Float64Array;
  readonly noise?: Float64Array;
  readonly costs?: Float64Array;
  /** The keys of the attributes that these stand for. */
  readonly keys: readonly string[];
}

/** One value per edge, with 1 for a missing one. Undefined where no edge has any. */
function readField(draft: Draft, noun: string, keys: readonly string[]): Float64Array | undefined {
  const cells = draft.edgeValues.field(keys);
  if (!cells) return undefined;
  const place = (edge: number): string => draft.place(draft.edgeLines[edge]);
  const remedy = noun === "weight" ? ", pick other weights with `weight`, or use `unweighted`" : "";
  const values = new Float64Array(draft.sources.length).fill(NaN);
  values.set(readNumbers({ cells, noun, place, remedy }, draft.numberStyle(), draft.note));
  const negative = noun === "weight" ? -1 : values.findIndex((value) => value < 0);
  if (negative >= 0) {
    const message = `the ${noun} ${values[negative]} is negative. Write 0 or more.`;
    throw draft.fault(draft.edgeLines[negative], message, `bad-${noun}`);
  }
  const missing = values.filter(Number.isNaN).length;
  if (missing > 0) draft.note(`Took 1 as the ${noun} of ${counted(missing, "edge")} without one.`);
  return values.map((value) => (Number.isNaN(value) ? 1 : value));
}

function invert(values: Float64Array, draft: Draft): Float64Array {
  const edge = values.findIndex((value) => !Number.isFinite(1 / value));
  if (edge < 0) return values.map((value) => 1 / value);
  const fault = `the value ${values[edge]} has no finite inverse, so it gives no weight.`;
  const remedy = "Give this edge a small positive value, or remove it.";
  throw draft.fault(draft.edgeLines[edge], `${fault} ${remedy}`, "bad-weight");
}

function readWeights(draft: Draft): Float64Array | undefined {
  const { weight, unweighted } = draft.options;
  let weights;
  try {
    weights = readField(draft, "weight", draft.weightKeys);
    if (weights && draft.weightChoice?.isInverted) weights = invert(weights, draft);
  } catch (error) {
    if (unweighted) return undefined;
    throw error;
  }
  if (weights || weight === undefined) return weights;
  const names = [...draft.edgeValues.attributes.keys()];
  const remedy = names.length > 0 ? `Choose among ${quoteSome(names, 12)}` : "Leave it out";
  const message = `no edge has a value for ${optionText("weight", weight)}. ${remedy}.`;
  throw draft.fault(0, message, "unknown-column");
}

/** Gives each weight the sign that the file declares, unless the weights have signs already. */
function withSigns(weights: Float64Array | undefined, { signs }: Draft): Float64Array | undefined {
  if (signs.length === 0 || weights?.some((weight) => weight < 0)) return weights;
  return Float64Array.from(signs, (sign, edge) => sign * (weights?.[edge] ?? 1) + 0);
}

/** Numbers that name or draw an edge. */
const structural = /^(?:label|name|source|target|from|to|penwidth|width|fontsize|column\d+)$/;

/** Whether a column holds amounts, and not ids, times, positions, voltages or codes. */
function couldBeWeight({ name, key, cells }: AttributeColumn): boolean {
  const sample = cells.slice(0, 200).map(String);
  if (sample.length === 0 || structural.test(key) || !sample.every(looksNumeric)) return false;
  if (sample.every((cell) => Number(cell) === 0)) return false;
  const meaning = meaningOfName(name) ?? meaningOfCells(sample);
  if (meaning === undefined) return !namesNode(name) && (sample.length < 3 || !countsUp(sample));
  return meaning === "amount" || meaning === "resistance";
}

/** The best of the columns that could be the weight, as the option that picks it. */
function suggestWeight(columns: readonly AttributeColumn[]): string | undefined {
  const candidates = columns.filter(couldBeWeight);
  const best =
    candidates.find(({ name }) => /^(?:br_)?x(?:\b|_pu)|reactance/i.test(name)) ??
    candidates.find(({ name }) => meaningOfName(name) === "amount") ??
    candidates.at(0);
  if (!best) return undefined;
  const isInverse = meaningOfName(best.name) === "resistance";
  return optionText("weight", isInverse ? `1/${best.name}` : best.name);
}

/** Names the columns that play no part, once, and offers one as the weight where there is none. */
function noteUnused(used: readonly string[], hasWeights: boolean, draft: Draft): void {
  const unused = [...draft.edgeValues.attributes.values()].filter(
    ({ name, key, cells }) => cells.length > 0 && !used.includes(key) && !draft.isReserved(name),
  );
  const suggestion = hasWeights || draft.options.unweighted ? undefined : suggestWeight(unused);
  // Graph formats carry many attributes that only serve drawing, which nobody expects to count.
  const names = unused
    .filter(
      (column) =>
        (draft.isTable && !/^column\d+$/.test(column.key)) ||
        (suggestion !== undefined && couldBeWeight(column)),
    )
    .map(({ name }) => name);
  if (names.length === 0) return;
  const offer = suggestion ? ` Every edge has weight 1; ${suggestion} would change that.` : "";
  draft.note(`Not used: ${quoteSome(names, 8)}.${offer}`);
}

function noteResistance(draft: Draft): void {
  const { weightName: name, weightChoice, options } = draft;
  if (name === undefined || weightChoice?.isInverted || options.unweighted) return;
  if (meaningOfName(name) !== "resistance") return;
  draft.note(
    `A larger weight is a stronger link, but ${quote(name)} sounds like a length or a reactance. ` +
      `${optionText("weight", `1/${name}`)} takes its inverse.`,
  );
}

/** A column called cost holds prices, unless it was chosen as the weight and not as the price. */
function readCosts(hasWeights: boolean, draft: Draft): Float64Array | undefined {
  const isNamed = draft.isReserved("cost");
  if (keyOf(draft.weightName ?? "") === "cost" && !isNamed) return undefined;
  const costs = readField(draft, "cost", ["cost"]);
  if (costs && !isNamed && !hasWeights) {
    draft.note(
      `The column "cost" is the price of protecting each edge, so a budget counts cost. If it ` +
        "holds distances, use `cost: none`, or `weight: 1/cost` to weigh the edges by them.",
    );
  }
  return costs;
}

/** Reads the weights, noise and costs, with a note on whatever may not be what the user meant. */
export function readEdgeNumbers(draft: Draft): EdgeNumbers {
  const weights = withSigns(readWeights(draft), draft);
  const hasWeights = weights !== undefined;
  const noise = readField(draft, "noise", ["noise"]);
  const costs = readCosts(hasWeights, draft);
  const weightKey = keyOf(draft.weightName ?? draft.edgeValues.firstKey(draft.weightKeys) ?? "");
  const keys = ["noise"];
  if (costs) keys.push("cost");
  if (weightKey === "weight" && !draft.weightChoice?.isInverted) keys.push("weight");
  noteResistance(draft);
  noteUnused([...keys, weightKey, ...draft.usedKeys], hasWeights, draft);
  return { weights, noise, costs, keys };
}
