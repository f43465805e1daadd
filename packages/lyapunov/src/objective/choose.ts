// The one place where routes are chosen: for a new objective, for a workload, and in mid-search.
import { InputError, Workspace } from "@bilin/linalg";
import {
  LAST_RESORT,
  tooLarge,
  WORK_PER_SECOND,
  type Estimate,
  type RouteRow,
} from "../contract/setup.js";
import { modalRow } from "../routes/modal/row.js";
import { portsRow } from "../routes/ports/row.js";
import { schurRow } from "../routes/schur/row.js";
import { sparseRow } from "../routes/sparse/row.js";
import { termsRow } from "../routes/terms/row.js";
import type { Method } from "../support/run-options.js";
import type { BilinearSystem } from "../system/system.js";

/** Every route. Of two that cost the same, the earlier is taken. */
export const ROUTES: readonly RouteRow[] = [portsRow, modalRow, schurRow, sparseRow, termsRow];

/** A problem that needs fewer bytes than this is tried even on a machine with little memory. */
const ALWAYS_TRIED = 375e6;

/** Where the cheapest route fails, its error is better than another route with more work than this: over an hour. */
const MOST_FALLBACK_WORK = 2e13;

/** A direct route gives every gain exactly and proves more. That is worth this factor of work, and this much more. */
const DIRECT_IS_WORTH = { factor: 3, work: 6e9 };

/** A route, with what it would need for one system. */
export interface Offer extends Estimate {
  readonly row: RouteRow;
}

export function offersOf(system: BilinearSystem, rows: readonly RouteRow[]): Offer[] {
  return rows.map((row) => ({ row, ...row.estimate(system) }));
}

export function fitsInMemory({ bytes, capacity = Workspace.capacity }: Estimate): boolean {
  return bytes <= Math.max(ALWAYS_TRIED, capacity);
}

/** How many times its memory a route would need. One that gave up on estimating the work comes last. */
function overrun({ work, bytes, capacity = Workspace.capacity }: Estimate): number {
  return work < Infinity ? bytes / capacity : Infinity;
}

/** The work by which routes are compared. */
function weighedWork({ work, isIterative }: Estimate): number {
  return isIterative ? DIRECT_IS_WORTH.factor * work + DIRECT_IS_WORTH.work : work;
}

/** The rows that can solve the system: all such, or the one that was asked for. */
export function acceptingRows(system: BilinearSystem, method?: Method): RouteRow[] {
  if (method === undefined) return ROUTES.filter((row) => row.refusal(system) === undefined);
  const row = ROUTES.find((candidate) => candidate.method === method);
  if (!row) {
    const names = ROUTES.map((candidate) => `"${candidate.method}"`).join(", ");
    throw new InputError("bad-method", `There is no route "${method}". Use one of ${names}.`);
  }
  const refusal = row.refusal(system);
  if (refusal === undefined) return [row];
  const fault = `The ${method} route cannot solve this system: ${refusal}.`;
  throw new InputError("unsupported", `${fault} Name no route, and one that can is chosen.`);
}

function tooSlow({ work, reason }: Estimate): InputError {
  const hours = work / WORK_PER_SECOND / 3600;
  return new InputError(
    "too-large",
    `This system would take about ${Number(hours.toPrecision(2))} hours of processor time: ${reason}. ` +
      "Keep the busiest nodes with `top`.",
  );
}

/**
 * The cheapest of `rows` that fits in memory, followed by those that are worth trying if it fails. Throws
 * `InputError` with an estimate if none fits, or if the cheapest would take too long.
 */
export function cheapestFirst(system: BilinearSystem, rows: readonly RouteRow[]): RouteRow[] {
  const offers = offersOf(system, rows);
  const [best, ...others] = offers
    .filter(fitsInMemory)
    .sort((a, b) => weighedWork(a) - weighedWork(b));
  if (!best) throw tooLarge(offers.reduce((a, b) => (overrun(b) < overrun(a) ? b : a)));
  if (best.work > (best.mostWork ?? Infinity)) throw tooSlow(best);
  const fallbacks = others.filter(({ work }) => work <= MOST_FALLBACK_WORK || work === LAST_RESORT);
  return [best, ...fallbacks].map(({ row }) => row);
}

/** The cheapest route that forms K, and so has every gain at hand. Undefined if none fits in memory. */
export function denseOffer(system: BilinearSystem): Offer | undefined {
  const rows = acceptingRows(system).filter((row) => row.formsK);
  return offersOf(system, rows)
    .filter(fitsInMemory)
    .sort((a, b) => a.work - b.work)
    .at(0);
}
