import { zipHolds } from "../archives/zip.js";
import { isMat, isNpy, isNpz } from "./arrays/magic.js";
import type { Format, Head, Reader } from "./format.js";
import { confirmsMetis, resemblesMetis, resemblesSif, resemblesTgf } from "./resemblance.js";

const tables = (): Promise<typeof import("../tables/read-table.js")> =>
  import("../tables/read-table.js");

/** The table reader, which finds the delimiter and the layout itself. */
const loadTableReader = async (): Promise<Reader<string>> => (await tables()).readTextTable;

/** The extensions of tables are used so loosely that they prove nothing. */
const never = (): boolean => false;

/** The name of an XML document's graph element, or "" for other XML. Undefined for no XML. */
function xmlRoot({ text }: Head): string | undefined {
  if (
    !/^\s*<(?:[?!]|(?:\w+:)?(?:graphml|gexf)\b|[\w:]+(?:\s+[\w:]+=["']|>\s*<\w+[\s>]))/i.test(text)
  )
    return undefined;
  return /<(?:\w+:)?(graphml|gexf)\b/i.exec(text)?.[1].toLowerCase() ?? "";
}

/**
 * Every format that is read. Where the signatures of two rows match, the later row wins, so a
 * special kind of JSON or zip stands below the general one.
 */
export const formats = [
  { name: "csv", hasColumns: true, confirms: never, load: loadTableReader },
  { name: "tsv", aliases: ["tab"], hasColumns: true, confirms: never, load: loadTableReader },
  {
    name: "edgelist",
    aliases: ["edges", "snap"],
    hasColumns: true,
    confirms: never,
    load: async () => (await tables()).readEdgeListText,
  },
  { name: "adjlist", load: async () => (await import("./adjacency-list.js")).readAdjacencyList },
  { name: "matrix", load: async () => (await tables()).readMatrixText },
  {
    name: "xlsx",
    hasColumns: true,
    magic: (bytes) => zipHolds(bytes, /^xl\/workbook\.xml$/i),
    load: async () => (await tables()).readWorkbook,
  },
  {
    name: "graphml",
    // Other XML comes here too, to be refused under the name of its root element.
    signature: (head) => xmlRoot(head) !== undefined,
    load: async () => (await import("./graphml.js")).readGraphml,
  },
  {
    name: "gexf",
    signature: (head) => xmlRoot(head) === "gexf",
    load: async () => (await import("./gexf.js")).readGexf,
  },
  {
    name: "gml",
    signature: ({ body }) =>
      /^(?:\w+[ \t]+(?:"[^"]*"|[\d.]+)\s+(?:#.*\n\s*)?){0,20}graph\s*\[/i.test(body),
    load: async () => (await import("./gml.js")).readGml,
  },
  {
    name: "pajek",
    aliases: ["net", "paj"],
    signature: ({ body }) => /^\*(?:network|vertices)\b/i.test(body),
    // Plain edge lists go by .net too.
    confirms: ({ text }) => /^[ \t]*\*/m.test(text),
    load: async () => (await import("./pajek.js")).readPajek,
  },
  {
    name: "mtx",
    aliases: ["mm", "matrix-market", "matrixmarket"],
    signature: ({ text }) => /^\s*%+ *matrix ?market/i.test(text),
    load: async () => (await import("./matrix-market.js")).readMatrixMarket,
  },
  {
    name: "dot",
    aliases: ["gv"],
    signature: ({ body }) =>
      /^(?:strict\s+)?(?:di)?graph\s*(?:(?:"[^"]*"|[^\s{,;"]+)\s*)?\{/i.test(body),
    load: async () => (await import("./dot.js")).readDot,
  },
  { name: "sif", resembles: resemblesSif, load: async () => (await import("./sif.js")).readSif },
  {
    name: "matpower",
    aliases: ["m"],
    signature: ({ text }) => /^[ \t]*mpc\.(?:bus|branch|version|baseMVA)\s*=/m.test(text),
    // Textbooks keep bare tables of numbers in .m files too.
    confirms: ({ body }) => /[a-z=]/i.test(body.replace(/[%#].*|\de/gi, "")),
    load: async () => (await import("./grid/matpower.js")).readMatpower,
  },
  {
    name: "json",
    hasColumns: true,
    signature: ({ body }) => /^(?:\{\s*(?:["'}]|\w+\s*:)|\[\s*[[{\]])/.test(body),
    load: async () => (await import("./json.js")).readJson,
  },
  {
    name: "geojson",
    hasColumns: true,
    load: async () => (await import("./geojson.js")).readGeoJson,
  },
  {
    name: "psse",
    aliases: ["raw"],
    // The first line holds a change code, the base power and the version, and the buses end with "0 /".
    // Older files state no version, but after two lines of title comes a bus with its name in quotes.
    signature: ({ text }) =>
      (/^(?:@!.*\n)?[ \t]*[01]?[ \t]*,[ \t]*[\d.]*[ \t]*,[ \t]*(?:29|3\d)\b/.test(text) &&
        /^[ \t]*(?:0[ \t]*\/|\d+[ \t]*,[ \t]*')/m.test(text)) ||
      /^[ \t]*[01][ \t,]+\d\d+(?:\.\d*)?[ \t,\r]*(?:\/[^\n]*)?\n(?:[^\n]*\n){2}[ \t]*\d+[ \t,][^'\n]*'/.test(
        text,
      ),
    confirms: ({ text }) =>
      (/^(?:@!|[ \t]*[01][ \t,]+\d\d[\d.]*[ \t,/])/.test(text) && /['/]/.test(text)) ||
      (/^[ \t]*[01]?[ \t]*,/.test(text) && /^[ \t]*[0Q][ \t\r]*(?:\/|$)/m.test(text)),
    load: async () => (await import("./grid/psse.js")).readPsse,
  },
  {
    name: "pandapower",
    signature: ({ body }) => /^\{[^]{0,200}"_module"\s*:\s*"panda(?:power|s)\b/.test(body),
    load: async () => (await import("./grid/pandapower.js")).readPandapower,
  },
  {
    name: "epanet",
    aliases: ["inp"],
    signature: ({ text }) => /^[ \t]*\[(?:JUNCTIONS?|PIPES?|RESERVOIRS?)\]/im.test(text),
    confirms: ({ text }) => /^[ \t]*\[\w+\]/m.test(text),
    load: async () => (await import("./epanet.js")).readEpanet,
  },
  {
    name: "tntp",
    signature: ({ text }) => /^[ \t]*<NUMBER OF (?:NODES|LINKS)>/im.test(text),
    load: async () => (await import("./tntp.js")).readTntp,
  },
  {
    name: "metis",
    aliases: ["graph", "chaco"],
    confirms: confirmsMetis,
    resembles: resemblesMetis,
    load: async () => (await import("./metis.js")).readMetis,
  },
  {
    name: "dimacs",
    aliases: ["gr", "col", "clq", "max", "min"],
    signature: ({ text }) =>
      /^p[ \t]+(?:sp|max|min|asn|edges?|col|clq|tw|td|ds|w?cnf)[ \t]+\d+[ \t]+\d/m.test(text) ||
      /^p aux /m.test(text),
    confirms: ({ text }) => /^[cp]\s/m.test(text),
    load: async () => (await import("./dimacs.js")).readDimacs,
  },
  { name: "tgf", resembles: resemblesTgf, load: async () => (await import("./tgf.js")).readTgf },
  {
    name: "gdf",
    signature: ({ body }) => /^(?:node|edge)def>/i.test(body),
    load: async () => (await import("./gdf.js")).readGdf,
  },
  { name: "npy", magic: isNpy, load: async () => (await import("./arrays/read.js")).readNpy },
  { name: "npz", magic: isNpz, load: async () => (await import("./arrays/read.js")).readNpz },
  { name: "mat", magic: isMat, load: async () => (await import("./arrays/read.js")).readMat },
] as const satisfies readonly Format[];

export type ReadFormat = (typeof formats)[number]["name"];

/** What the option `format` accepts. */
export const readFormats: readonly ReadFormat[] = formats.map(({ name }) => name);
