import { flagOf } from "@bilin/model/text";
import { writtenList } from "../command.js";
import { byId, element, onChange } from "../dom.js";
import { fields, groupTitles, takesFile, type Field, type FieldName } from "../fields.js";
import { valueInForce } from "../in-force.js";
import { identified, type Options } from "../question.js";
import type { Panel, Store } from "../state.js";
import { onFiles } from "./sources.js";

interface Control {
  readonly input: HTMLElement;
  /** Shows the value that was given, or else `inForce`, the one that holds by default. */
  show(given: unknown, inForce: string): void;
}

type SetValue = (value: unknown) => void;

function checkBox(set: SetValue): Control {
  const input = element("input", { type: "checkbox" });
  input.onchange = () => set(input.checked || undefined);
  return {
    input,
    show(given) {
      input.checked = given === true;
    },
  };
}

function menu(
  choices: readonly (readonly [text: string, value: unknown])[],
  set: SetValue,
): Control {
  const unset = element("option", { value: "" });
  const input = element(
    "select",
    {},
    unset,
    ...choices.map(([text]) => element("option", {}, text)),
  );
  input.onchange = () => set(choices[input.selectedIndex - 1]?.[1]);
  return {
    input,
    show(given, inForce) {
      unset.textContent = given === undefined ? `${inForce} (default)` : "back to the default";
      input.selectedIndex = 1 + choices.findIndex(([, value]) => value === given);
    },
  };
}

function textBox({ values }: Field, set: SetValue): Control {
  const input = element("input", { type: "text", autocomplete: "off", spellcheck: false });
  input.onchange = () => set(input.value === "" ? undefined : values.fromText(input.value));
  const write = onChange((given: unknown) => {
    input.value = writtenList([given ?? []].flat() as string[]);
  });
  return {
    input,
    show(given, inForce) {
      input.placeholder = inForce;
      write(given);
    },
  };
}

/** A button that adds a file to the source and names it in the field, or takes it out again. */
function fileButton({ name }: Field, store: Store): Control {
  const picker = element("input", { type: "file", hidden: true, id: `file-${name}` });
  byId("settings").append(picker);
  const attach = (file?: File): void =>
    store.change(({ source, options }) => {
      const others = source.files.filter((other) => other.name !== options[name]);
      const files = file ? [...others, file] : others;
      return {
        source: identified({ ...source, files }),
        options: { ...options, [name]: file?.name },
      };
    });
  const choose = onFiles(picker, ([file]) => attach(file));
  const input = element("button", { type: "button" });
  return {
    input,
    show(given) {
      const isGiven = typeof given === "string";
      input.textContent = isGiven ? `Remove ${given.replace(/^.*\//, "")}` : "Choose…";
      input.onclick = isGiven ? () => attach() : choose;
    },
  };
}

/** These two say the same thing, so a value for one clears the other. */
const displaced: Partial<Record<FieldName, Options>> = {
  mtbf: { failureRate: undefined },
  failureRate: { mtbf: undefined },
};

function controlOf(field: Field, store: Store): Control {
  const { name, group, values } = field;
  const set: SetValue = (value) =>
    store.set({ ...(value !== undefined && displaced[name]), [name]: value });
  if (takesFile(field)) return fileButton(field, store);
  if (values.kind === "choice")
    return menu(
      values.words.map((word) => [word, word]),
      set,
    );
  if (values.kind !== "switch") return textBox(field, set);
  // A model's switch is off by default. Any other follows the input, and so has three positions.
  const followsInput = group === "reading" || group === "search";
  return followsInput
    ? menu(
        [
          ["yes", true],
          ["no", false],
        ],
        set,
      )
    : checkBox(set);
}

export function fieldId({ name }: Field): string {
  return `option-${name}`;
}

function mountField(field: Field, holder: HTMLElement, store: Store): Panel {
  const control = controlOf(field, store);
  control.input.id = fieldId(field);
  const flag = element("code", {}, flagOf(field.name));
  const caption = element("label", { htmlFor: control.input.id }, field.label, flag);
  holder.append(
    element("div", { className: "field", title: field.summary }, caption, control.input),
  );
  return (view) => control.show(view.question.options[field.name], valueInForce(field, view));
}

/** These have controls of their own, which are always in view. */
const ownControls: readonly string[] = ["noise", "load", "by"];
/** These stand among the main controls, while the question is about outages. */
const forOutages: readonly string[] = ["mtbf", "failureRate", "mttr"];

/** A folded group of fields for each group of options. */
export function mountSettings(store: Store): Panel[] {
  return Object.entries(groupTitles).flatMap(([group, title]) => {
    const holder = element("details", {}, element("summary", {}, title));
    byId("settings").append(holder);
    return fields
      .filter((field) => field.group === group && !ownControls.includes(field.name))
      .map((field) =>
        mountField(field, forOutages.includes(field.name) ? byId("outage-fields") : holder, store),
      );
  });
}
