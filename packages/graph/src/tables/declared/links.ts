/** Turns a table's rows into the edges that they stand for, by what their columns declare. */
import { counted, quote } from "@bilin/model/text";
import type { Draft } from "../../read/draft.js";
import type { FreeColumns } from "./columns.js";
import { declaredWay, type Way } from "./direction.js";
import { declaredRelation } from "./relation.js";
import { declaredOutage } from "./service.js";

/** One edge of a row. Without a way, the table's own holds. */
export interface Link {
  readonly row: number;
  readonly way?: Way;
  readonly sign?: number;
}

export interface Links {
  readonly links: readonly Link[];
  readonly wayColumns: readonly number[];
  /** Empty unless the table is signed. */
  readonly signColumns: readonly number[];
  readonly serviceColumns: readonly number[];
}

/**
 * Street tables and STRING have a row for each direction of a link. Where most of the links that do
 * not run forward are listed from their other end too, each pair counts once.
 */
function withoutRepeats(links: readonly Link[], free: FreeColumns, draft: Draft): readonly Link[] {
  const { table, ends } = free;
  const keyOf = ({ row, sign }: Link, [from, to]: readonly number[], way?: Way): string =>
    `${table.rows[row][from]}\n${table.rows[row][to]}\n${way}\n${sign}`;
  const unpaired = new Map<string, number>();
  const count = (key: string, step: number): unknown =>
    unpaired.set(key, (unpaired.get(key) ?? 0) + step);
  for (const link of links) if (link.way === "forward") count(keyOf(link, ends, "forward"), 1);
  const kept: Link[] = [];
  let lone = 0;
  for (const link of links) {
    const isTwoWay = link.way !== "backward";
    const mirror = keyOf(link, ends.toReversed(), isTwoWay ? link.way : "forward");
    if (link.way === "forward") kept.push(link);
    else if (unpaired.get(mirror)) {
      count(mirror, -1);
      lone -= Number(isTwoWay);
    } else {
      count(keyOf(link, ends, link.way), 1);
      kept.push(link);
      lone++;
    }
  }
  const repeats = links.length - kept.length;
  if (repeats === 0 || repeats < lone) return links;
  draft.note(
    `Links are listed from both of their ends: dropped ${counted(repeats, "mirror row")}.`,
  );
  return kept;
}

export function linksOf(free: FreeColumns, draft: Draft): Links {
  const { rows, lines } = free.table;
  const relation = declaredRelation(free, draft);
  const direction = declaredWay(free, relation?.columns ?? [], draft);
  const outage = declaredOutage(free, draft);
  const links: Link[] = [];
  let idleRows = 0;
  rows.forEach((cells, row) => {
    if (outage?.of(cells, lines[row])) {
      idleRows++;
      return;
    }
    const own = direction?.of(cells, lines[row]);
    const effects = relation?.of(cells, lines[row]);
    if (!effects || (own && (own !== "forward" || direction?.isFinal))) {
      links.push({ row, way: own, sign: effects?.[0].sign });
    } else links.push(...effects.map((effect) => ({ row, ...effect })));
  });
  if (outage && idleRows > 0) {
    const name = quote(free.name(outage.columns[0]));
    if (idleRows === rows.length) {
      throw draft.fault(
        0,
        `every row is out of service, says ${name}. Mend or remove that column.`,
      );
    }
    draft.note(`Left out ${counted(idleRows, "row")} that ${name} has out of service.`);
  }
  const mayRepeat = direction?.mayRepeat && draft.options.directed !== true;
  return {
    links: mayRepeat ? withoutRepeats(links, free, draft) : links,
    wayColumns: direction?.columns ?? [],
    signColumns: relation?.columns ?? [],
    serviceColumns: outage?.columns ?? [],
  };
}
