// What follows from the table for one set of settings.
import { InputError } from "@bilin/lyapunov";
import { checkValues } from "./option.js";
import { settingRows, settingsTable, type ModelSettings, type Setting } from "./table.js";
import { columnIn, type QuantityOrColumn } from "./times.js";
import { numberIn } from "./values.js";

/** Whether links fail and are repaired, in place of carrying white noise. */
export function asksForOutages({ mtbf, failureRate, mttr }: ModelSettings): boolean {
  return (mtbf ?? failureRate ?? mttr) !== undefined;
}

function checkOutages(settings: ModelSettings): void {
  const refuse = (message: string): never => {
    throw new InputError("bad-setting", message);
  };
  const given = (["mtbf", "failureRate"] as const).filter((name) => settings[name] !== undefined);
  if (given.length === 2)
    refuse("`mtbf` and `failureRate` both say how often a link fails. Give only one.");
  if (given.length === 0) {
    refuse(
      "`mttr` says how long a link is down, but not how often. Add `mtbf: 4000h` or `failureRate: 0.5/y`, with your own figure.",
    );
  }
  const [often] = given;
  if (settings.mttr === undefined) {
    refuse(
      `\`${often}\` says how often a link fails, but not for how long. Add the mean time to repair, such as \`mttr: 4h\`.`,
    );
  }
  const noise = (["noise", "load", "loss", "noiseProfile"] as const).find(
    (name) => settings[name] !== undefined,
  );
  if (noise) {
    refuse(
      `\`${often}\` and \`mttr\` take the place of the noise on the edges, which \`${noise}\` sets. Give only one of the two.`,
    );
  }
  if (settings.period !== undefined) {
    refuse(
      `\`${often}\` and \`mttr\` need continuous time. Leave out \`period\`, or give \`loss\` for packets that are lost.`,
    );
  }
}

/** Throws `InputError` unless each setting that is given has a value that it can take. */
export function checkSettings(settings: ModelSettings): void {
  // The switches were released without a check, so any value counts by its truth.
  const { unweighted, largestComponent } = settings;
  const switches = { unweighted: Boolean(unweighted), largestComponent: Boolean(largestComponent) };
  checkValues(settingsTable, { ...settings, ...switches });
  if (settings.noise !== undefined && settings.load !== undefined) {
    throw new InputError("bad-setting", "`noise` and `load` both set the noise. Give only one.");
  }
  if (asksForOutages(settings)) checkOutages(settings);
}

/** A setting such as "day,night" or ["day", "night"] as a list. */
export function listedColumns(value: string | readonly string[]): readonly string[] {
  return typeof value === "string" ? value.split(",").map((name) => name.trim()) : value;
}

/** An item such as "kind=line" in a list of edges, as its column and its value. */
export function conditionOf(item: unknown): { column: string; value: string } | undefined {
  const parts = typeof item === "string" ? /^([^=]+)=(.*)$/s.exec(item) : null;
  return parts ? { column: parts[1].trim(), value: parts[2].trim() } : undefined;
}

/** The columns of the file that the settings name. A reader must not take them as weights. */
export function namedColumns(settings: ModelSettings): string[] {
  return settingRows.flatMap(([name, { values }]) => {
    const value = settings[name];
    if (name === "candidates" && Array.isArray(value)) {
      return value.flatMap((item: unknown) => conditionOf(item)?.column ?? []);
    }
    if ("quantity" in values)
      return columnIn(value, (values as QuantityOrColumn).quantity)?.name ?? [];
    if (value === undefined || !values.kind.includes("column")) return [];
    const isList = values.kind === "columns";
    const names = isList ? listedColumns(value as string | string[]) : [value];
    return names.filter(
      (column): column is string =>
        typeof column === "string" &&
        !values.words.includes(column) &&
        (values.kind !== "number-or-column" || numberIn(column) === undefined),
    );
  });
}

const reach: readonly Setting["changes"][] = ["shape", "set-up", "question"];

/**
 * A text that is equal for two sets of settings that give one input the same shape, the same
 * set-up, or the same question altogether.
 */
export function settingsKey(settings: ModelSettings, upTo: Setting["changes"]): string {
  const bearing = settingRows.filter(([name, { changes }]) => {
    const isGiven = settings[name] !== undefined && settings[name] !== false;
    return isGiven && reach.indexOf(changes) <= reach.indexOf(upTo);
  });
  return JSON.stringify(bearing.map(([name]) => [name, settings[name]]));
}
