import { InputError } from "@bilin/lyapunov";
import type { Network } from "./network.js";
import type { Plan } from "./plan.js";

const remedy = "Write the weights in a unit that brings them nearer to 1, or pass `unweighted`";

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

/**
 * Rounding moves each eigenvalue of the drift by about ε times its largest weight, and the slowest
 * is no faster than the decay (1 for consensus). Returns a note where that costs printed digits.
 * Throws `InputError` where it makes a drift that must be stable look unstable.
 */
export function checkStiffness({ named: { network }, choices }: Plan, floor: number): string[] {
  if (!network || !mustBeStable(network, choices)) return [];
  if (floor === Infinity) {
    throw new InputError(
      "too-stiff",
      `${network.name}: the ${choices.drift} drift is stable, but its fastest and slowest rates lie ` +
        `too far apart to compute with. ${remedy}; or use \`drift: leaky\` with a larger \`decay\`.`,
    );
  }
  const largest = (values: number[]): number => values.reduce((a, b) => Math.max(a, b), 0);
  const heaviest = largest(network.edges.map(({ weight }) => Math.abs(weight)));
  const slowest = choices.drift === "consensus" ? 1 : largest(decays(network, choices));
  if (Number.EPSILON * heaviest < 1e-6 * slowest) return [];
  return [`Weights as large as ${heaviest.toPrecision(2)} may cost the results digits. ${remedy}.`];
}
