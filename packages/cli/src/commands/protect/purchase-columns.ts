import type { PurchaseAnswer } from "@bilin/engine";
import type { Model } from "@bilin/model";
import { figure } from "../../text/format.js";
import { purchaseNoun } from "../../text/model.js";
import type { Column } from "../../text/table.js";

function busNames({ bus, sourceBus, targetBus }: PurchaseAnswer): string {
  if (!sourceBus?.name && !targetBus?.name) return bus?.name ?? "";
  return `${sourceBus?.name ?? "?"} – ${targetBus?.name ?? "?"}`;
}

/** "345", or "345/138" for a transformer. */
function voltages({ bus, sourceBus, targetBus }: PurchaseAnswer): string {
  const levels = [bus, sourceBus, targetBus].flatMap((end) => (end?.kv ? [figure(end.kv)] : []));
  return [...new Set(levels)].join("/");
}

/** The columns that say what each purchase is. Row i of the table is `channels[i]`. */
export function purchaseColumns(
  model: Model,
  channels: readonly number[],
  purchases: readonly PurchaseAnswer[],
): Column<unknown>[] {
  const noun = purchaseNoun(model);
  const channelAt = (row: number): Model["channels"][number] => model.channels[channels[row]];
  const carried = (row: number): string => {
    const { flow } = purchases[row];
    return flow === undefined ? "" : figure(Math.abs(flow));
  };
  const columns: Column<unknown>[] = [
    { title: noun, align: "left", cell: (_, row) => channelAt(row).label },
    { title: "buses", align: "left", cell: (_, row) => busNames(purchases[row]) },
    { title: "kV", cell: (_, row) => voltages(purchases[row]) },
    { title: model.network?.grid ? "MW" : "flow", cell: (_, row) => carried(row) },
  ];
  if (noun === "node" || noun === "group") {
    columns.push({ title: "edges", cell: (_, row) => String(channelAt(row).edges.length) });
  }
  return columns.filter((column) => channels.some((_, row) => column.cell(undefined, row) !== ""));
}
