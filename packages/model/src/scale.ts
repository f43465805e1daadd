// The noise scale: as stated, by the paper's rule, or found from a load.
import { hurwitzTest, InputError } from "@bilin/lyapunov";
import { linkedComponents } from "./components.js";
import { consensusDrift } from "./families/consensus.js";
import { firstOrder } from "./families/first-order.js";
import type { Plan } from "./plan.js";
import type { ModelSettings } from "./settings/table.js";
import type { ResolvedSettings } from "./types.js";

export interface Scale extends Pick<ResolvedSettings, "noise" | "noiseFrom"> {
  readonly note?: string;
}

const assumedLoad = 0.5;

/** min(1, λ2) / m, for m vulnerable edges. The consensus drift has the eigenvalues −1, −λ2, …, −λn. */
function paperScale({ named: { network }, vulnerableEdges }: Plan): number {
  const refuse = (cause: string, more = ""): InputError =>
    new InputError("bad-setting", `\`noise: paper\` ${cause}. Give \`noise\` a number${more}.`);
  if (!network || vulnerableEdges === 0) throw refuse("needs a network with vulnerable edges");
  if (network.edges.some(({ weight }) => weight < 0)) {
    throw refuse("is not defined for negative weights");
  }
  const { system } = firstOrder(network, consensusDrift(network), {});
  const test = linkedComponents(network) === 1 && hurwitzTest(system);
  if (!test || !test.hurwitz) {
    throw refuse("is 0 here, since no node reaches all others", ", or try `largestComponent`");
  }
  return Math.min(1, -test.abscissa) / vulnerableEdges;
}

/** The scale, unless it takes the load to find it. */
export function statedScale(plan: Plan, { noise, load }: ModelSettings): Scale | undefined {
  if (noise === "paper") return { noise: paperScale(plan), noiseFrom: "paper" };
  if (noise !== undefined) return { noise, noiseFrom: "noise" };
  const { noiseProfile } = plan.choices;
  const inFile = !plan.named.network || noiseProfile === "column" || noiseProfile === "loss";
  return inFile && load === undefined ? { noise: 1, noiseFrom: "file" } : undefined;
}

/** The load grows with the square of the scale. `unitLoad` is the load at scale 1. */
export function scaleForLoad(unitLoad: number, load: number | undefined): Scale {
  if (load === 0) return { noise: 0, noiseFrom: "load" };
  if (unitLoad === Infinity) {
    const note = "The drift itself is unstable, so no noise scale gives a finite load. Took 1.";
    return { noise: 1, noiseFrom: "assumed", note };
  }
  if (unitLoad > 0) {
    const noise = Math.sqrt((load ?? assumedLoad) / unitLoad);
    return { noise, noiseFrom: load === undefined ? "assumed" : "load" };
  }
  if (load === undefined) return { noise: 1, noiseFrom: "assumed" };
  throw new InputError(
    "zero-load",
    `\`load: ${load}\` cannot be reached: no noisy edge feeds back into itself, so the load is 0 at ` +
      "every noise scale. Set the scale with `noise` instead.",
  );
}
