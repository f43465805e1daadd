import type { Scenario } from "@bilin/engine/internal";
import { counted, listed, paragraph } from "../../text/format.js";
import { modelText, purchaseNoun } from "../../text/model.js";

/** What a time is called in tables and figures. */
export function timeTitle({ model }: Scenario): string {
  return model.system.time === "discrete" ? "Step" : "Time";
}

export function scenarioText({ model, chosen }: Scenario): (string | undefined)[] {
  const labels = chosen?.map((channel) => model.channels[channel].label);
  const which = labels?.length ? `: ${listed(labels, 10)}` : "";
  const change =
    labels && `Before and after protecting ${counted(labels.length, purchaseNoun(model))}${which}.`;
  const points = model.system.operatingPoints;
  const remarks = paragraph(
    change,
    points && "States and outputs are deviations from the operating point.",
    points && points.length > 1 && `There are ${points.length} of those, all equally likely.`,
    model.system.time === "discrete" && "Times count steps of the discrete system.",
  );
  return [modelText(model), remarks];
}
