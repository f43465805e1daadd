import { InputError, Workspace } from "@bilin/linalg";
import { modalRow } from "../modal/row.js";
import { portsRow } from "../ports/row.js";
import type { Method } from "../run-options.js";
import { schurRow } from "../schur/row.js";
import { sparseRow } from "../sparse/row.js";
import type { BilinearSystem } from "../system.js";
import type { Estimate, RouteRow } from "./setup.js";

/** Every route. Of two that cost the same, the earlier is taken. */
export const ROUTES: readonly RouteRow[] = [portsRow, modalRow, schurRow, sparseRow];

/** A problem that needs fewer bytes than this is tried even on a machine with little memory. */
const ALWAYS_TRIED = 375e6;

/** How many times its memory a route would need. One that gave up on estimating the work comes last. */
function overrun({ work, bytes, capacity = Workspace.capacity }: Estimate): number {
  return work < Infinity ? bytes / capacity : Infinity;
}

function tooLarge({ bytes, reason, capacity = Workspace.capacity }: Estimate): InputError {
  const [need, limit] = [bytes, capacity].map((size) => (size / 2 ** 30).toFixed(1));
  return new InputError(
    "too-large",
    `This system needs about ${need} GiB of memory, and the limit is ${limit} GiB: ${reason}. ` +
      "Keep the busiest nodes with `top`, or let fewer edges shake with `vulnerable`.",
  );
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

/**
 * The one place where routes are chosen: those of `rows` that fit in memory, cheapest first.
 * Throws `InputError` with the estimate that comes nearest if none fits.
 */
export function cheapestFirst(system: BilinearSystem, rows: readonly RouteRow[]): RouteRow[] {
  const offers = rows.map((row) => ({ row, ...row.estimate(system) }));
  const fitting = offers.filter(
    ({ bytes, capacity = Workspace.capacity }) => bytes <= Math.max(ALWAYS_TRIED, capacity),
  );
  if (fitting.length === 0)
    throw tooLarge(offers.reduce((a, b) => (overrun(b) < overrun(a) ? b : a)));
  return fitting.sort((a, b) => a.work - b.work).map(({ row }) => row);
}
