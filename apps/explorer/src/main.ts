import { byId } from "./dom.js";
import type { Opening } from "./examples.js";
import { forget, recall } from "./memory.js";
import { mountAnswer } from "./panels/answer.js";
import { mountComparison, mountCurve } from "./panels/compare.js";
import { mountControls } from "./panels/controls.js";
import { mountEarlier } from "./panels/earlier.js";
import { mountExport } from "./panels/export.js";
import { mountNetwork } from "./panels/network.js";
import { mountNotes } from "./panels/notes.js";
import { mountPurchases } from "./panels/purchases.js";
import { mountSettings } from "./panels/settings.js";
import { mountSources } from "./panels/sources.js";
import { mountStatus } from "./panels/status.js";
import { mountThreat } from "./panels/threat.js";
import { identified, type Question } from "./question.js";
import { Store, type Panel } from "./state.js";

const store = new Store((view) => {
  for (const panel of panels) panel(view);
});

const network = mountNetwork(store);
const panels: Panel[] = [
  mountStatus(store),
  mountEarlier(resume),
  ...mountThreat(store),
  mountPurchases(store),
  ...mountControls(store),
  ...mountSettings(store),
  mountNotes(store, open),
  network.panel,
  mountAnswer(store, network.show),
  mountExport(store),
  mountCurve(store),
  mountComparison(),
];

function showScreen(screen: "welcome" | "workspace"): void {
  const isWelcome = screen === "welcome";
  byId("welcome").hidden = !isWelcome;
  byId("workspace").hidden = byId("statusbar").hidden = isWelcome;
  const button = byId("choose");
  button.hidden = false;
  button.textContent = isWelcome ? "Back" : "Examples";
  button.onclick = () => showScreen(isWelcome ? "workspace" : "welcome");
  scrollTo(0, 0);
  byId(isWelcome ? "welcome-title" : "name").focus();
}

function resume(question: Question): void {
  showScreen("workspace");
  store.ask(question);
}

function open({ source, ...choices }: Opening): void {
  const usual = { options: {}, budget: 3, method: "auto", rivals: ["linearized", "random"] };
  resume({ ...usual, ...choices, source: identified(source) });
}

mountSources(open);
addEventListener("error", ({ error }) => {
  // The browser's own notices, such as a ResizeObserver's, carry no error.
  if (error instanceof Error) store.fail(error.message);
});

const threads = crossOriginIsolated
  ? `up to ${navigator.hardwareConcurrency} threads`
  : "one thread";
byId("privacy").textContent = `Computed in this browser, on ${threads}. No data leaves it.`;
byId("forget").onclick = () => forget().finally(() => location.reload());

void recall().then((memory) => {
  // The user may have opened something else meanwhile.
  if (!memory || byId("welcome").hidden) return;
  showScreen("workspace");
  store.restore(memory);
});
