import { quoteSome } from "@bilin/model/text";
import type { Draft } from "./draft.js";
import { keyOf } from "./keys.js";
import { readNumbers } from "./numbers.js";
import { optionText } from "./option-text.js";
import { signFactors } from "./signs.js";
import { defaultNote, noteUnused, noteWeightColumn } from "./weight-advice.js";

/** The numbers that every format may give its edges. Each is undefined where no edge has it. */
export interface EdgeNumbers {
  readonly weights?: Float64Array;
  readonly noise?: Float64Array;
  readonly costs?: Float64Array;
  /** The keys of the attributes that these stand for. */
  readonly keys: readonly string[];
}

/** One value per edge, with NaN for a missing one. Undefined where no edge has any. */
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
  return values;
}

/** `values` with 1 for each that is missing. */
function filled(
  values: Float64Array | undefined,
  noun: string,
  draft: Draft,
): Float64Array | undefined {
  if (!values?.includes(NaN)) return values;
  draft.note(defaultNote(noun, values));
  return values.map((value) => (Number.isNaN(value) ? 1 : value));
}

function invert(values: Float64Array, draft: Draft): Float64Array {
  const edge = values.findIndex((value) => Math.abs(1 / value) === Infinity);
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
  if (weights || weight === undefined) return filled(weights, "weight", draft);
  const names = [...draft.edgeValues.attributes.keys()];
  const remedy = names.length > 0 ? `Choose among ${quoteSome(names, 12)}` : "Leave it out";
  const message = `no edge has a value for ${optionText("weight", weight)}. ${remedy}.`;
  throw draft.fault(0, message, "unknown-column");
}

/** Gives each weight the sign that the file declares, unless the weights have signs already. */
function withSigns(weights: Float64Array | undefined, draft: Draft): Float64Array | undefined {
  if (draft.signs.length === 0 || weights?.some((weight) => weight < 0)) return weights;
  return Float64Array.from(signFactors(draft), (sign, edge) => sign * (weights?.[edge] ?? 1) + 0);
}

/** A column called cost holds prices, unless it was chosen as the weight and not as the price. */
function readCosts(hasWeights: boolean, draft: Draft): Float64Array | undefined {
  const isNamed = draft.isReserved("cost");
  if (keyOf(draft.weightName ?? "") === "cost" && !isNamed) return undefined;
  const costs = filled(readField(draft, "cost", ["cost"]), "cost", draft);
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
  const noise = filled(readField(draft, "noise", ["noise"]), "noise", draft);
  const costs = readCosts(hasWeights, draft);
  const weightKey = keyOf(draft.weightName ?? draft.edgeValues.firstKey(draft.weightKeys) ?? "");
  const keys = ["noise"];
  if (costs) keys.push("cost");
  if (weightKey === "weight" && !draft.weightChoice?.isInverted) keys.push("weight");
  noteWeightColumn(weightKey, draft);
  noteUnused([...keys, weightKey, ...draft.usedKeys], hasWeights, draft);
  return { weights, noise, costs, keys };
}
