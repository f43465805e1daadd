import { terminalText } from "@bilin/graph";
import { plural } from "@bilin/report/format";
import { correctionOfInput, correctionOfRun, REVISION } from "./corrections.js";
import { groupBy } from "./group.js";
import type { PlannedRun } from "./plan/expand.js";
import type { RunRecord } from "./record.js";
import type { Store } from "./store/store.js";

export interface Pending {
  /** The runs to make. */
  readonly pending: readonly PlannedRun[];
  /** Why any stored run is not used, a sentence or two each. */
  readonly notices: readonly string[];
}

/** Decides which runs of a plan must be made, and which the store has already. */
export function findPending(
  planned: readonly PlannedRun[],
  store: Store,
  recompute: boolean,
): Pending {
  const file = terminalText(store.file);
  const keys = new Set(planned.map(({ run }) => run.key));
  const unused = store.records.filter(({ key }) => !keys.has(key));
  const oldest = unused.reduce((least, { revision = 0 }) => Math.min(least, revision), REVISION);

  const reasonAgainst = ({ input, run }: PlannedRun, record: RunRecord): string | undefined => {
    if (recompute || record.status === "failed") return "that was asked for";
    return correctionOfRun({ input, settings: run.settings, record })?.reason;
  };
  const pending: PlannedRun[] = [];
  const repeated: { readonly network: string; readonly reason: string }[] = [];
  for (const each of planned) {
    const record = store.get(each.run.key);
    const reason = record
      ? reasonAgainst(each, record)
      : correctionOfInput(each.input, oldest)?.reason;
    if (reason) repeated.push({ network: each.network, reason });
    if (reason || !record) pending.push(each);
  }

  const notices = [...groupBy(repeated, (each) => JSON.stringify(each)).values()].map((same) => {
    const [{ network, reason }] = same;
    const start = `${terminalText(network)}: recomputing ${plural(same.length, "run")}`;
    return `${start}, since ${reason}. The old records stay in ${file}.`;
  });
  if (pending.length > 0 && unused.length > 0) {
    const runs = `${plural(unused.length, "run")} of other inputs or settings`;
    notices.push(`${file}: kept ${runs}, which these results leave out.`);
  }
  return { pending, notices };
}
