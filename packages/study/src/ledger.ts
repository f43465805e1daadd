import type { RunOptions } from "@bilin/lyapunov";
import { REVISION } from "./corrections.js";
import type { RunRecord } from "./record.js";
import { RELEASE } from "./release.js";
import type { Store } from "./store/store.js";

/** Where the local pool and the queue hand in their runs. */
export interface Ledger {
  readonly has: (key: string) => boolean;
  /** Ignores a run that it has already. Throws if it cannot be stored. */
  add(record: RunRecord): void;
}

/** Stores the runs whose keys are `pending`, and reports how many of `total` are done. */
export function openLedger(
  store: Store,
  pending: Iterable<string>,
  total: number,
  { progress }: RunOptions,
): Ledger {
  const missing = new Set(pending);
  const tell = (): void => progress?.({ stage: "runs", done: total - missing.size, total });
  tell();
  return {
    has: (key) => !missing.has(key),
    add(record) {
      if (!missing.has(record.key)) return;
      store.add({ ...record, release: RELEASE, revision: REVISION });
      missing.delete(record.key);
      tell();
    },
  };
}
