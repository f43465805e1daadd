import type { Channel, NamedSystem } from "@bilin/model";
import { explain, renderBlock, type Block, type Explanation, type Fact } from "@bilin/report";
import { channelTitle, digitsApart, formatNumber } from "@bilin/report/internal/words";
import { commandOf } from "../command.js";
import { attackOf, neededBudget, purchasesOf, toneOf } from "../decision.js";
import { byId, element, fill, onChange } from "../dom.js";
import type { Parts } from "../messages.js";
import type { Target } from "../picks.js";
import { markState, type Panel, type Store } from "../state.js";

type Selection = Parts["selection"];

/** More picks than this would push the findings out of view. */
const MOST_BUTTONS = 20;

/** What the edges that are protected by hand buy on their own. */
function handSentence({ model, decision: { result } }: Selection): string | undefined {
  const { bare } = model;
  if (!bare || (result.kind !== "selected" && result.kind !== "unstable")) return undefined;
  const { before } = result;
  const key = before.stable ? "value" : "load";
  const digits = digitsApart([bare[key], before[key]]);
  const [from, to] = [bare, before].map((evaluation) => formatNumber(evaluation[key], digits));
  if (!before.stable) return `Your own picks take the load from ${from} to ${to}.`;
  return bare.stable
    ? `Your own picks take H2² from ${from} to ${to}, before the budget is spent.`
    : `Your own picks make it stable, with H2² at ${to}, before the budget is spent.`;
}

function factList(facts: readonly Fact[] = []): HTMLElement | undefined {
  const items = facts.map(({ label, value }) =>
    element("div", {}, element("dt", {}, label), element("dd", {}, value)),
  );
  return items.length > 0 ? element("dl", {}, ...items) : undefined;
}

function list(lines: readonly string[] = []): HTMLElement {
  return element("ul", {}, ...lines.map((line) => element("li", {}, line)));
}

/** Some purchases, each as a button that shows it in the picture. */
function buttonList(
  id: string,
  model: NamedSystem,
  channels: readonly Channel[],
  show: (target: Target) => void,
): HTMLElement | undefined {
  if (channels.length === 0) return undefined;
  const items = channels.slice(0, MOST_BUTTONS).map((channel) => {
    const { index, node } = channel;
    const target: Target =
      node === undefined ? { kind: "edge", index } : { kind: "node", index: node };
    const button = element("button", { onclick: () => show(target) }, channelTitle(model, channel));
    return element("li", {}, button);
  });
  const others = channels.length - items.length;
  const more =
    others > 0 &&
    element("li", { className: "hint" }, `and ${formatNumber(others)} more, in the table`);
  return element("ol", { id, className: "picks" }, ...items, more);
}

function budgetButton(selection: Selection, store: Store): HTMLElement | undefined {
  const budget = neededBudget(selection);
  if (budget === undefined) return undefined;
  const onclick = (): void => {
    byId("budget-slider").focus();
    store.change(({ span = 0 }) => ({ budget, span: Math.max(span, budget) }));
  };
  return element("button", { onclick }, `Set the budget to ${formatNumber(budget)}`);
}

/** The report's own markup, in which every text is escaped. */
function blockElement(block: Block): HTMLElement {
  const holder = element("div");
  holder.innerHTML = renderBlock(block);
  return holder;
}

function drawDetails(words: Explanation | undefined): void {
  const sections = (words?.sections ?? []).flatMap(({ title, blocks }) => [
    element("h3", {}, title),
    ...blocks.map(blockElement),
  ]);
  fill(byId("details-body"), ...sections, factList(words?.facts));
  byId("details").hidden = sections.length === 0;
  if (!words) return fill(byId("assumptions-body"));
  fill(
    byId("assumptions-body"),
    list(words.assumptions),
    element("h3", {}, "What is left out"),
    list(words.omissions),
    element("h3", {}, "Terms"),
    list(words.glossary),
  );
}

/** The answer, its reasons and its assumptions, in the words of the report. */
export function mountAnswer(store: Store, show: (target: Target) => void): Panel {
  const draw = onChange((selection?: Selection, defence?: Parts["defence"]) => {
    const words =
      selection &&
      explain(selection.firstScenario ?? selection.model, {
        ...selection.decision,
        ...(defence && { defence }),
      });
    drawDetails(words);
    if (!selection || !words) return fill(byId("answer-body"));
    const hand = handSentence(selection);
    fill(
      byId("answer-body"),
      element("p", { className: "headline" }, words.headline),
      buttonList("picks", selection.model, purchasesOf(selection), show),
      selection.decision.kind === "attack" &&
        buttonList("attack", selection.model, attackOf(selection), show),
      hand && element("p", {}, hand),
      Object.assign(list(words.findings), { className: `verdict ${toneOf(selection)}` }),
      budgetButton(selection, store),
      words.caveat !== "" && element("p", { className: "hint" }, words.caveat),
    );
  });
  // Each flag is a box of its own, so that no line breaks at its hyphens.
  const showCommand = onChange((command: string) => {
    const flags = command.split(/ (?=--)/).flatMap((flag) => [" ", element("span", {}, flag)]);
    fill(byId("command"), ...flags.slice(1));
  });
  const test = byId("test-assumptions");
  test.onclick = () => store.set({ robustness: true });
  return (view) => {
    const { selection, defence } = view.latest;
    draw(selection, defence?.selection.decision === selection?.decision ? defence : undefined);
    for (const id of ["answer", "details", "assumptions"]) markState(byId(id), view, "selection");
    test.hidden = !isUntested(view.current) || view.question.options.robustness === true;
    showCommand(commandOf(view.question));
  };
}

/** Whether there are picks, and the engine has passed over testing them. */
export function isUntested({ selection, defence }: Partial<Parts>): boolean {
  const hasPicks = selection?.decision.kind === "protect" && purchasesOf(selection).length > 0;
  return hasPicks && defence !== undefined && !defence.robustness;
}
