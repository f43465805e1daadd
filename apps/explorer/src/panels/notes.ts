import { byId, element, fill, onChange } from "../dom.js";
import type { Opening } from "../examples.js";
import { inFormWords } from "../fields.js";
import type { Question, Source } from "../question.js";
import type { Panel, Store } from "../state.js";

/** What was merged, dropped or guessed. It stands above the picture, since it can change the answer. */
export function mountNotes(store: Store, open: (opening: Opening) => void): Panel {
  const useSwing = byId("use-swing");
  useSwing.onclick = () => store.set({ drift: "swing" });
  function unreadNote(name: string, source: Source): HTMLElement {
    const files = source.files.filter((file) => file.name === name);
    const button = (text: string, onclick: () => void): (HTMLElement | string)[] => [
      " ",
      element("button", { onclick }, text),
    ];
    return element(
      "li",
      {},
      `${name} was opened with ${source.name}, but is not used.`,
      ...button("Open it instead", () => open({ source: { name, files } })),
      ...button("Join it to the edges", () => store.set({ edges: name })),
      ...button("Join it to the nodes", () => store.set({ nodes: name })),
    );
  }
  const draw = onChange(
    (
      { source, scenarios }: Question,
      unread: readonly string[] = [],
      notes: readonly string[] = [],
    ) => {
      const items = [
        // A table of scenarios, and the networks that it names, are read only with the answer.
        ...(scenarios ? [] : unread).map((name) => unreadNote(name, source)),
        ...notes.map((note) => element("li", {}, inFormWords(note).text)),
      ];
      fill(byId("notes-list"), ...items);
      byId("notes").hidden = items.length === 0;
    },
  );
  return ({ question, latest: { shape, model, selection } }) => {
    draw(question, shape?.unread, selection?.notes ?? model?.notes ?? shape?.notes);
    useSwing.hidden = !shape?.network?.grid || question.options.drift === "swing";
  };
}
