// A model whose links fail and are repaired.
import {
  createObjective,
  withCosts,
  type Evaluation,
  type Objective,
  type SolveOptions,
} from "@bilin/lyapunov";
import { ofPurchases, outageFunction, variancesUnder } from "@bilin/lyapunov/internal";
import { rowsOf } from "../columns.js";
import { endpointsOf, type Plan } from "../plan.js";
import type { Noise } from "../purchases.js";
import type { ModelSettings } from "../settings/table.js";
import { settingsKey } from "../settings/uses.js";
import { checkStiffness } from "../stiffness.js";
import type { Model, NamedSystem } from "../types.js";
import type { Input } from "../network.js";
import { exposuresWith } from "./during.js";
import { outageObjective } from "./objective.js";
import { offerOf } from "./purchases.js";
import { risksOf, type Risk } from "./rates.js";
import { downShare, LossList, scoreRisks, type Scores } from "./score.js";
import type { Failure, Outages } from "./types.js";
import { warningsOf } from "./warnings.js";

/** All that takes solving. What is protected, how well and at what price does not enter it. */
interface Solved {
  readonly input: Input;
  readonly key: string;
  readonly method: Objective["method"];
  readonly healthy: Evaluation;
  readonly scores: Scores;
}

const solvedFor = new WeakMap<Objective, Solved>();

type Options = SolveOptions & { readonly reuse?: Objective };

async function solve(
  plan: Plan,
  named: NamedSystem,
  risks: readonly Risk[],
  options: Options,
): Promise<Omit<Solved, "input" | "key">> {
  const objective = await createObjective(named.system, options);
  const { method } = objective;
  let healthy: Evaluation;
  try {
    healthy = objective.evaluate();
  } finally {
    objective.dispose();
  }
  checkStiffness(plan, healthy.value);
  if (healthy.stable) return { method, healthy, scores: await scoreRisks(named, risks, options) };
  const damages = risks.map(() => ({ damage: Infinity }));
  const scores = {
    damages,
    contributions: [],
    pairsApart: 0,
    pairsLeftOut: { count: 0, excess: 0 },
  };
  return { method, healthy, scores };
}

/**
 * Under consensus, a node without any link wanders off, and its variance grows by that of its disturbance each
 * second. This sums that over the nodes with three links or more, whose isolation no pair describes.
 */
function isolationsOf(
  { network, system, settings }: NamedSystem,
  failures: readonly Failure[],
): number {
  if (settings.drift !== "consensus" || settings.measure === "flow") return 0;
  const { nodes, edges } = network!;
  const working = new Int32Array(nodes.length);
  for (const edge of edges) {
    const links = rowsOf(edge).filter(({ weight }) => weight !== 0).length;
    for (const end of [edge.source, edge.target]) working[end] += links;
  }
  const failing = nodes.map(() => new Set<Failure>());
  for (const failure of failures.filter(({ isProtected }) => !isProtected)) {
    for (const { edge } of failure.circuits) {
      for (const end of [edges[edge].source, edges[edge].target]) {
        working[end]--;
        failing[end].add(failure);
      }
    }
  }
  const observed = settings.observed && new Set(settings.observed);
  return system.input.entries.reduce((sum, [node, , size]) => {
    if (working[node] > 0 || failing[node].size < 3 || observed?.has(node) === false) return sum;
    const share = [...failing[node]].reduce((all, failure) => all * downShare(failure), 1);
    const repairRate = [...failing[node]].reduce((all, { repairTime }) => all + 1 / repairTime, 0);
    return sum + (share * size ** 2) / repairRate;
  }, 0);
}

