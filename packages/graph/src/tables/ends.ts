import { quote, quoteSome } from "@bilin/model/text";
import type { Draft } from "../read/draft.js";
import { edgeKeys, keyOf } from "../read/keys.js";
import { wordsOf } from "../read/meanings.js";
import { optionText } from "../read/option-text.js";
import { signOfWord, unsigned } from "../read/signs.js";
import { pairedNamePoints, scoreEnds, type Candidate } from "./evidence.js";
import { chosenColumn } from "./find-column.js";
import { endOf, findEnds } from "./names.js";
import { areRenamings, profileOf, profilePair } from "./profile.js";
import { marginOf, widthOf, type Headed } from "./table.js";

export type Ends = readonly [source: number, target: number];

/** One way to read a table: two columns as the ends, and the evidence for it. */
interface Reading {
  readonly ends: readonly [source: Candidate, target: Candidate];
  readonly score: number;
}

/** The lead in points at which one reading clearly beats another. */
const clearLead = 1;
/** The most columns that are tried in pairs. */
const mostCandidates = 24;
/** The most cells that are compared, over all pairs of columns. */
const sampleCells = 200_000;

/** The columns that could hold nodes, from the left. */
function openColumns({ header, rows }: Headed, draft: Draft): number[] {
  const sample = rows.slice(0, 1000);
  const width = Math.min(1000, Math.max(header?.length ?? 0, widthOf(sample)));
  const margin = marginOf(header ? [header, ...sample] : sample);
  const weight = draft.weightChoice?.column;
  const isOpen = (column: number): boolean => {
    const name = header?.[column];
    if (column < margin || weight === String(column + 1)) return false;
    if (name === undefined) return true;
    const isTaken =
      draft.isReserved(name) || [...edgeKeys, keyOf(weight ?? "")].includes(keyOf(name));
    return name !== "" && !isTaken;
  };
  return [...Array(width).keys()].filter(isOpen);
}

/** The pairs of columns whose names match as those of a source and a target do. */
function namedPairs(header: readonly string[], open: readonly number[]): Ends[] {
  const columns = open.slice(0, 120);
  return columns.flatMap((source) =>
    columns
      .filter((target) => pairedNamePoints(header[source] ?? "", header[target] ?? "") > 0)
      .map((target): Ends => [source, target]),
  );
}

/** Every reading, best first. The source is the left column unless the names say otherwise. */
function weighReadings(table: Headed, open: readonly number[], named: readonly Ends[]): Reading[] {
  const columns = [...new Set([...named.flat(), ...open])].slice(0, mostCandidates);
  const rows = table.rows.slice(0, Math.ceil(sampleCells / columns.length ** 2));
  const candidates = columns
    .sort((a, b) => a - b)
    .map((index): Candidate => ({
      index,
      name: table.header?.[index],
      profile: profileOf(rows, index),
    }));
  const isBackward = (left: Candidate, right: Candidate): boolean =>
    named.some(([source, target]) => source === right.index && target === left.index) ||
    endOf(left.name ?? "") === 1 ||
    endOf(right.name ?? "") === 0;
  const readings = candidates.flatMap((left, position) =>
    candidates.slice(position + 1).map((right): Reading => {
      const ends = isBackward(left, right) ? ([right, left] as const) : ([left, right] as const);
      return { ends, score: scoreEnds(...ends, open) };
    }),
  );
  return readings.sort((a, b) => b.score - a.score);
}

function indicesOf({ ends: [source, target] }: Reading): Ends {
  return [source.index, target.index];
}

/** The options that choose these columns, by name where that is unique. */
function optionsFor(ends: Ends, { header = [] }: Headed): string {
  const [source, target] = ends.map((column) => {
    const name = header[column] ?? "";
    const isUsable = /^\D.{0,39}$/.test(name) && header.indexOf(name) === header.lastIndexOf(name);
    return isUsable ? name : column + 1;
  });
  return `${optionText("source", source)} ${optionText("target", target)}`;
}

/** The header and the first rows, for a message. */
function preview({ header, rows }: Headed): string {
  const shown = rows.slice(0, 3).map((row) => `[${quoteSome(row, 8)}]`);
  const start = header ? `Its header is [${quoteSome(header, 12)}], and its` : "Its";
  return `${start} first rows are ${shown.join(", ")}.`;
}

