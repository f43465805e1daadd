import { Workspace } from "@bilin/linalg";
import { counted, inNewWorkspace, type Estimate, type RouteRow } from "../../contract/setup.js";
import { countOscillations } from "../../system/oscillation.js";
import { feedbackGroups, placesIn } from "../../system/structure.js";
import { trustedSwing } from "../../system/swing.js";
import type { BilinearSystem, Swing } from "../../system/system.js";
import { orderingOf } from "../ports/factors.js";
import { countPorts } from "../ports/row.js";
import { Links } from "./links.js";
import { ModalSetup } from "./setup.js";

/** The frequencies that the real poles usually take. */
const SMOOTH_FREQUENCIES = 70;
/** Code, threads and the factors held, in bytes. */
const SCRATCH = 100e6;

/** Whether the drift or a channel leads from one group of states to another. Exact zeros then matter. */
function hasOneWayPart({ size, drift, channels }: BilinearSystem): boolean {
  const groups = feedbackGroups(drift);
  if (groups.length === 1) return false;
  const { groupOf } = placesIn(groups, size);
  const crosses = [drift.sparse, ...channels].some(({ entries }) =>
    entries.some(([i, j]) => groupOf[i] !== groupOf[j]),
  );
  return crosses || drift.rankOne !== undefined;
}

/** The dense eigenvalue problem for the poles: over the machines of a swing, and else all the states. */
function poleProblem({ size }: BilinearSystem, swing?: Swing): { order: number; bytes: number } {
  const order = swing ? size - swing.inertia.length : size;
  return { order, bytes: 8 * 4 * order ** 2 };
}

function refusal(system: BilinearSystem): string | undefined {
  // A system that is too large is turned down by its estimate, which is quicker than walking its drift.
  if (poleProblem(system, system.swing).bytes > Workspace.capacity) return undefined;
  return hasOneWayPart(system) ? "some states drive others that do not drive them back" : undefined;
}

function estimate(system: BilinearSystem): Estimate {
  const { size, drift, input, output } = system;
  const swing = trustedSwing(system);
  const { order, bytes: poleBytes } = poleProblem(system, swing);
  if (poleBytes > Workspace.capacity) {
    return {
      work: Infinity,
      bytes: poleBytes,
      reason: `it needs the eigenvalues of ${counted(order)} states`,
    };
  }
  const { ports, ...solving } = countPorts(new Links(system).channels);
  const { fill } = orderingOf(drift.sparse);
  // Where no oscillation shows, this route is a last resort, and any pole may need a frequency.
  const frequencies = SMOOTH_FREQUENCIES + (swing ? order : countOscillations(system) || size);
  const perSolve = 2 * (fill + 2 * size) + 6 * (ports + input.columns);
  const perFactor = (10 * fill ** 2) / size + 3e4;
  return {
    work:
      10 * order ** 3 +
      frequencies * (5 * perFactor + (ports + output.rows + 32) * perSolve) +
      solving.work,
    bytes: poleBytes + solving.bytes + ports * output.rows + 200 * fill + SCRATCH,
    reason: `it has ${counted(size)} states, and its channels need ${counted(ports)} ports`,
  };
}

/** The port reduction, with K integrated over frequencies that follow the poles: for lightly damped drifts. */
export const modalRow: RouteRow = {
  method: "modal",
  formsK: true,
  refusal,
  estimate,
  prepare: (system, threads) =>
    inNewWorkspace(threads, (workspace) => ModalSetup.build(workspace, system)),
};
