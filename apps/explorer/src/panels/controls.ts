import { createRegistry } from "@bilin/optimizers";
import { budgetNoun } from "@bilin/report";
import { criticalNoise, formatAtLeast } from "@bilin/report/internal/words";
import { budgetRange, FIRST_CHANNELS } from "../budgets.js";
import { byId, element, fill, onChange } from "../dom.js";
import type { SolvedModel } from "../messages.js";
import { toggled } from "../picks.js";
import { methodsFor, type Question } from "../question.js";
import { isPending, type Panel, type Store } from "../state.js";

/** A typed budget is applied once no key has been pressed for this many milliseconds. */
const TYPING_PAUSE = 600;

/** Sets a box's text, except while the user is typing in it. */
function showUnlessTyping(box: HTMLInputElement, text: string): void {
  if (document.activeElement !== box) box.value = text;
}

function mountBudget(store: Store): Panel {
  const box = byId<HTMLInputElement>("budget");
  const slider = byId<HTMLInputElement>("budget-slider");
  let pause: ReturnType<typeof setTimeout> | undefined;
  let inForce: number | undefined;
  function applyTyped(): void {
    clearTimeout(pause);
    if (!box.validity.valid) return;
    const budget = box.valueAsNumber;
    // Leaving the box reports a change that the pause has applied already.
    if (budget === inForce) return store.setEditing(false);
    store.change(({ span }) => ({ budget, span: budget > Number(slider.max) ? budget : span }));
  }
  slider.oninput = () => store.change(() => ({ budget: slider.valueAsNumber }));
  box.oninput = () => {
    clearTimeout(pause);
    pause = setTimeout(applyTyped, TYPING_PAUSE);
  };
  box.onchange = () => {
    box.reportValidity();
    applyTyped();
  };
  return ({ question: { budget, span }, latest: { model } }) => {
    inForce = budget;
    const { most, isWhole } = budgetRange(model?.costs ?? [Math.max(budget, FIRST_CHANNELS)], span);
    slider.max = String(most);
    slider.step = String(isWhole ? 1 : 10 ** Math.floor(Math.log10(most / 50)));
    slider.value = String(budget);
    box.step = model?.hasCosts ? "any" : "1";
    showUnlessTyping(box, String(budget));
    byId("budget-unit").textContent = model ? `in ${budgetNoun(model)}` : "";
  };
}

function scaleHint(model: SolvedModel | undefined): string {
  if (!model) return "How strongly each exposed edge fluctuates.";
  const { noise, noiseFrom } = model.settings;
  const origin = noiseFrom === "assumed" ? "Assumed, not measured. " : "";
  if (noise === 0 || model.bareLoad === Infinity) return origin;
  if (model.bareLoad === 0) return `${origin}No scale makes this system unstable.`;
  const critical = formatAtLeast(criticalNoise(model, model.bareLoad));
  return `${origin}With nothing protected, it turns unstable at a scale of ${critical}.`;
}

/** The load and the noise scale are two ways to set one thing, so each shows what the other gives. */
function mountNoise(store: Store): Panel {
  const [scaleBox, loadBox, slider] = ["noise", "load", "load-slider"].map(byId<HTMLInputElement>);
  const typed = (box: HTMLInputElement): number | undefined =>
    box.value === "" ? undefined : box.valueAsNumber;
  scaleBox.onchange = () => {
    if (scaleBox.reportValidity()) store.set({ noise: typed(scaleBox), load: undefined });
  };
  loadBox.onchange = () => {
    if (loadBox.reportValidity()) store.set({ noise: undefined, load: typed(loadBox) });
  };
  slider.oninput = () => store.set({ noise: undefined, load: slider.valueAsNumber });
  const rounded = (value: number | undefined): string =>
    Number.isFinite(value) ? String(Number(value!.toPrecision(4))) : "";
  return ({ question: { options }, activity, current, latest }) => {
    // What follows from an earlier question stays only while its successor is on the way.
    const { model } = isPending(activity) ? latest : current;
    const isAlwaysStable = latest.model?.bareLoad === 0 && latest.model.settings.noise > 0;
    byId("load-field").hidden = isAlwaysStable;
    slider.disabled = !latest.model;
    loadBox.placeholder = rounded(model?.bareLoad);
    scaleBox.placeholder = rounded(model?.settings.noise);
    slider.value = String(options.load ?? loadBox.placeholder);
    showUnlessTyping(loadBox, String(options.load ?? loadBox.placeholder));
    showUnlessTyping(scaleBox, String(options.noise ?? scaleBox.placeholder));
    byId("noise-hint").textContent = scaleHint(model);
  };
}

function mountMethods(store: Store): Panel {
  const registry = createRegistry();
  const menu = byId<HTMLSelectElement>("method");
  const listMethods = onChange((aim: Question["aim"], buysEdges: boolean) => {
    const choices = methodsFor({ aim }).map(({ name, needsNetwork = false }) =>
      element("option", { disabled: needsNetwork && !buysEdges }, name),
    );
    fill(menu, ...choices);
  });
  menu.onchange = () => store.change(() => ({ method: menu.value }));

  const boxes = registry.optimizers.map(({ name, summary }) => {
    const box = element("input", { type: "checkbox" });
    box.onchange = () => store.change(({ rivals }) => ({ rivals: toggled(rivals, name) }));
    byId("rivals").append(element("label", { className: "check", title: summary }, box, name));
    return box;
  });

  return ({ question: { aim, method, rivals, options }, current: { shape } }) => {
    const buysEdges = (options.by ?? "edge") === "edge" && (!shape || shape.network !== undefined);
    listMethods(aim, buysEdges);
    menu.value = method;
    byId("method-hint").textContent =
      methodsFor({ aim }).find(({ name }) => name === method)?.summary ?? "";
    registry.optimizers.forEach(({ name, needsNetwork = false }, i) => {
      boxes[i].checked = name === method || rivals.includes(name);
      boxes[i].disabled = name === method || (needsNetwork && !buysEdges && !boxes[i].checked);
    });
  };
}

/** From the first key until the text is applied, the answer on the page is out of date. */
function watchTyping(store: Store): void {
  const holder = byId("left");
  const boxOf = ({ target }: Event): HTMLInputElement | undefined =>
    target instanceof HTMLInputElement && ["text", "number"].includes(target.type)
      ? target
      : undefined;
  holder.addEventListener("input", (event) => {
    if (boxOf(event)) store.setEditing(true);
  });
  // A box that ends with the text that it began with reports no change.
  holder.addEventListener("focusout", () => store.setEditing(false));
  holder.addEventListener("keyup", (event) => {
    if (event.key === "Enter" && boxOf(event)?.validity.valid) store.setEditing(false);
  });
}

export function mountControls(store: Store): Panel[] {
  watchTyping(store);
  return [mountBudget(store), mountNoise(store), mountMethods(store)];
}
