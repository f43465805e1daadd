import { InputError } from "@bilin/lyapunov";
import type { Network } from "./network.js";
import type { Plan } from "./plan.js";

function decays({ nodes }: Network, { decay }: Plan["choices"]): number[] {
  return typeof decay === "number" ? [decay] : nodes.map((node) => node.decay ?? 1);
}

/** Whether the drift is stable by its form, whatever the size of the weights. */
function mustBeStable(network: Network, choices: Plan["choices"]): boolean {
  if (choices.period !== undefined) return false;
  if (choices.drift === "leaky") return decays(network, choices).every((decay) => decay > 0);
  const isPlain = network.edges.every(({ directed, weight }) => !directed && weight >= 0);
  return choices.drift === "consensus" && isPlain;
}

/** Throws `InputError` where rounding makes a drift that must be stable look unstable. */
export function checkStiffness({ named: { network }, choices }: Plan, floor: number): void {
  if (floor < Infinity || !network || !mustBeStable(network, choices)) return;
  throw new InputError(
    "too-stiff",
    `${network.name}: the ${choices.drift} drift is stable, but its fastest and slowest rates lie ` +
      "too far apart to compute with. Write the weights in a unit that brings them nearer to 1, or " +
      "pass `unweighted`; or use `drift: leaky` with a larger `decay`.",
  );
}
