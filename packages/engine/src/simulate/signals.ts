import { readNumberTable, terminalText, type Loader, type Model } from "@bilin/graph";
import { InputError } from "@bilin/lyapunov";
import { quoteSome } from "@bilin/model/text";
import type { Signal } from "@bilin/stochastic-sim";
import { channelNames, inputNames } from "./names.js";

interface SignalColumn {
  readonly title: string;
  readonly kind: "v" | "eta";
  /** A node, an edge or a number. Empty for all of them. */
  readonly name: string;
  readonly values: Float64Array;
}

/** Signals that run straight from row to row. Two rows at one time make a jump. */
export interface SignalTable {
  readonly path: string;
  readonly times: Float64Array;
  readonly columns: readonly SignalColumn[];
}

const LAYOUT =
  'Head the columns "time", "v NODE" for a disturbance and "eta A:B" for an attack on an edge.';

function fault(place: string, text: string): InputError {
  return new InputError("bad-signals", terminalText(`${place}: ${text}`));
}

export async function readSignalTable(load: Loader, path: string): Promise<SignalTable> {
  const { header, columns, lines } = await readNumberTable(path, { load });
  const timeAt = header.findIndex((title) => /^(t|time)$/i.test(title));
  if (timeAt < 0) throw fault(path, `it has no time column. ${LAYOUT}`);
  const times = columns[timeAt];
  lines.forEach((line, row) => {
    const empty = columns.findIndex((values) => Number.isNaN(values[row]));
    if (empty >= 0)
      throw fault(`${path}:${line}`, `"${header[empty]}" is empty. Write a number in every cell.`);
    if (times[row] < (times[row - 1] ?? 0)) {
      throw fault(
        `${path}:${line}`,
        `the time ${times[row]} goes backward. List the times in order, from 0 on.`,
      );
    }
  });
  if (!(times[times.length - 1] > times[0]))
    throw fault(path, "it spans no time. Give rows at two times or more.");

  const signals = header.flatMap((title, at): SignalColumn[] => {
    if (at === timeAt) return [];
    const [, kind, name] = /^(v|eta|η)(?:[\s_]+|(?=\d)|$)(.*)$/is.exec(title) ?? [];
    if (!kind) throw fault(path, `the column "${title}" is no signal. ${LAYOUT}`);
    return [{ title, kind: kind.toLowerCase() === "v" ? "v" : "eta", name, values: columns[at] }];
  });
  if (signals.length === 0) throw fault(path, `it has no signal. ${LAYOUT}`);
  return { path, times, columns: signals };
}

function toSignal(
  { path, times, columns }: SignalTable,
  kind: SignalColumn["kind"],
  names: readonly string[][],
  noun: string,
): Signal {
  const indices = new Map(names.flatMap((own, index) => own.map((name) => [name, index] as const)));
  const owners = new Map<number | "all", SignalColumn>();
  for (const column of columns.filter((column) => column.kind === kind)) {
    const index = column.name === "" ? "all" : indices.get(column.name);
    if (index === undefined) {
      const usable = names.flatMap((own) => own.slice(0, 1));
      const known =
        usable.length > 0 ? `Use one of ${quoteSome(usable)}.` : "There is none: leave it out.";
      throw fault(path, `the column "${column.title}" names no ${noun}. ${known}`);
    }
    if (owners.has(index))
      throw fault(
        path,
        `the column "${column.title}" repeats "${owners.get(index)?.title}". Keep one.`,
      );
    owners.set(index, column);
  }
  const sources = names.map((_, index) => (owners.get(index) ?? owners.get("all"))?.values);
  return (time) => {
    if (time < times[0] || time >= times[times.length - 1]) return 0;
    let [low, high] = [0, times.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (times[middle] <= time) low = middle;
      else high = middle;
    }
    const share = (time - times[low]) / (times[high] - times[low]);
    return sources.map((values) =>
      values ? values[low] + share * (values[high] - values[low]) : 0,
    );
  };
}

/** The table's η and v for this model. Throws `InputError` at a column that fits nothing in it. */
export function bindSignals(
  table: SignalTable,
  model: Model,
): { attack: Signal; disturbance: Signal } {
  const { system, channels, covers } = model;
  if (!system.operatingPoints && !table.columns.some(({ kind }) => kind === "v")) {
    const cause = "it has no disturbance, and without one the system stays at rest.";
    throw fault(table.path, `${cause} ${LAYOUT}`);
  }
  const covered = covers ? new Set(covers.flat()).size : channels.length;
  if (covered < system.channels.length) {
    throw new InputError(
      "bad-option",
      "`efficacy` is a share of a noise's variance, and says nothing of a given signal. Leave it " +
        "out of an `attack`, and scale the signal down on the edges that are hardened.",
    );
  }
  const inputs = inputNames(model);
  return {
    attack: toSignal(
      table,
      "eta",
      channelNames(model),
      model.network ? "vulnerable edge" : "channel",
    ),
    disturbance: toSignal(table, "v", inputs, model.network ? "disturbed node" : "input"),
  };
}
