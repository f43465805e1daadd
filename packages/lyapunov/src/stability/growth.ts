import { transposeSparse, type Entry, type SparseMatrix } from "@bilin/linalg";
import { balancingLogs, isThin } from "./balance.js";
import { encloseRoot, rowSumBounds } from "./metzler.js";

/** Larger groups are left alone, since this takes several sparse factorisations. */
const LARGEST_GROUP = 3000;
/** Units that span fewer doublings than this are not worth a change. */
const WORTH_RESCALING = 10;

/** Units in which every row and every column is outweighed by its diagonal, or else balanced ones. */
function findLogs(drift: SparseMatrix): Float64Array | undefined {
  const entries = drift.entries.map(([i, j, value]): Entry => [
    i,
    j,
    i === j ? value : Math.abs(value),
  ]);
  const sides = [{ ...drift, entries }, transposeSparse({ ...drift, entries })];
  const starts = sides.map((side) => rowSumBounds(side));
  if (starts.some(({ upper, rounding }) => upper <= rounding)) return undefined;
  const byRows = starts[0].lower < 0 ? encloseRoot(sides[0], starts[0], 0) : starts[0];
  if (byRows.upper >= 0) return balancingLogs(drift);
  const byColumns = encloseRoot(sides[1], starts[1], 0);
  return byRows.logs.map((log, i) => (log - byColumns.logs[i]) / 2);
}

/**
 * A stable drift can amplify a disturbance by many decades on its way along a chain. Its eigenvalues and
 * its Lyapunov equation then lose as many digits. For an irreducible drift, this gives units without that
 * growth, as whole logarithms to base 2. Undefined if the units that it has will do.
 */
export function unitsWithoutGrowth(drift: SparseMatrix): Float64Array | undefined {
  if (drift.rows < 3 || drift.rows > LARGEST_GROUP || !isThin(drift)) return undefined;
  const logs = findLogs(drift);
  if (!logs) return undefined;
  const [low, high] = [Math.min(...logs), Math.max(...logs)];
  if (!(high - low >= WORTH_RESCALING)) return undefined;
  return logs.map((log) => Math.round(log - (low + high) / 2));
}
