import type { Scenario } from "@bilin/engine/internal";
import { channelLabel, channelNoun, listSome, plural } from "@bilin/report/internal/words";
import { paragraph } from "../../text/format.js";
import { modelText } from "../../text/account.js";

/** What a time is called in tables and figures. */
export function timeTitle({ model }: Scenario): string {
  return model.system.time === "discrete" ? "Step" : "Time";
}

export function scenarioText({ model, chosen }: Scenario): (string | undefined)[] {
  const labels = chosen?.map((channel) => channelLabel(model, model.channels[channel]));
  const which = labels?.length ? `: ${listSome(labels, 10)}` : "";
  const change =
    labels && `Before and after protecting ${plural(labels.length, channelNoun(model))}${which}.`;
  const points = model.system.operatingPoints;
  const remarks = paragraph(
    change,
    points && "States and outputs are deviations from the operating point.",
    points && points.length > 1 && `There are ${points.length} of those, all equally likely.`,
    model.system.time === "discrete" && "Times count steps of the discrete system.",
  );
  return [modelText(model, model.load()), remarks];
}
