// The choice of question: against noise, outages or an attacker, or for several scenarios at once.
import type { Network } from "@bilin/model";
import { byId } from "../dom.js";
import { hasOutages, identified, methodsFor, type Options, type Question } from "../question.js";
import type { Panel, Store } from "../state.js";
import { onFiles } from "./sources.js";

const FIRST_ATTACKER = 3;
const MADE_UP = { mtbf: "1y", mttr: "4h" };

const noOutages: Options = { mtbf: undefined, failureRate: undefined, mttr: undefined };
const noNoise: Options = {
  ...{ noise: undefined, load: undefined, loss: undefined, period: undefined },
  ...{ coupling: undefined, noiseProfile: undefined },
};

/** The file's own columns of times where it has them, and otherwise figures to be replaced. */
function firstOutages(network: Network | undefined): Options {
  const cells = Object.entries(network?.edges[0]?.attributes ?? {});
  const column = (pattern: RegExp): string | undefined =>
    cells.find(([name, value]) => pattern.test(name) && typeof value === "string")?.[0];
  return {
    mtbf: column(/^mtbf$/i) ?? MADE_UP.mtbf,
    mttr: column(/^(mttr|repair)$/i) ?? MADE_UP.mttr,
  };
}

function withThreat(question: Question, threat: string, network: Network | undefined): Question {
  const { options, method, attacker = FIRST_ATTACKER } = question;
  const changes: Record<string, Partial<Question>> = {
    noise: { aim: undefined, options: { ...options, ...noOutages } },
    outages: {
      aim: undefined,
      options: { ...options, ...noNoise, ...(!hasOutages(options) && firstOutages(network)) },
    },
    attacker: { aim: "attacker", attacker, options: { ...options, ...noOutages } },
    scenarios: { aim: "scenarios" },
  };
  const changed = { ...question, ...changes[threat] };
  const isOffered = methodsFor(changed).some(({ name }) => name === method);
  return { ...changed, method: isOffered ? method : "auto" };
}

function mountScenarios(store: Store): Panel {
  const button = byId("scenarios");
  /** The first table is that of the scenarios. Any other file is a network that it names. */
  const attach = (added: File[]): void =>
    store.change(({ source }) => {
      const table = added.find(({ name }) => /scenario/i.test(name)) ?? added[0];
      const kept = source.files.filter(({ name }) => !added.some((file) => file.name === name));
      return {
        source: identified({ ...source, files: [...kept, ...added] }),
        scenarios: table.name,
      };
    });
  const choose = onFiles(byId("scenarios-file"), attach);
  const remove = (): void =>
    store.change(({ source, scenarios }) => ({
      source: identified({
        ...source,
        files: source.files.filter(({ name }) => name !== scenarios),
      }),
      scenarios: undefined,
    }));
  return ({ question: { aim, scenarios } }) => {
    byId("scenarios-field").hidden = aim !== "scenarios";
    button.textContent = scenarios ? `Remove ${scenarios}` : "Choose a table…";
    button.onclick = scenarios ? remove : choose;
  };
}

function mountAttacker(store: Store): Panel {
  const box = byId<HTMLInputElement>("attacker");
  box.onchange = () => {
    if (box.reportValidity()) store.change(() => ({ attacker: box.valueAsNumber }));
  };
  return ({ question: { aim, attacker } }) => {
    byId("attacker-field").hidden = aim !== "attacker";
    if (document.activeElement !== box) box.value = String(attacker ?? "");
  };
}

export function mountThreat(store: Store): Panel[] {
  const menu = byId<HTMLSelectElement>("threat");
  const panel: Panel = ({ question, latest }) => {
    const isOutage = hasOutages(question.options);
    menu.value = question.aim ?? (isOutage ? "outages" : "noise");
    menu.onchange = () => store.ask(withThreat(question, menu.value, latest.shape?.network));
    byId("outage-fields").hidden = !isOutage;
    byId("noise-fields").hidden = isOutage;
    const { mtbf, mttr } = question.options;
    byId("made-up-times").hidden = mtbf !== MADE_UP.mtbf && mttr !== MADE_UP.mttr;
    byId("curve").hidden = byId("comparison").hidden = question.aim !== undefined;
  };
  return [panel, mountAttacker(store), mountScenarios(store)];
}
