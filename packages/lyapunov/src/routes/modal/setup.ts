import { ConvergenceError, type Workspace } from "@bilin/linalg";
import { sumEnergies, symmetrize, type ComplexFactors } from "@bilin/linalg/internal";
import type { Route } from "../../contract/route.js";
import type { Setup } from "../../contract/setup.js";
import { listPorts, meanSquare, pairKey, reduceChannels } from "../../reduction/channels.js";
import { Coupling } from "../../reduction/coupling.js";
import { createReduction } from "../../reduction/reduction.js";
import { swingSpectrum } from "../../stability/swing-poles.js";
import type { Progress } from "../../support/run-options.js";
import { scopedSteps, staged } from "../../support/steps.js";
import { equalDrifts } from "../../system/structure.js";
import { trustedSwing } from "../../system/swing.js";
import { equalEnds, type BilinearSystem, type Swing } from "../../system/system.js";
import { checkedRule, errorOf, recheckedRule, type CheckedRule } from "./check.js";
import { densePoles } from "./dense-poles.js";
import { Links } from "./links.js";
import { Probes } from "./probes.js";
import { ModalRoute } from "./route.js";
import {
  adjointFactors,
  endsFrom,
  outputRows,
  pooledInput,
  stacked,
  sweepEnds,
  visibleDrift,
  type Ends,
} from "./sweeps.js";

/** Up to this many states, all the eigenvalues are found if the search for a swing's poles fails. */
const MOST_DENSE = 5000;

/** Undefined if the drift is unstable. */
function* findRule(
  factors: ComplexFactors,
  system: BilinearSystem,
  probes: Probes,
  swing: Swing | undefined,
): Generator<Progress, CheckedRule | undefined> {
  const { workspace } = factors;
  const [finding, checking] = ["Finding the modes", "Choosing the frequencies"];
  const spectrum = swing && (yield* staged(finding, swingSpectrum(workspace, system, swing)));
  try {
    if (spectrum)
      return yield* staged(checking, checkedRule(factors, spectrum.poles, system, probes));
  } catch (error) {
    if (!(error instanceof ConvergenceError) || system.size > MOST_DENSE) throw error;
  }
  const poles = yield* staged(finding, densePoles(workspace, system));
  return poles && (yield* staged(checking, checkedRule(factors, poles, system, probes)));
}

/** The ends for one B and C, and the rule with its error for them. */
interface KnownEnds extends Ends {
  readonly system: BilinearSystem;
  readonly rule: CheckedRule;
}

/** K on the links of a system, from a frequency rule. */
export class ModalSetup implements Setup {
  readonly method = "modal";
  private latest: KnownEnds;

  private constructor(
    private readonly probes: Probes,
    private readonly coupling: Coupling,
    private readonly first: KnownEnds,
    /** The multiply-adds that K took, roughly. */
    private readonly work: number,
  ) {
    this.latest = first;
  }

  /** Undefined if the drift is unstable. One pass gives K and the system's own ends. */
  static *build(
    workspace: Workspace,
    system: BilinearSystem,
  ): Generator<Progress, Setup | undefined> {
    const links = new Links(system);
    workspace.expect(500 * links.list.length * system.size);
    const factors = adjointFactors(workspace, system, visibleDrift(system, links));
    const probes = new Probes(system, links, factors.ordering.position);
    const swing = trustedSwing(system);
    const rule = yield* findRule(factors, system, probes, swing);
    if (!rule) return undefined;
    const ports = probes.ports.length;
    const symmetric = swing !== undefined && probes.isReciprocal;
    const steps = sumEnergies(factors, rule.points, {
      sides: stacked(probes.reads, outputRows(system)),
      separate: ports,
      readers: probes.writes,
      upperOnly: symmetric,
      ...pooledInput(system),
    });
    const { matrix, rest, totals } = yield* staged("Coupling the channels", steps);
    if (symmetric) symmetrize(matrix.part(0, 0, ports, ports), "upper");
    probes.matrixToPorts(matrix);
    const identity = Float64Array.from(probes.ports, ([a, b]) => Number(a === b));
    const ends = { ...endsFrom(probes, totals, rest), system, rule };
    const work = 2 * rule.points.length * ports * (factors.entries + 2 * ports);
    return new ModalSetup(probes, new Coupling(matrix, symmetric, identity), ends, work);
  }

  serves(system: BilinearSystem): boolean {
    const { first, probes } = this;
    const isSame =
      first.system.time === system.time && equalDrifts(first.system.drift, system.drift);
    const channels = isSame ? probes.links.express(system.channels) : undefined;
    return (
      channels !== undefined &&
      listPorts(channels).every(([a, b]) => probes.portOf.has(pairKey(a, b)))
    );
  }

  *route(system: BilinearSystem): Generator<Progress, Route> {
    const { probes, coupling, first } = this;
    const { workspace } = coupling;
    const ends =
      [first, this.latest].find((known) => equalEnds(known.system, system)) ??
      (yield* staged(
        "Following the input and the output",
        scopedSteps(workspace, this.follow(system)),
      ));
    this.latest = ends;
    const mean = meanSquare(
      probes.ports,
      system.operatingPoints?.map((point) => probes.readings(point)),
    );
    const channels =
      system === first.system ? probes.links.channels : probes.links.express(system.channels);
    const reduction = createReduction({
      coupling,
      channels: reduceChannels(channels ?? [], probes.portOf),
      source: ends.disturbance.map((value, port) => value + mean[port]),
      readout: ends.readout,
      floor: ends.floor,
      work: this.work,
    });
    const driftError = Math.max(errorOf(first.rule), errorOf(ends.rule));
    return new ModalRoute(reduction, { system, probes, points: first.rule.points, driftError });
  }

  dispose(): void {
    this.coupling.workspace.dispose();
  }

  private *follow(system: BilinearSystem): Generator<number, KnownEnds> {
    const { probes, coupling, first } = this;
    const factors = adjointFactors(coupling.workspace, system, visibleDrift(system, probes.links));
    const rule = yield* recheckedRule(factors, first.rule, system, probes);
    return { ...(yield* sweepEnds(factors, rule.points, system, probes)), system, rule };
  }
}
