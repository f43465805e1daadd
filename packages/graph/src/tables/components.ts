/** A network that is saved as one table for each kind of component, as PyPSA, pandapower and WNTR do. */
import { quoteSome, terminalText } from "@bilin/model/text";
import type { Draft } from "../read/draft.js";
import { keyOf } from "../read/keys.js";
import { readEdgeTable } from "./edge-table.js";
import { findEnds, findPair } from "./names.js";
import { addRow, type Table } from "./table.js";

const linkName =
  /^(?:ac|dc|hvdc)?(?:lines?|branch(?:es)?|transformers?|trafos?|links?|cables?|converters?|impedances?|switch(?:es)?|pipes?|pumps?|valves?|compressors?)$/;

/** Whether a file or a sheet is named for a kind of link. */
export function namesLinks(name: string): boolean {
  return linkName.test(keyOf(name));
}

export function namesNodes(name: string): boolean {
  return /^(?:bus(?:es)?|nodes?|junctions?)$/.test(keyOf(name));
}

export interface Component {
  /** The name of its file or sheet. */
  readonly name: string;
  readonly table: Table;
}

function endsOf({ table: { rows } }: Component): readonly number[] | undefined {
  if (rows.length < 2) return undefined;
  const names = rows[0].map((name) => (/bus|node|junction/i.test(name) ? name : ""));
  return findPair(names)?.columns ?? findEnds(rows[0]);
}

/** A joined table counts its lines as this many for each component before them. */
const LINES_APART = 1e8;

/**
 * Reads the components that have two ends as one table of edges, with a column `component`. Returns
 * false, and reads nothing, unless there are two or more of them.
 */
export function readComponents(all: readonly Component[], draft: Draft): boolean {
  const components = all.filter(endsOf);
  if (components.length < 2) return false;
  const positions = new Map(
    ["source", "target", "component"].map((name, position) => [name, position]),
  );
  const joined: Table = { rows: [], lines: [], comments: [] };
  components.forEach((component, k) => {
    const { name, table } = component;
    const ends = endsOf(component)!;
    const places = table.rows[0].map((title, column) => {
      if (ends.includes(column)) return ends.indexOf(column);
      const own = /^(?:source|target|component)$/i.test(title) ? `file_${title}` : title || "index";
      positions.set(own, positions.get(own) ?? positions.size);
      return positions.get(own)!;
    });
    draft.spend(table.rows.length * positions.size);
    for (let row = 1; row < table.rows.length; row++) {
      const cells = ["", "", name];
      places.forEach((place, column) => (cells[place] = table.rows[row][column]));
      addRow(joined, cells, k * LINES_APART + table.lines[row]);
    }
  });
  draft.delimiter = components[0].table.delimiter;
  draft.place = (line) => {
    const { name } = components[Math.floor(line / LINES_APART)];
    return line > 0 ? `${draft.name}, ${terminalText(name)} row ${line % LINES_APART}` : draft.name;
  };
  const names = quoteSome(
    components.map(({ name }) => name),
    8,
  );
  const others = all.filter((it) => !components.includes(it) && it.table.rows.length > 1);
  const without =
    others.length > 0
      ? ` No two ends were found in ${quoteSome(others.map(({ name }) => name))}.`
      : "";
  const option = draft.format === "xlsx" ? "`sheet`" : "`member`";
  draft.note(`Read the edges of ${names} together; ${option} picks one of them.${without}`);
  draft.usedKeys.push("component");
  readEdgeTable({ ...joined, header: [...positions.keys()] }, draft, [0, 1]);
  return true;
}
