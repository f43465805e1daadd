import { plural } from "@bilin/report/format";
import { colours } from "../colours.js";
import { byId, onChange } from "../dom.js";
import type { Parts, Shape } from "../messages.js";
import { withToggled, type Target } from "../picks.js";
import { NetworkView } from "../picture/view.js";
import type { Options } from "../question.js";
import {
  actionOf,
  factsOf,
  measures,
  roleWords,
  scoreText,
  shownOf,
  titleOf,
  type Shown,
} from "../shown.js";
import { isPending, type Panel, type Store, type View } from "../state.js";
import { drawInspector } from "./inspector.js";
import { PickList, type Rows } from "./list.js";

/** A tooltip has this many facts. A click shows them all. */
const FACTS_IN_TIP = 6;

const tiers = { "by-hand": 0, chosen: 1, attacked: 2, exposed: 3, safe: 4 };

function edgeRows(shown: Shown): Rows {
  const { roles, emphasis, scores, model } = shown;
  // Rounding keeps edges that tie in the file's order.
  const places = roles.map((role, edge) => 2e9 * tiers[role] - Math.round(1e9 * emphasis[edge]));
  const isBundled = (model?.settings.by ?? "edge") !== "edge";
  return {
    order: [...roles.keys()].sort((a, b) => places[a] - places[b]),
    picked: shown.byHand.size,
    caption:
      `What you protect here costs no budget. ${measures[scores?.measure ?? "gain"].meaning}` +
      (isBundled ? " It is that of the best purchase which covers the edge." : ""),
    name: (index) => titleOf(shown, { kind: "edge", index }),
    row: (index) => ({
      action: actionOf(shown, { kind: "edge", index }),
      badge: tiers[roles[index]] < tiers.exposed ? roleWords[roles[index]] : undefined,
      figure: scoreText(shown, index),
    }),
  };
}

function nodeRows(shown: Shown): Rows {
  const { shape, bought, disturbed, degrees } = shown;
  const tier = (node: number): number => Number(disturbed.has(node));
  const badgeOf = (node: number): string | undefined => {
    if (disturbed.has(node)) return "disturbed";
    return bought.has(node) ? "chosen" : undefined;
  };
  const otherwise = shape.network ? "every node is disturbed" : "the file's B holds";
  return {
    order: [...degrees.keys()].sort((a, b) => tier(b) - tier(a) || degrees[b] - degrees[a]),
    picked: disturbed.size,
    caption: `Disturbances enter at those that you pick. With none picked, ${otherwise}.`,
    name: (index) => titleOf(shown, { kind: "node", index }),
    row: (index) => ({
      action: actionOf(shown, { kind: "node", index }),
      badge: badgeOf(index),
      figure: shape.network && plural(degrees[index], "edge"),
    }),
  };
}

function tooltip(shown: Shown, target: Target): string {
  const facts = factsOf(shown, target).slice(0, FACTS_IN_TIP);
  return [titleOf(shown, target), ...facts.map((fact) => fact.join(": "))].join("\n");
}

function drawLegend({ shape, roles, bought, disturbed, scores }: Shown): void {
  const key = byId("disturbed-legend");
  key.textContent = disturbed.size === 0 ? "all disturbed" : "disturbed";
  key.previousElementSibling?.classList.toggle("all", disturbed.size === 0);
  const width = scores ? ` (width: ${measures[scores.measure].name})` : "";
  byId("exposed-legend").textContent = `exposed${width}`;
  byId("bought-legend").hidden = bought.size === 0;
  byId("attacked-legend").hidden = !roles.includes("attacked");
  byId("safe-legend").hidden = !roles.includes("safe");
  byId("inhibits-legend").hidden = !shape.network?.edges.some(({ weight }) => weight < 0);
  byId("guessed-legend").hidden = !shape.positions?.some(({ guessed }) => guessed);
}

function noPicture({ current, activity }: View): string {
  if (current.shape) {
    return "A system file has no network to draw. Its channels and states are in the lists.";
  }
  return activity.kind === "working" ? "Reading the network…" : "There is no network to show.";
}

/** The picture with its inspector, and the two lists. `show` inspects something and zooms in on it. */
export function mountNetwork(store: Store): { panel: Panel; show: (target: Target) => void } {
  let shown: Shown | undefined;
  let inspected: Target | undefined;
  const picture = new NetworkView((target) => tooltip(shown!, target), inspect);
  function inspect(target: Target | undefined): void {
    inspected = target;
    picture.select(target);
    drawInspector(shown, target);
  }
  function toggle(target: Target): void {
    const { shape, disturbed, byHand } = shown!;
    store.set(withToggled(shape, target.kind === "node" ? disturbed : byHand, target));
  }
  function show(target: Target): void {
    inspect(target);
    picture.zoomTo(target);
    byId("picture").scrollIntoView({ block: "nearest" });
  }
  const list = (kind: Target["kind"], title: string, setting: keyof Options): PickList =>
    new PickList(byId(`${kind}s`), title, {
      toggle: (index) => toggle({ kind, index }),
      clear: () => store.set({ [setting]: undefined }),
      inspect: (index) => show({ kind, index }),
      reveal: (index) => picture.reveal({ kind, index }),
      highlight: (index) => picture.highlight(index === undefined ? index : { kind, index }),
    });
  const edges = list("edge", "Protect by hand", "protect");
  const nodes = list("node", "Disturb", "disturb");
  byId("inspector-action").onclick = () => toggle(inspected!);
  byId("inspector-close").onclick = () => inspect(undefined);
  for (const [name, colour] of Object.entries(colours)) {
    byId("legend").style.setProperty(`--${name}`, colour);
  }
  byId("answer").style.setProperty("--attacked", colours.attacked);

  const reset = onChange((shape?: Shape) => {
    inspect(undefined);
    for (const each of [edges, nodes]) each.reset();
    byId("picture").classList.toggle("blank", !shape?.network);
    byId("picture").classList.toggle("system", shape !== undefined && !shape.network);
  });
  const draw = onChange(
    (
      shape: Shape | undefined,
      options: Options,
      model?: Parts["model"],
      selection?: Parts["selection"],
      scores?: Parts["scores"],
      defence?: Parts["defence"],
    ) => {
      shown = shape && shownOf(shape, options, { model, selection, scores, defence });
      const { network, positions } = shape ?? {};
      picture.show(network && positions && { network, positions }, shown);
      drawInspector(shown, inspected);
      if (!shown) return;
      edges.show(edgeRows(shown));
      nodes.show(nodeRows(shown));
      drawLegend(shown);
    },
  );

  function panel(view: View): void {
    const { question, activity, current, latest } = view;
    // Earlier marks stay, faded, only while their successors are on the way.
    const { model, selection, scores, defence } = isPending(activity) ? latest : current;
    const isStale = selection !== current.selection || scores !== current.scores;
    for (const id of ["picture", "edges"]) byId(id).dataset.state = isStale ? "stale" : "current";
    reset(current.shape);
    // Drawing a large network is slow, so a defence that changes nothing here is passed over.
    const telling = defence?.beneficiaries && defence;
    draw(current.shape, question.options, model, selection, scores, telling);
    byId("no-picture").textContent = noPicture(view);
  }
  return { panel, show };
}
