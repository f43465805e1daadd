import { keyOf } from "../read/keys.js";
import { meaningOfName, namesNode, wordsOf } from "../read/meanings.js";
import { looksNumeric } from "../read/numbers.js";

const sourceNames = ["source", "from", "origin", "src"];
const targetNames = ["target", "to", "destination", "dest", "dst", "tgt"];

/** The usual names of an edge's two ends, best first. */
const endNames = [
  [sourceNames, targetNames],
  [["start"], ["end"]],
];

/**
 * Two columns with the usual names of ends, which may share a suffix, as FromNodeId and ToNodeId do.
 * It shows that a row is a header. Which columns are the ends is settled later, with the values.
 */
export function findEnds(row: readonly string[]): [source: number, target: number] | undefined {
  if (row.length > 1000) return undefined;
  const keys = row.map(keyOf);
  for (const [sources, targets] of endNames) {
    const found = sources.flatMap((from) =>
      keys.flatMap((key, source) => {
        if (!key.startsWith(from)) return [];
        const suffix = key.slice(from.length);
        // Nodes are often called source1 and target1, and columns are not.
        if (/\d/.test(suffix)) return [];
        const target = targets.map((to) => keys.indexOf(to + suffix)).find((at) => at >= 0);
        return target === undefined ? [] : [{ source, target, suffix }];
      }),
    );
    const distance = ({ source, target }: (typeof found)[number]): number =>
      Math.abs(target - source - 1);
    const [best] = found.sort(
      (a, b) => a.suffix.length - b.suffix.length || distance(a) - distance(b),
    );
    if (best) return [best.source, best.target];
  }
  return undefined;
}

/** Which end a column's name stands for by itself: 0 for the source, 1 for the target. */
export function endOf(name: string): 0 | 1 | undefined {
  const key = keyOf(name);
  if (sourceNames.includes(key)) return 0;
  return targetNames.includes(key) ? 1 : undefined;
}

/** What may tell two ends apart, in names that are otherwise the same. */
const markers = [
  ...sourceNames.flatMap((source) => targetNames.map((target) => `${source} ${target}`)),
  ...["start end", "begin end", "init term", "f t", "fr to", "o d", "orig dest", "hv lv"],
  ...["parent child", "sender receiver", "sender recipient", "sending receiving", "pre post"],
  ...["upstream downstream", "us ds", "inlet outlet", "departure arrival", "dep arr", "left right"],
  ...["regulator target", "regulator regulated", "tf target", "tf gene", "bait prey", "ego alter"],
  ...["presynaptic postsynaptic", "citing cited", "exporter importer", "first second", "tail head"],
  ...["von nach", "quelle ziel", "origen destino", "origem destino", "origine destination"],
  ...["u v", "i j", "0 1", "1 2", "a b", "a z"],
].map((pair) => pair.split(" "));

/** Two names that match but for the markers of the ends, as fbus and tbus do. */
export interface Pairing {
  /** What the names share, such as "bus". Words are separated by spaces. */
  readonly stem: string;
  /** What marks the source, such as "f". */
  readonly marker: string;
}

/** The pairing of two names that differ in one whole word. */
function pairingByWords(source: string, target: string): Pairing | undefined {
  const [from, to] = [wordsOf(source), wordsOf(target)];
  const differences = [...from.keys()].filter((word) => from[word] !== to[word]);
  if (from.length !== to.length || differences.length !== 1) return undefined;
  const [word] = differences;
  if (!markers.some(([first, second]) => from[word] === first && to[word] === second)) return;
  return { stem: from.filter((_, other) => other !== word).join(" "), marker: from[word] };
}

/** The pairing of two names whose markers are joined to their starts or ends. */
function pairingByLetters(source: string, target: string): Pairing | undefined {
  const [from, to] = [keyOf(source), keyOf(target)];
  for (const [marker, other] of markers) {
    const [after, before] = [from.slice(marker.length), from.slice(0, -marker.length)];
    if (from.startsWith(marker) && to === other + after) return { stem: after, marker };
    // A shapefile cuts names at ten characters, and so from_node_id more than to_node_id.
    const isCut = source.length === 10 && after.length > 2 && to.startsWith(other + after);
    if (from.startsWith(marker) && marker.length > other.length && isCut)
      return { stem: after, marker };
    if (from.endsWith(marker) && to === before + other) return { stem: before, marker };
  }
  return undefined;
}

/** Whether one letter or digit is enough to make names of columns with this stem, as in V1 and V2. */
function isPlausible({ stem, marker }: Pairing): boolean {
  if (marker === "f" || marker === "o") return namesNode(stem) || /zone|taz/.test(stem);
  if (marker.length > 1 || stem.length > 1) return true;
  return stem === "" ? /[ui]/.test(marker) : marker === "1" && /[vxn]/.test(stem);
}

/** How the names of a source and a target match, if they do. */
export function pairingOf(source: string, target: string): Pairing | undefined {
  if (looksNumeric(source)) return undefined;
  const pairing = pairingByWords(source, target) ?? pairingByLetters(source, target);
  return pairing && isPlausible(pairing) ? pairing : undefined;
}

/** Whether a stem says that its two columns describe the ends, and are not the ends themselves. */
export function describesEnds(stem: string): boolean {
  const meaning = meaningOfName(stem);
  return /^[xyz]$/.test(stem) ? stem !== "x" : meaning !== undefined && meaning !== "id";
}

export interface Pair extends Pairing {
  readonly columns: readonly [source: number, target: number];
  /** Whether they look more like two nodes, such as BRCA1 and BRCA2. */
  readonly isProperName: boolean;
}

/**
 * Two columns with matching names, such as node1 and node2, or parent and child. It is a weaker sign
 * of a header than `findEnds`, since nodes have such names too. So they must stand near the left, or
 * name a kind of node.
 */
export function findPair(row: readonly string[]): Pair | undefined {
  const names = row.slice(0, 20);
  const margin = names.findIndex(Boolean);
  for (const [source, name] of names.entries()) {
    for (const [target, other] of names.entries()) {
      const pairing = pairingOf(name, other);
      if (!pairing) continue;
      const namesNodes = pairing.stem === "" || namesNode(pairing.stem);
      if (!namesNodes && Math.min(source, target) > margin + 1) continue;
      const isProperName = !namesNodes && pairing.stem.length > 1 && /^\p{Lu}\p{L}*.$/u.test(name);
      return { ...pairing, columns: [source, target], isProperName };
    }
  }
  return undefined;
}