function noEnds(table: Headed, draft: Draft): Error {
  const remedy = "Pick them with `source` and `target`, or name the `delimiter` or `format`.";
  const fault = `the table has no two columns of nodes. ${preview(table)} ${remedy}`;
  return draft.fault(table.lines[0] ?? 0, fault);
}

function checkNotNodeTable([first = "", second = ""]: readonly string[], draft: Draft): void {
  if (keyOf(first) !== "id" || keyOf(second) !== "label") return;
  const remedy = "Give the table of edges, and pass this one with `nodes`.";
  throw draft.fault(0, `its columns id and label show a table of nodes. ${remedy}`);
}

function checkUnique(ends: Ends, { header = [] }: Headed, draft: Draft): void {
  for (const column of ends) {
    const twin = header.findIndex((name, other) => other !== column && name === header[column]);
    if (twin < 0 || ends.includes(twin)) continue;
    const fault = `columns ${column + 1} and ${twin + 1} are both called ${quote(header[column])}.`;
    const remedy = "Rename one, or pick columns by number with `source` and `target`.";
    throw draft.fault(0, `${fault} ${remedy}`, "ambiguous-column");
  }
}

/** Whether the header leaves no doubt: one pair has the usual names, and those are not of times. */
function isPlain(table: Headed, named: readonly Ends[]): boolean {
  const { header = [], rows } = table;
  if (named.length !== 1 || named[0].some((column) => endOf(header[column]) === undefined)) {
    return false;
  }
  const sample = rows.slice(0, 200);
  return header.length < 4 || named[0].some((column) => !profileOf(sample, column).meaning);
}

/**
 * Whether two columns without matching names make no network, though no others do better. They share
 * no value, and either no node has two edges, as in a table of places, or a name such as from_bus
 * shows that the real partner is missing.
 */
function areUnrelated({ ends }: Reading, named: readonly Ends[]): boolean {
  const [source, target] = ends;
  const isNamed = named.some((pair) => pair[0] === source.index && pair[1] === target.index);
  const rows = source.profile.cells.length;
  if (isNamed || profilePair(source.profile, target.profile).shared > rows / 100) return false;
  const lacksPartner = ({ name = "" }: Candidate): boolean => {
    const [first, ...rest] = wordsOf(name);
    return rest.length > 0 && /^(?:from|to)$/.test(first);
  };
  const isUnique = ({ profile }: Candidate): boolean => profile.values.size >= 0.95 * rows;
  return ends.some(lacksPartner) || (rows >= 10 && ends.every(isUnique));
}

function endsByHeader(table: Headed, open: readonly number[], draft: Draft): Ends {
  const { header = [] } = table;
  const named = namedPairs(header, open);
  if (isPlain(table, named)) return named[0];
  if (named.length === 0) checkNotNodeTable(header, draft);
  const [best, ...others] = weighReadings(table, open, named);
  if (header.length > 2 && (best.score < 0 || areUnrelated(best, named)))
    throw noEnds(table, draft);
  const profiles = ({ ends }: Reading): Candidate["profile"][] => ends.map((end) => end.profile);
  const rivals = others.filter(
    (other) =>
      best.score - other.score < clearLead && !areRenamings(profiles(best), profiles(other)),
  );
  if (rivals.length > 0) {
    const choices = [best, ...rivals.slice(0, 3)].map((it) => optionsFor(indicesOf(it), table));
    throw draft.fault(
      0,
      `more than one pair of columns could be the ends of the edges. ${preview(table)} ` +
        `Choose with ${choices.join(", or ")}.`,
      "ambiguous-column",
    );
  }
  const ends = indicesOf(best);
  checkUnique(ends, table, draft);
  const isUsual = named.length === 1 && findEnds(header)?.join() === ends.join();
  if (header.length > 2 && !isUsual) {
    const [source, target] = ends.map((column) => quote(header[column] ?? ""));
    draft.note(`Took ${source} and ${target} as the ends; \`source\` and \`target\` pick others.`);
  }
  return ends;
}

