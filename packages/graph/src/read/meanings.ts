import { keyOf } from "./keys.js";
import { plainNumber } from "./numbers.js";

/** What a column holds, as far as its name or its values show. */
export type Meaning = "id" | "time" | "position" | "voltage" | "resistance" | "amount" | "category";

/** A name's words in lower case, without a unit in brackets: "FromBus2 (no.)" gives from, bus, 2. */
export function wordsOf(name: string): string[] {
  const bare = name.slice(0, 200).replace(/\([^()]*\)|\[[^[\]]*\]/g, " ");
  const words = bare.match(/\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{Lo}+|\d+/gu) ?? [];
  return words.map((word) => word.toLowerCase());
}

/**
 * The words that show each meaning, in the order in which they count. A *resistance* is any amount
 * that is larger where the link is weaker, such as a reactance, a length or a delay.
 */
const vocabulary: readonly (readonly [Meaning, string])[] = [
  ["id", "id ids suid uid uuid key index idx no nr num number code osmid fid objectid pmid ref"],
  ["resistance", "reactance resistance impedance ohm ohms length len distance dist km miles"],
  ["resistance", "delay latency rtt duration travel minutes seconds hours cost"],
  ["time", "time timestamp date datetime year years month day hour epoch"],
  ["position", "lat latitude lon lng long longitude coord coords easting northing elevation"],
  ["position", "geometry geom wkt pos position"],
  ["voltage", "kv voltage volt volts vnom basekv"],
  ["amount", "weight value count score capacity rating rate flow volume amount strength mw mva"],
  ["amount", "bandwidth gbps mbps speed price probability frequency conductance susceptance"],
  ["amount", "diameter size degree population passengers correlation confidence"],
  ["category", "type kind class category group status color colour port organism taxid species"],
];

const meanings = vocabulary.map(([meaning, words]) => ({ meaning, words: words.split(" ") }));

/** What a column holds by its name. */
export function meaningOfName(name: string): Meaning | undefined {
  const words = wordsOf(name);
  // "number of trips" and "num_lanes" count something, and name nothing.
  if (words.length > 1 && /^(?:num|number)$/.test(words[0])) return "amount";
  const text = words.join(" ");
  if (/^(?:br )?[xrz](?: pu)?$|^free flow time$/.test(text)) return "resistance";
  if (text === "v nom") return "voltage";
  if (/^[sp] nom$/.test(text)) return "amount";
  return meanings.find((entry) => words.some((word) => entry.words.includes(word)))?.meaning;
}

/** Nominal voltages in kV: those that are seldom anything else, and those that are round numbers. */
const tellingVoltages = [66, 69, 110, 115, 132, 138, 161, 220, 225, 230, 275, 330, 345, 380, 765];
const voltages = [...tellingVoltages, 10, 11, 20, 33, 70, 150, 300, 400, 500, 750];

function areVoltages(numbers: readonly number[]): boolean {
  const kilovolts = numbers.map((number) => (number >= 10_000 ? number / 1000 : number));
  return (
    kilovolts.every((value) => voltages.includes(value)) &&
    kilovolts.some((value) => tellingVoltages.includes(value))
  );
}

/** Seconds or milliseconds since 1970, from 1989 to 2049. Round numbers are bit rates instead. */
function areUnixTimes(numbers: readonly number[]): boolean {
  const within = (unit: number): boolean =>
    numbers.every((n) => n > 6e8 * unit && n < 2.5e9 * unit);
  return (within(1) || within(1000)) && numbers.some((number) => number % 1e6 !== 0);
}

function areYears(numbers: readonly number[]): boolean {
  return (
    numbers.every((year) => Number.isInteger(year) && year >= 1850 && year <= 2060) &&
    numbers.some((year) => year % 50 !== 0)
  );
}

const date = /^(?:\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}|\d\d?:\d\d(?::\d\d)?$)/;

/** What a column holds by its values, none of which is empty. Fewer than three show nothing. */
export function meaningOfCells(cells: readonly string[]): Meaning | undefined {
  if (cells.length < 3) return undefined;
  if (cells.every((cell) => date.test(cell))) return "time";
  const numbers = cells.map(plainNumber);
  if (areUnixTimes(numbers) || areYears(numbers)) return "time";
  return areVoltages(numbers) ? "voltage" : undefined;
}

/** Whether the cells are whole numbers that rise by one from each to the next. */
export function countsUp(cells: readonly string[]): boolean {
  const first = plainNumber(cells[0] ?? "");
  return Number.isInteger(first) && cells.every((cell, row) => plainNumber(cell) === first + row);
}

const nodeNoun =
  /node|vert|bus|gene|protein|interactor|station|junction|site|city|country|airport|router|neuron|person|user|name|symbol|^id$|^end/;

/** Whether a name speaks of a kind of node, as "bus" and "Gene symbol" do. */
export function namesNode(name: string): boolean {
  return nodeNoun.test(keyOf(name));
}
