import type { Field, FieldName } from "./fields.js";
import type { View } from "./state.js";

/** The defaults that are the same for every input, and that a model therefore does not report. */
const constant: Partial<Record<FieldName, string>> = {
  disturb: "all",
  observe: "all",
  vulnerable: "all",
  top: "all",
  by: "edge",
  efficacy: "1",
  disturbance: "1",
  period: "continuous",
  timeLimit: "no limit",
  seed: "1",
};

function yesOrNo(isSo: boolean | undefined): string | undefined {
  if (isSo === undefined) return undefined;
  return isSo ? "yes" : "no";
}

function reported(name: FieldName, { latest }: View): unknown {
  const { shape, model, selection, defence } = latest;
  switch (name) {
    case "format":
      return shape?.format;
    case "directed":
      return yesOrNo(shape?.summary.directed);
    case "route":
      return selection?.route;
    case "robustness":
      return yesOrNo(defence && defence.robustness !== undefined);
    case "cost":
      return model?.hasCosts ? "cost" : undefined;
    default:
      return (model?.settings as Record<string, unknown> | undefined)?.[name];
  }
}

/** What holds for a field that the user has left empty, in a word or two. */
export function valueInForce({ name, group }: Field, view: View): string {
  const value = reported(name, view);
  if (typeof value === "string" || typeof value === "number") return String(value);
  if (group === "reading") return constant[name] ?? "as in the file";
  return constant[name] ?? (view.latest.model ? "none" : "automatic");
}
