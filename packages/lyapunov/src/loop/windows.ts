import { InputError } from "@bilin/linalg";
import type { Pair } from "@bilin/linalg/internal";
import type { OwnedRoute } from "../contract/route.js";
import { counted } from "../contract/setup.js";
import { listPorts } from "../reduction/channels.js";
import { windowRoute } from "../reduction/window.js";
import { equalVectors } from "../support/vectors.js";
import { feedbackGroups } from "../system/structure.js";
import { LoopSolver } from "./solver.js";

/** The K of a window with more ports than this would not fit beside the factors. */
const MOST_WINDOW_PORTS = 8000;

/** Opens windows: dense problems on a few channels, with the whole system's solution on their ports. */
export class Windows {
  private isIrreducible?: boolean;
  /** The block of K of the last window, since the same channels are often asked for at other weights. */
  private latest?: {
    readonly channels: readonly number[];
    readonly ports: Pair[];
    readonly matrix: Float64Array;
  };

  constructor(private readonly solver: LoopSolver) {}

  /** See `Route.window`. */
  open(channels: readonly number[], base: Float64Array): OwnedRoute {
    const { solver } = this;
    const isWhole = channels.length === base.length;
    if (!solver.isStable(base)) {
      const remedy = "Protect by `loadGradient` until the set is stable.";
      throw new InputError(
        "unstable-state",
        `A window needs a stable set of protected channels. ${remedy}`,
      );
    }
    // A window over every channel is the same at any base, and the noise-free one needs no solve.
    const weights = isWhole ? new Float64Array(base.length) : base;
    const { response, threads } = solver.parts;
    const system = {
      ...solver.parts.system,
      channels: channels.map((k) => solver.parts.system.channels[k]),
    };
    if (!this.latest || !equalVectors(this.latest.channels, channels)) {
      const ports = listPorts(system.channels);
      if (ports.length > MOST_WINDOW_PORTS) {
        const fault = `This window touches ${counted(ports.length)} entries of the covariance`;
        throw new InputError(
          "too-large",
          `${fault}, and the limit is ${counted(MOST_WINDOW_PORTS)}. Give it fewer channels.`,
        );
      }
      this.latest = { channels: [...channels], ports, matrix: response.block(ports) };
    }
    const { ports, matrix } = this.latest;
    const onPorts = (vector: Float64Array): Float64Array =>
      Float64Array.from(ports, ([a, b]) => vector[response.ports.portAt(a, b)]);
    // The load of a symmetric system needs no splitting into groups.
    this.isIrreducible ??= solver.symmetric || feedbackGroups(system.drift).length === 1;
    return windowRoute({
      method: solver.parts.method,
      system,
      ports,
      matrix,
      symmetricDrift: response.symmetric,
      isIrreducible: this.isIrreducible,
      weights: Float64Array.from(channels, (k) => weights[k]),
      state: onPorts(solver.stateAt(weights)),
      adjoint: onPorts(solver.adjointAt(weights)),
      value: solver.floor + solver.excessAt(weights),
      error: 4 * solver.productError + (isWhole ? 0 : solver.tolerance),
      loadCeiling: solver.parts.loads.bound(new Float64Array(base.length).fill(1)),
      threads,
    });
  }
}