/** The variance of each state, from the same single failures and pairs as ρ. */
function variancesOf(named: NamedSystem, outages: Outages, bought: Iterable<number>): Float64Array {
  const { failures, pairs } = outages;
  const exposures = exposuresWith(outages, bought);
  const shares = failures.map((failure, k) => exposures[k] * downShare(failure));
  const list = new LossList(named, failures);
  const weights: number[] = [];
  const add = (loss: number, share: number): void =>
    void (weights[loss] = (weights[loss] ?? 0) + share);
  shares.forEach((share, k) => {
    if (share > 0 && failures[k].damage !== undefined) add(list.single(k), share);
  });
  for (const { first, second } of pairs) {
    const share = shares[first] * shares[second];
    if (share === 0) continue;
    list.pair([first, second]).forEach((loss, place) => add(loss, place === 0 ? share : -share));
  }
  return variancesUnder(named.system, list.links.list, list.losses, weights);
}

function failuresOf(
  noises: readonly Noise[],
  risks: readonly Risk[],
  { damages }: Scores,
  buyers: readonly (readonly number[])[],
): Failure[] {
  return risks.map(({ noise, ...risk }, k) => {
    const { efficacy, isProtected } = noises[noise];
    return { ...risk, efficacy, isProtected, purchases: buyers[noise], ...damages[k] };
  });
}

export async function buildOutageModel(
  input: Input,
  plan: Plan,
  settings: ModelSettings,
  options: Options,
): Promise<Model> {
  const notes = [...plan.named.notes];
  const resolved = { ...plan.choices, noise: 0, noiseFrom: "outages" } as const;
  const named: NamedSystem = {
    ...plan.named,
    notes,
    system: plan.healthySystem,
    settings: resolved,
  };
  const { noises } = plan;
  const risks = risksOf(named.network!, noises, settings, notes);
  const unprotected = {
    protect: undefined,
    efficacy: undefined,
    cost: undefined,
    candidates: undefined,
  };
  const key = settingsKey({ ...settings, ...unprotected }, "question") + options.method;
  const earlier = options.reuse && solvedFor.get(options.reuse);
  const isKnown = earlier?.input === input && earlier.key === key;
  const solved = isKnown ? earlier : { input, key, ...(await solve(plan, named, risks, options)) };
  const { healthy, scores } = solved;

  const offer = offerOf({ noises, risks, contributions: scores.contributions }, named.channels);
  const { channels, harmless, covers } = offer;
  const failures = failuresOf(noises, risks, scores, offer.buyers);
  const found: Omit<Outages, "warnings"> = {
    failures,
    pairs: scores.contributions
      .filter(({ first, second, excess }) => first !== second && excess > 0)
      .map(({ first, second, excess }) => ({ first, second, excess })),
    pairsApart: scores.pairsApart,
    pairsLeftOut: scores.pairsLeftOut,
    isolations: isolationsOf(named, failures),
    harmless,
  };
  const total = scores.contributions.reduce((sum, { excess }) => sum + excess, 0);
  const outages = { ...found, warnings: warningsOf(found, total) };
  notes.push(...outages.warnings);
  const byUnit = outageFunction({
    size: offer.units,
    terms: offer.terms,
    floor: healthy.value + offer.constant,
    noiseFree: healthy.value,
    floorError: healthy.relativeError * healthy.value,
    excessError: offer.error,
    residual: healthy.residual,
  });
  const byPurchase = covers ? ofPurchases(byUnit, covers) : byUnit;
  const variances: Objective["variances"] = (bought = []) => {
    const purchases = [...bought];
    return byPurchase.value(purchases) < Infinity
      ? variancesOf(named, outages, purchases)
      : undefined;
  };
  const facts = {
    costs: channels.map(({ cost }) => cost),
    ...endpointsOf(named.network, channels),
  };
  const objective = withCosts(
    outageObjective(byPurchase, { method: solved.method, variances }),
    facts,
  );
  solvedFor.set(objective, solved);
  return {
    ...named,
    ...facts,
    channels,
    covers: undefined,
    outages,
    objective,
    noiseFree: healthy.value,
    noiseVariances: () => [],
    load: () => byPurchase.load(),
    criticalNoise: () => undefined,
  };
}
