// How often each link fails, and for how long.
import { InputError } from "@bilin/lyapunov";
import { cellOf, edgeLabel, findColumn, requireColumn, rowsOf } from "../columns.js";
import type { AttributeValue, Network } from "../network.js";
import type { Noise } from "../purchases.js";
import { settingsTable, type ModelSettings } from "../settings/table.js";
import { columnIn, quantityIn } from "../settings/times.js";
import { counted, quote } from "../text.js";
import type { Circuit } from "./types.js";

type TimeSetting = "mtbf" | "failureRate" | "mttr";

/** A failure before it is scored. `noise` is its place among the model's independent risks. */
export interface Risk {
  readonly noise: number;
  readonly circuits: readonly Circuit[];
  readonly rate: number;
  readonly repairTime: number;
}

export function circuitsOf({ edges }: Network, some: readonly number[]): Circuit[] {
  return some.flatMap((edge) => rowsOf(edges[edge]).map((_, row) => ({ edge, row })));
}

/** Throws where a name is a column's but for a unit that does not fit the setting. */
function checkUnit(network: Network, setting: TimeSetting, name: string): void {
  const [, column, unit] = /^(.+):([^:]*)$/.exec(name) ?? [];
  const isColumn = (key: string): boolean => findColumn(network, "edge", key) !== undefined;
  if (column === undefined || isColumn(name) || !isColumn(column)) return;
  const { quantity, usualUnit } = settingsTable[setting].values;
  const otherWay = {
    mtbf: "A rate goes in `failureRate`.",
    failureRate: "A time goes in `mtbf`.",
    mttr: "",
  };
  throw new InputError(
    "bad-setting",
    `\`${setting}\`: ${quote(unit)} is no unit of a ${quantity}, for the column ${quote(column)} of ${network.name}. ` +
      `Write one as in ${quote(`${column}:${usualUnit}`)}. ${otherWay[setting]}`.trim(),
  );
}

/** Reads one setting for each circuit, in seconds or per second. */
class TimeColumn {
  readonly name?: string;
  private readonly factor?: number;
  private readonly constant?: number;

  constructor(
    private readonly network: Network,
    private readonly setting: TimeSetting,
    value: string | number,
  ) {
    const { quantity } = settingsTable[setting].values;
    const column = columnIn(value, quantity);
    if (column) checkUnit(network, setting, column.name);
    this.name = column && requireColumn(network, "edge", setting, column.name);
    this.factor = column?.factor;
    this.constant = quantityIn(value, quantity);
  }

  /** Undefined for an empty cell or one that does not fit. */
  find(circuit: Circuit): number | undefined {
    if (this.name === undefined) return this.constant;
    const { quantity, allows } = settingsTable[this.setting].values;
    const value = quantityIn(this.cellAt(circuit), quantity, this.factor);
    return value !== undefined && allows(value) ? value : undefined;
  }

  isEmpty(circuit: Circuit): boolean {
    return this.name !== undefined && this.cellAt(circuit) === undefined;
  }

  read(circuit: Circuit): number {
    const value = this.find(circuit);
    if (value !== undefined) return value;
    const { network, setting, name = "" } = this;
    const { quantity, each, usualUnit, allows } = settingsTable[setting].values;
    const cell = this.cellAt(circuit);
    const lacksUnit = allows(quantityIn(cell, quantity, 1) ?? NaN);
    const remedy = lacksUnit
      ? `That has no unit. Write it in each cell, or after the column's name: ${quote(`${name}:${usualUnit}`)}.`
      : `Give ${each}.`;
    throw new InputError(
      "bad-cell",
      `\`${setting}\`: in ${network.name}, the column ${quote(name)} ` +
        `${cell === undefined ? "is empty" : `has ${quote(String(cell))}`} at the edge ` +
        `${quote(edgeLabel(network, network.edges[circuit.edge]))}. ${remedy}`,
    );
  }

  private cellAt({ edge, row }: Circuit): AttributeValue | undefined {
    return cellOf(rowsOf(this.network.edges[edge])[row], this.name!);
  }
}

/** The failures of the vulnerable edges. Parallel links fail one at a time, and a group as one. Adds to `notes`. */
export function risksOf(
  network: Network,
  noises: readonly Noise[],
  { mtbf, failureRate, mttr }: ModelSettings,
  notes: string[],
): Risk[] {
  const setting = mtbf === undefined ? "failureRate" : "mtbf";
  const often = new TimeColumn(network, setting, mtbf ?? failureRate!);
  const long = new TimeColumn(network, "mttr", mttr!);
  let withoutRate = 0;

  /** Undefined for a link that never fails and has no repair time either. */
  function timesOf(circuit: Circuit): Pick<Risk, "rate" | "repairTime"> | undefined {
    if (often.isEmpty(circuit)) withoutRate++;
    const given = often.isEmpty(circuit) ? undefined : often.read(circuit);
    const repairTime = given ? long.read(circuit) : long.find(circuit);
    if (repairTime === undefined) return undefined;
    if (!given) return { rate: 0, repairTime };
    if (setting === "mtbf") return { rate: 1 / (given + repairTime), repairTime };
    if (given * repairTime < 1) return { rate: given, repairTime };
    throw new InputError(
      "bad-setting",
      `\`failureRate\`: in ${network.name}, the edge ${quote(edgeLabel(network, network.edges[circuit.edge]))} ` +
        "would fail again before it is repaired, since its rate times its `mttr` is 1 or more. Check both units.",
    );
  }

  const risks = noises.flatMap(({ channel }, noise): Risk[] => {
    const circuits = circuitsOf(network, channel.edges);
    const times = circuits.map(timesOf);
    if (channel.group === undefined) {
      return circuits.flatMap((one, k) =>
        times[k] ? [{ noise, circuits: [one], ...times[k] }] : [],
      );
    }
    const [first] = times;
    const isSame = (a = 0, b = 0): boolean => Math.abs(a - b) <= 1e-12 * a;
    if (
      times.every((t) => isSame(t?.rate, first?.rate) && isSame(t?.repairTime, first?.repairTime))
    ) {
      return first ? [{ noise, circuits, ...first }] : [];
    }
    throw new InputError(
      "bad-cell",
      `\`sharedNoise\`: in ${network.name}, the links of the group ${quote(channel.label)} fail as one, ` +
        `but differ in \`${setting}\` or \`mttr\`. Give them the same.`,
    );
  });
  if (withoutRate > 0) {
    const links = counted(withoutRate, "link");
    notes.push(`The column ${quote(often.name!)} is empty for ${links}, taken as never failing.`);
  }
  return risks;
}
