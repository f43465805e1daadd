import { byId, element, fill } from "../dom.js";
import type { Target } from "../picks.js";
import { factsOf, isPicked, titleOf, type Shown } from "../shown.js";

const actions = {
  node: { pick: "Disturb it", undo: "Stop disturbing it" },
  edge: { pick: "Protect it by hand", undo: "Stop protecting it by hand" },
};

/** All that is known of one node or edge. Only its button changes the question. */
export function drawInspector(shown: Shown | undefined, target: Target | undefined): void {
  byId("inspector").hidden = !shown || !target;
  byId("picture-hint").hidden = target !== undefined;
  if (!shown || !target) return;
  byId("inspected").textContent = titleOf(shown, target);
  const facts = factsOf(shown, target).map(([name, value]) =>
    element("div", {}, element("dt", {}, name), element("dd", {}, value)),
  );
  fill(byId("inspected-facts"), ...facts);
  byId("inspector-action").textContent =
    actions[target.kind][isPicked(shown, target) ? "undo" : "pick"];
}
