// ρ under outages as a released `Objective`. What belongs to white noise alone throws.
import { InputError, type Objective } from "@bilin/lyapunov";
import type { SetFunction } from "@bilin/lyapunov/internal";

function refuse(member: string): never {
  throw new InputError(
    "no-white-noise",
    `This objective is of links that fail and are repaired, so it has no ${member}, which belongs to ` +
      "white noise. Use its values, gains and harms, or leave out `mttr` and the failure rates.",
  );
}

export function outageObjective(
  outages: SetFunction,
  members: Pick<Objective, "method" | "variances">,
): Objective {
  // Nothing is held but plain numbers, so there is nothing to give back.
  const dispose = (): void => {};
  const objective = Object.assign(Object.create(outages) as Objective, members, {
    convexLoad: false,
    symmetries: () => [],
    channelPowers: () => refuse("channelPowers"),
    rescale: () => refuse("rescale"),
    dispose,
    [Symbol.dispose]: dispose,
  });
  return Object.defineProperty(objective, "system", { get: () => refuse("system") });
}
