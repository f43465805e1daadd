import { byId, element, fill, onChange } from "../dom.js";
import { otherSources } from "../history.js";
import type { Question } from "../question.js";
import type { Panel } from "../state.js";

function titleOf({ source }: Question): string {
  const others = source.files.length - 1;
  const name = source.name.replace(/^.*\//, "");
  return others > 0 ? `${name} and ${others} more` : name;
}

/** Undoes the opening of a file: a button for the network before this one, and a list of all. */
export function mountEarlier(resume: (question: Question) => void): Panel {
  const back = byId("back");
  const draw = onChange((history: readonly Question[], question: Question) => {
    const earlier = otherSources(history, question);
    back.hidden = byId("earlier").hidden = earlier.length === 0;
    if (earlier.length === 0) return;
    back.textContent = `Back to ${titleOf(earlier[0])}`;
    back.onclick = () => resume(earlier[0]);
    const items = earlier.map((each) =>
      element("li", {}, element("button", { onclick: () => resume(each) }, titleOf(each))),
    );
    fill(byId("earlier-list"), ...items);
  });
  return ({ history, question }) => draw(history, question);
}
