import { InputError } from "@bilin/lyapunov";
import { quote } from "@bilin/model/text";
import { readFormats, type ReadFormat } from "./options.js";

/** Other names of formats, which serve as extensions too. */
const aliases = new Map<string, ReadFormat>([
  ["tab", "tsv"],
  ["edges", "edgelist"],
  ["snap", "edgelist"],
  ["net", "pajek"],
  ["paj", "pajek"],
  ["mm", "mtx"],
  ["matrix-market", "mtx"],
  ["matrixmarket", "mtx"],
  ["gv", "dot"],
  ["m", "matpower"],
]);

function formatNamed(name: string): ReadFormat | undefined {
  const lower = name.toLowerCase();
  return readFormats.find((format) => format === lower) ?? aliases.get(lower);
}

export function statedFormat(name: string | undefined): ReadFormat | undefined {
  const format = name === undefined ? undefined : formatNamed(name);
  if (name === undefined || format) return format;
  const remedy = `Use one of ${readFormats.join(", ")}.`;
  throw new InputError("bad-format", `--format is ${quote(name)}. ${remedy}`);
}

const tables = [undefined, "csv", "tsv", "edgelist", "xlsx"];

/** What the text starts with, once comments are gone. */
const signatures: readonly (readonly [ReadFormat, RegExp])[] = [
  ["json", /^(?:\{\s*(?:["'}]|\w+\s*:)|\[\s*[[{\]])/],
  ["pajek", /^\*(?:network|vertices)\b/i],
  ["dot", /^(?:strict\s+)?(?:di)?graph\s*(?:(?:"[^"]*"|[^\s{,;"]+)\s*)?\{/i],
  ["gml", /^(?:\w+[ \t]+(?:"[^"]*"|[\d.]+)\s+(?:#.*\n\s*)?){0,20}graph\s*\[/i],
];

/** SIF as Cytoscape writes it: every line has one of its usual relations in the middle. */
function looksLikeSif(body: string): boolean {
  const relation = /^(?:pp|pd|pr|rc|cr|gl|pm|mp|activates|inhibits|interacts[ -]with)$/i;
  const rows = body
    .split("\n", 20)
    .map((line) => line.trim().split(/\t+/.test(line) ? /\t+/ : / +/));
  const full = rows.slice(0, -1).filter((cells) => cells.length > 1);
  return full.length > 0 && full.every((cells) => cells.length > 2 && relation.test(cells[1]));
}

/** The format that the content shows, else the one that the name suggests. Undefined is a table. */
export function detectFormat(text: string, name = ""): ReadFormat | undefined {
  const head = text.slice(0, 2 ** 16);
  if (/\.lgl(?:\.gz)?$/i.test(name)) {
    const fault = "LGL files are not read, and as a table this one would lose its edges' sources";
    throw new InputError(
      "bad-format",
      `${quote(name)}: ${fault}. Export it as GraphML or an edge list.`,
    );
  }
  const extension = formatNamed(/\.([\w-]+)(?:\.gz)?$/i.exec(name)?.[1] ?? "");
  if (/^\s*<(?:[?!]|(?:\w+:)?(?:graphml|gexf)\b)/i.test(head)) {
    const root = /<(?:\w+:)?(graphml|gexf)\b/i.exec(head)?.[1] ?? extension;
    return root?.toLowerCase() === "gexf" ? "gexf" : "graphml";
  }
  if (/^\s*%+ *matrix ?market/i.test(head)) return "mtx";
  if (/^[ \t]*mpc\.(?:bus|branch|version|baseMVA)\s*=/m.test(head)) return "matpower";
  const body = head.replace(/^(?:\s|(?:[#%]|\/\/).*|\/\*[^]*?\*\/)*/, "");
  const shown = signatures.find(([, signature]) => signature.test(body))?.[0];
  if (shown) return shown;
  // Plain edge lists go by .net too.
  const isTable = extension === "pajek" ? !/^[ \t]*\*/m.test(head) : tables.includes(extension);
  if (!isTable) return extension;
  return looksLikeSif(body) ? "sif" : undefined;
}
