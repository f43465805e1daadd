import { ConvergenceError, finish, InputError, Workspace } from "@bilin/linalg";
import type { Route, WindowRoute } from "../objective/route.js";
import { counted, type Estimate, type Setup } from "../objective/setup.js";
import { workOfAll, workOnPorts, type Workload } from "../objective/set-function.js";
import { countPorts, portsRow } from "../ports/row.js";
import type { Progress } from "../run-options.js";
import type { BilinearSystem } from "../system.js";

/** Fewer multiply-adds than this are never worth a second route. */
const ALWAYS_SOLVED = 2e10;
/** One request for exact effects may take this many, which is some minutes. */
const MOST_WORK = 3e12;
/** The dense route makes about this many times fewer multiply-adds a second, as the two count them. */
const DENSE_SLOWNESS = 4;

/**
 * The dense route for the same system. On the sparse route each exact gain costs a solve, which suits a
 * search that needs few. One that needs all, or that meets thousands of ties, is handed over once the
 * solves would have cost as much as the dense route does.
 */
export class DenseFallback {
  private route?: Route;
  private estimate?: Estimate;
  private spent = 0;

  /** `setups` are the dense set-ups so far. One that is built here is added, for their owner to dispose of. */
  constructor(
    private readonly system: BilinearSystem,
    private readonly threads: number | undefined,
    private readonly setups: Setup[],
  ) {}

  get work(): number {
    return this.route?.work() ?? 0;
  }

  /** The dense route, once it has taken over. */
  get taken(): Route | undefined {
    return this.route;
  }

  /** Lets the dense route take over if these solves make it cheaper. Throws `InputError` if neither can serve. */
  expect(solves: number, workOfEach: number): void {
    const work = solves * workOfEach;
    if (this.route || this.spent + work < ALWAYS_SOLVED) {
      this.spent += work;
      return;
    }
    this.estimate ??= portsRow.estimate(this.system);
    if (
      this.estimate.bytes <= Workspace.capacity &&
      this.spent + work > DENSE_SLOWNESS * this.estimate.work
    ) {
      const setup = this.setups.find((known) => known.serves(this.system)) ?? this.prepare();
      if (!this.setups.includes(setup)) this.setups.push(setup);
      this.route = finish(setup.route(this.system));
    } else if (solves > 1 && work > MOST_WORK) {
      throw new InputError(
        "too-large",
        `The exact effects of ${counted(solves)} channels need as many solves of a system with ` +
          `${counted(this.system.size)} states. Ask for a few of them, or for their ceilings.`,
      );
    }
    this.spent += work;
  }

  /** A new dense route, if it fits and does the workload in less than `ownWork`. The caller disposes of it. */
  *ifCheaper(workload: Workload, ownWork: number): Generator<Progress, WindowRoute | undefined> {
    const { system } = this;
    this.estimate ??= portsRow.estimate(system);
    if (this.estimate.bytes > Workspace.capacity) return undefined;
    const dense = workOnPorts(countPorts(system.channels).ports, system.channels.length);
    const work = this.estimate.work + workOfAll(workload, (operation) => dense[operation]);
    if (work >= ownWork) return undefined;
    const setup = yield* portsRow.prepare(system, this.threads);
    if (!setup) return undefined;
    let route: Route | undefined;
    try {
      route = yield* setup.route(system);
      return { route, resource: setup };
    } finally {
      if (!route) setup.dispose();
    }
  }

  /** A new dense route, which the caller disposes of. Throws `InputError` if it would not fit. */
  build(): WindowRoute {
    this.estimate ??= portsRow.estimate(this.system);
    if (this.estimate.bytes > Workspace.capacity) {
      const fault = `A window over every channel does not fit in memory: ${this.estimate.reason}.`;
      throw new InputError("too-large", `${fault} Give it fewer channels.`);
    }
    const setup = this.prepare();
    try {
      return { route: finish(setup.route(this.system)), resource: setup };
    } catch (error) {
      setup.dispose();
      throw error;
    }
  }

  private prepare(): Setup {
    const setup = finish(portsRow.prepare(this.system, this.threads));
    if (setup) return setup;
    throw new ConvergenceError("Rounding hides whether this drift is stable.");
  }
}
