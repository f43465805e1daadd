import { byId, element, fill, onChange } from "../dom.js";
import { inFormWords } from "../fields.js";
import type { Panel, Store } from "../state.js";

/** What was merged, dropped or guessed. It stands above the picture, since it can change the answer. */
export function mountNotes(store: Store): Panel {
  const useSwing = byId("use-swing");
  useSwing.onclick = () => store.set({ drift: "swing" });
  const draw = onChange((notes: readonly string[] = []) => {
    fill(byId("notes-list"), ...notes.map((note) => element("li", {}, inFormWords(note).text)));
    byId("notes").hidden = notes.length === 0;
  });
  return ({ question, latest: { shape, model, selection } }) => {
    draw(selection?.notes ?? model?.notes ?? shape?.notes);
    useSwing.hidden = !shape?.network?.grid || question.options.drift === "swing";
  };
}
