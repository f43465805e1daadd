import { isSymmetricOperator, Workspace, type SparseMatrix } from "@bilin/linalg";
import { counted, type Estimate, type RouteRow } from "../../contract/setup.js";
import { listPorts, portsTouched } from "../../reduction/channels.js";
import { untiedDrift } from "../../stability/load-conditioning.js";
import { countOscillations } from "../../system/oscillation.js";
import type { BilinearSystem } from "../../system/system.js";
import { orderingOf } from "./factors.js";
import { DriftResponse } from "./response.js";
import { PortsSetup } from "./setup.js";

/** The ADI terms that a drift without lightly damped modes usually takes. */
const USUAL_TERMS = 40;
/** Shifts are found by trial, so each lightly damped mode takes several complex ones. */
export const TERMS_PER_OSCILLATION = 12;
/** Finding the shift for one such term, in multiply-adds. */
const SHIFT_SEARCH = 1e6;
/** The load and a short search take as long as this many products with K would at full speed. */
const SEARCH_PRODUCTS = 800;
/** What the threads need while they build K, in bytes. */
const SCRATCH = 250e6;
/** No K with more ports than this fits in memory. */
const MOST_PORTS = 24_000;

/** How many ports the channels have, and what solving and searching on them costs. */
export interface PortCounts {
  readonly ports: number;
  readonly work: number;
  /** Of one K and the channels' blocks. */
  readonly bytes: number;
}

/** Beyond this many channels, ports are first counted on a sample, in case they are far too many. */
const SAMPLE = 2 * MOST_PORTS;

/** Counts without listing where a single channel has too many ports, or a sample of the channels does. */
export function countPorts(channels: readonly SparseMatrix[]): PortCounts {
  const sampled = channels.length > SAMPLE ? listPorts(channels.slice(0, SAMPLE / 2)).length : 0;
  if (sampled > MOST_PORTS) {
    const ports = Math.round((2 * sampled * channels.length) / SAMPLE);
    return { ports, work: SEARCH_PRODUCTS * ports ** 2, bytes: 8 * ports ** 2 };
  }
  const widths = channels.map(portsTouched);
  const widest = widths.reduce((a, b) => Math.max(a, b), 0);
  const ports = widest > MOST_PORTS ? widest : listPorts(channels).length;
  const total = (power: number): number => widths.reduce((sum, width) => sum + width ** power, 0);
  // A search also inverts each channel's block, in plain JavaScript.
  return {
    ports,
    work: SEARCH_PRODUCTS * ports ** 2 + 40 * total(3),
    bytes: 8 * ports ** 2 + 40 * total(2),
  };
}

function estimate(system: BilinearSystem): Estimate {
  const { size, drift, channels } = system;
  const { ports, ...solving } = countPorts(channels);
  const reason = `it has ${counted(size)} states, and its channels touch ${ports > MOST_PORTS ? "about " : ""}${counted(ports)} entries of the covariance`;
  const symmetric = isSymmetricOperator(drift);
  const mayFit = ports > 0 && ports <= MOST_PORTS;
  const copies = !symmetric && mayFit && untiedDrift(system) ? 2 : 1;
  const denseBytes = copies * (solving.bytes + 1300 * size) + SCRATCH;
  // Ordering a large drift takes time, which is wasted if K alone does not fit.
  const fill = denseBytes > Workspace.capacity ? 0 : orderingOf(drift.sparse).fill + 3 * size;
  const terms = USUAL_TERMS + (symmetric ? 0 : TERMS_PER_OSCILLATION * countOscillations(system));
  // Without symmetry, the transpose is factored too, and complex shifts double each factor.
  const factorSize = terms * fill * (symmetric ? 1 : 4);
  const factoring = (3 * factorSize * fill) / size;
  const building = terms * ports ** 2 + (factorSize * (ports + size)) / (symmetric ? 1 : 2);
  return {
    work: SHIFT_SEARCH * (1 + terms - USUAL_TERMS) + copies * (factoring + building) + solving.work,
    bytes: denseBytes + copies * 12 * factorSize,
    reason,
  };
}

/** The port reduction, with K from the ADI iteration: for channels that touch few entries of P. */
export const portsRow: RouteRow = {
  method: "ports",
  formsK: true,
  refusal: () => undefined,
  estimate,
  *prepare(system, threads) {
    const response = yield* DriftResponse.build(system, listPorts(system.channels), threads);
    return response && new PortsSetup(system, response);
  },
};
