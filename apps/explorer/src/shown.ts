// What the picture, the lists and the inspector say of each node and edge.
import { formatNumber, formatPercent, plural } from "@bilin/report/format";
import { attackOf, purchasesOf } from "./decision.js";
import type { Parts, Scores, Shape } from "./messages.js";
import { disturbedNodes, edgeLabel, edgesByHand, nodeLabel, type Target } from "./picks.js";
import type { EdgeRole, Marks } from "./picture/scene.js";
import type { Options } from "./question.js";

export interface Shown extends Marks, Partial<Pick<Parts, "model" | "scores" | "defence">> {
  readonly shape: Shape;
  readonly byHand: ReadonlySet<number>;
  /** How many edges each node has. */
  readonly degrees: readonly number[];
}

export const measures: Record<Scores["measure"], { name: string; meaning: string }> = {
  gain: {
    name: "gain",
    meaning: "The number is the gain: how far H2² falls if it alone is protected.",
  },
  "gain-ceiling": {
    name: "gain bound",
    meaning:
      "The number is an upper bound on the gain: the most that H2² falls if it alone is protected.",
  },
  "load-gradient": {
    name: "part in the load",
    meaning: "The number is its part in the load, since the system is unstable.",
  },
};

export const roleWords: Record<EdgeRole, string> = {
  safe: "not vulnerable",
  exposed: "exposed",
  chosen: "chosen",
  attacked: "attacked",
  "by-hand": "protected by hand",
};

function degreesOf({ network, summary }: Shape): number[] {
  const degrees = new Array<number>(summary.nodes).fill(0);
  for (const { source, target } of network?.edges ?? []) {
    degrees[source]++;
    if (target !== source) degrees[target]++;
  }
  return degrees;
}

export function shownOf(shape: Shape, options: Options, parts: Partial<Parts>): Shown {
  const { model, selection, scores, defence } = parts;
  const isPartlySafe = model !== undefined && options.vulnerable !== undefined;
  const roles = new Array<EdgeRole>(shape.summary.edges).fill(isPartlySafe ? "safe" : "exposed");
  const assign = (role: EdgeRole, edges: Iterable<number>): void => {
    for (const edge of edges) roles[edge] = role;
  };
  if (isPartlySafe)
    assign(
      "exposed",
      (model.noises ?? model.channels).flatMap(({ edges }) => edges),
    );
  const purchases = selection ? purchasesOf(selection) : [];
  for (const { edges } of purchases) assign("chosen", edges);
  for (const { edges } of selection ? attackOf(selection) : []) assign("attacked", edges);
  const bought = new Set(purchases.flatMap(({ node }) => node ?? []));
  const byHand = edgesByHand(shape, options, model);
  assign("by-hand", byHand);
  const largest = scores?.values.reduce((most, value) => (value > most ? value : most), 0) ?? 0;
  const emphasis = roles.map((_, edge) => Math.sqrt((scores?.values[edge] ?? 0) / largest) || 0);
  const disturbed = disturbedNodes(shape, options, model);
  return {
    shape,
    model,
    scores,
    defence,
    roles,
    emphasis,
    byHand,
    bought,
    disturbed,
    degrees: degreesOf(shape),
  };
}

export function scoreText({ scores }: Shown, edge: number): string {
  return scores && !Number.isNaN(scores.values[edge]) ? formatNumber(scores.values[edge], 3) : "";
}

export function isPicked({ disturbed, byHand }: Shown, { kind, index }: Target): boolean {
  return (kind === "node" ? disturbed : byHand).has(index);
}

/** What the button beside a node or an edge does. */
export function actionOf(shown: Shown, target: Target): string {
  if (isPicked(shown, target)) return "Undo";
  if (target.kind === "node") return "Disturb";
  return shown.roles[target.index] === "chosen" ? "Keep" : "Protect";
}

export function titleOf({ shape }: Shown, { kind, index }: Target): string {
  return kind === "node" ? nodeLabel(shape, index) : edgeLabel(shape, index);
}

type Value = string | number | boolean | undefined;
type Values = Readonly<Record<string, Value>>;

function withUnit(value: number | undefined, unit: string): string | undefined {
  return value === undefined ? undefined : `${formatNumber(value)} ${unit}`;
}

function nodeValues({ shape, degrees, bought, disturbed, defence }: Shown, node: number): Values {
  const { bus, decay, attributes } = shape.network?.nodes[node] ?? {};
  const generation = bus?.generators?.reduce((sum, { output }) => sum + output, 0);
  const benefit = defence?.beneficiaries?.find((each) => each.node === node);
  return {
    state: bought.has(node) ? "chosen" : undefined,
    links: shape.network && plural(degrees[node], "edge"),
    disturbed: disturbed.size === 0 || disturbed.has(node) ? "yes" : "no",
    voltage: withUnit(bus?.kv, "kV"),
    load: withUnit(bus?.load, "MW"),
    generation: withUnit(generation, "MW"),
    "share of the benefit": benefit && formatPercent(benefit.share),
    position: shape.positions?.[node].guessed ? "guessed: the file gives none" : undefined,
    decay,
    ...attributes,
  };
}

/** Its size, as in the table of picks, and the end that it runs to. */
function flowOf({ shape, model }: Shown, edge: number): Value {
  const flow = model?.flows?.[edge];
  if (flow === undefined || !shape.network) return undefined;
  const { source, target } = shape.network.edges[edge];
  const size = formatNumber(Number(Math.abs(flow).toFixed(shape.network.grid ? 1 : 12)));
  const unit = shape.network.grid ? " MW" : "";
  return size === "0"
    ? size + unit
    : `${size}${unit} to ${nodeLabel(shape, flow > 0 ? target : source)}`;
}

function edgeValues(shown: Shown, edge: number): Values {
  const { shape, roles, scores } = shown;
  const { weight, cost, noise, attributes } = shape.network?.edges[edge] ?? {};
  const own = {
    state: roleWords[roles[edge]],
    weight,
    flow: flowOf(shown, edge),
    [measures[scores?.measure ?? "gain"].name]: scoreText(shown, edge) || undefined,
    cost,
    noise,
  };
  const isNew = ([name]: [string, Value]): boolean =>
    (own as Values)[name.toLowerCase()] === undefined;
  return { ...own, ...Object.fromEntries(Object.entries(attributes ?? {}).filter(isNew)) };
}

/** What is known of a node or an edge: its part in the answer, and then the file's columns. */
export function factsOf(shown: Shown, { kind, index }: Target): [name: string, value: string][] {
  const values = kind === "node" ? nodeValues(shown, index) : edgeValues(shown, index);
  return Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [
      name,
      typeof value === "number" ? formatNumber(value) : String(value),
    ]);
}
