import { quote, quoteSome } from "@bilin/model/text";
import type { Draft } from "../../read/draft.js";
import { no, yes, type Declared, type FreeColumns } from "./columns.js";

const working = /^(?:on|in|up|in[ _-]?service|active|enabled|online|operational)$/i;
const idle =
  /^(?:off|out|down|(?:out[ _-]?of|not[ _-]?in)[ _-]?service|inactive|disabled|offline|decommissioned|retired|abandoned)$/i;

/** The column that says whether a row is in service. */
function statusColumn(free: FreeColumns): number | undefined {
  // Grid programs have shorter names for it, which could mean anything in another table.
  const isGrid = free.ends.some((end) => free.key(end).includes("bus"));
  return [
    ...free.called(/^(?:is)?(?:inservice|active|enabled)$/),
    ...free.called(/^(?:br|branch|line|link|service)?status$/),
    isGrid ? free.truthColumn(/^(?:u|st|stat|available)$/) : undefined,
  ][0];
}

/** Whether a row is out of service, by a column such as in_service or status. */
export function declaredOutage(free: FreeColumns, draft: Draft): Declared<boolean> | undefined {
  const outage = free.truthColumn(/^(?:is)?(?:outofservice|outserv|disabled|inactive)$/);
  if (outage !== undefined) return { columns: [outage], of: (row) => yes.test(row[outage] ?? "") };
  const column = statusColumn(free);
  if (column === undefined) return undefined;
  const values = free.values(column);
  // In a column with other codes, 0 may mean anything.
  const isKnown = (value: string): boolean =>
    [yes, no, working, idle].some((word) => word.test(value));
  const isBinary = values.every(isKnown) && values.some((it) => yes.test(it) || working.test(it));
  const isOut = (value: string): boolean => idle.test(value) || (isBinary && no.test(value));
  if (isBinary || values.some(isOut)) {
    return { columns: [column], of: (row) => isOut(row[column] ?? "") };
  }
  if (values.length > 1 || values.some((value) => no.test(value))) {
    draft.note(
      `Kept every row, though ${quote(free.name(column))} holds ${quoteSome(values, 4)}. ` +
        `To leave rows out, give them 0 in a column in_service, and the others 1.`,
    );
  }
  return undefined;
}
