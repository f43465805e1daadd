import { describeSize } from "@bilin/report/internal/words";
import { byId } from "../dom.js";
import { inFormWords } from "../fields.js";
import { fallbackFrom } from "../history.js";
import type { Stage } from "../question.js";
import type { Activity, Panel, Store } from "../state.js";
import { fieldId } from "./settings.js";

const doing: Record<Stage, string> = {
  shape: "Reading",
  setUp: "Setting up",
  model: "Solving",
  selection: "Choosing edges",
  scores: "Scoring edges",
  defence: "Testing the assumptions",
  comparison: "Comparing methods",
  curve: "Tracing the curve",
};

const buttonWords = {
  working: "Cancel",
  finished: "Cancel",
  editing: "Cancel",
  cancelled: "Resume",
  failed: "Retry",
};

const restingWords = {
  finished: "Up to date",
  cancelled: "Cancelled",
  editing: "Press Enter to apply",
  failed: "Stopped",
};

function describe(activity: Activity): string {
  if (activity.kind !== "working") return restingWords[activity.kind];
  return `${activity.stage ? doing[activity.stage] : "Working"}…`;
}

/** What is open, what the worker is doing, and what went wrong. */
export function mountStatus(store: Store): Panel {
  const bar = byId<HTMLProgressElement>("progress");
  const button = byId<HTMLButtonElement>("cancel");
  const setText = (id: string, text: string): void => {
    // A screen reader speaks again whenever a live region is written to.
    if (byId(id).textContent !== text) byId(id).textContent = text;
  };
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") store.cancel();
  });

  return ({ question, activity, current, history }) => {
    const { shape } = current;
    setText("name", question.source.name);
    setText("size", shape ? describeSize(shape) : "");
    setText("status", describe(activity));
    document.title = `${question.source.name} · bilin explorer`;
    document.body.dataset.activity = activity.kind;

    const isWorking = activity.kind === "working";
    const progress = isWorking ? activity.progress : undefined;
    bar.hidden = !isWorking;
    if (progress?.total) bar.value = progress.done / progress.total;
    else bar.removeAttribute("value");
    button.disabled = activity.kind === "finished" || activity.kind === "editing";
    button.textContent = buttonWords[activity.kind];
    button.onclick = () => (isWorking ? store.cancel() : store.ask(question));

    const error = byId("error");
    // The message stays while its remedy is being typed.
    if (activity.kind === "editing") return;
    const wasHidden = error.hidden;
    error.hidden = activity.kind !== "failed";
    if (activity.kind !== "failed") return;
    setText("error-title", activity.isInput ? "That did not work." : "Something went wrong.");
    const { text, named } = inFormWords(activity.message);
    setText("error-message", text);
    const fallback = fallbackFrom(history, question);
    byId("undo").hidden = !fallback;
    byId("undo").onclick = () => {
      if (fallback) store.ask(fallback);
      byId("name").focus();
    };
    if (!wasHidden) return;
    for (const field of named)
      document.getElementById(fieldId(field))?.closest("details")?.toggleAttribute("open", true);
    error.scrollIntoView({ block: "nearest" });
  };
}