/** Whether anything speaks against two columns as the ends. */
function isDoubtful({ rows }: Headed, ends: Ends): boolean {
  const [source, target] = ends.map((column) => profileOf(rows.slice(0, 200), column));
  const isOdd = [source, target].some(({ kind, meaning }) => kind === "fraction" || meaning);
  return isOdd || source.countsRows || profilePair(source, target).shared === 0;
}

/** Without a header the ends come first, unless the values speak against that and for other columns. */
function endsByValues(table: Headed, open: readonly number[], draft: Draft): Ends {
  const leading: Ends = [open[0], open[1]];
  if (open.length === 2 || table.rows.length < 2 || !isDoubtful(table, leading)) return leading;
  const readings = weighReadings(table, open, []);
  const usual = readings.find((reading) => indicesOf(reading).join() === leading.join());
  const rival = readings.find((reading) => reading !== usual);
  if (!usual || !rival) return leading;
  if (readings[0].score < -2) throw noEnds(table, draft);
  // In a few rows, small numbers can look like anything.
  const lead = rival.score - usual.score;
  const isBetter = lead >= (table.rows.length < 12 ? clearLead : clearLead / 4);
  if (!isBetter && open.length > 3 && areUnrelated(usual, [])) throw noEnds(table, draft);
  if (!isBetter && lead <= -clearLead) return leading;
  const [taken, other] = isBetter ? [indicesOf(rival), leading] : [leading, indicesOf(rival)];
  draft.note(
    `Took columns ${taken[0] + 1} and ${taken[1] + 1} as the ends (${optionsFor(taken, table)}), ` +
      `going by their values. The other reading is ${optionsFor(other, table)}.`,
  );
  return taken;
}

/** Whether a column holds only truth values, or only signs: both kinds, or any under a name such as "effect". */
function holdsNoNodes({ header, rows }: Headed, column: number): boolean {
  const isNamed = /^(?:effect|sign|regulation)$/.test(keyOf(header?.[column] ?? ""));
  const values = [...new Set(rows.slice(0, 1000).map((row) => row[column] ?? ""))];
  if (rows.length > 2 && values.every((value) => /^(?:true|false|yes|no|-1)$/i.test(value)))
    return true;
  const others = values.filter((value) => !unsigned.test(value) && !signOfWord(value));
  if (isNamed) return others.every((value) => /^(?:up|down|[+-]?1)$/i.test(value));
  const signs = values.map(signOfWord);
  return others.length === 0 && values.length <= 5 && signs.includes(1) && signs.includes(-1);
}

/** Completes the ends where the options name one or both. */
function endsByOptions(table: Headed, open: readonly number[], draft: Draft): Ends {
  const { header = [] } = table;
  const chosen = (["source", "target"] as const).map((option) =>
    chosenColumn(table, option, draft.options[option], draft),
  );
  const [source, target] = chosen.map((column, end) => {
    if (column >= 0) return column;
    const free = open.filter((other) => !chosen.includes(other));
    const partner = namedPairs(header, [...open, chosen[1 - end]]).find(
      (pair) => pair[1 - end] === chosen[1 - end],
    );
    const found =
      partner?.[end] ?? free.find((it) => endOf(header[it] ?? "") === end) ?? free.at(0);
    if (found === undefined) throw noEnds(table, draft);
    return found;
  });
  if (source !== target) return [source, target];
  const fault = `column ${source + 1} would be both source and target.`;
  throw draft.fault(0, `${fault} Pick two with \`source\` and \`target\`.`, "ambiguous-column");
}

/**
 * The columns that hold the ends of the edges. Where the options and the header leave a doubt, every
 * pair of columns is scored. A clear winner is taken with a note; otherwise it throws `InputError`.
 */
export function chooseEnds(table: Headed, draft: Draft): Ends {
  const open = openColumns(table, draft);
  const { source, target } = draft.options;
  if ((source ?? target) !== undefined) return endsByOptions(table, open, draft);
  if (open.length < 2) throw noEnds(table, draft);
  const ends = table.header ? endsByHeader(table, open, draft) : endsByValues(table, open, draft);
  if (ends.some((column) => holdsNoNodes(table, column))) throw noEnds(table, draft);
  return ends;
}
