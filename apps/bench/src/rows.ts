/** One line of the results. */
export interface Row {
  readonly work: string;
  readonly ours: string;
  readonly peer?: string;
  readonly ratio?: string;
  readonly target?: string;
}

export function seconds(value: number): string {
  return `${value.toPrecision(3)} s`;
}

export function verdict(target: string, isMet: boolean): string {
  return `${target}: ${isMet ? "met" : "MISSED"}`;
}

/** A row whose target, if it has one, is to be `times` as fast as its peer, or more. */
export function fasterRow(work: string, ours: number, peer: [string, number], times?: number): Row {
  const ratio = peer[1] / ours;
  return {
    work,
    ours: seconds(ours),
    peer: `${peer[0]}, ${seconds(peer[1])}`,
    ratio: `${ratio.toPrecision(3)}× as fast`,
    target: times === undefined ? undefined : verdict(`${times}×`, ratio >= times),
  };
}

/** A row with its time as a multiple of its peer's. */
export function ratioRow(work: string, ours: number, peer: [string, number]): Row {
  return { ...fasterRow(work, ours, peer), ratio: `${(ours / peer[1]).toPrecision(3)}× the time` };
}

/** A row whose target is to take `times` as long as its peer, or less. */
export function withinRow(work: string, ours: number, peer: [string, number], times: number): Row {
  return {
    ...ratioRow(work, ours, peer),
    target: verdict(`within ${times}×`, ours <= times * peer[1]),
  };
}

export function memoryRow(work: string, gibibytes: number, most: number): Row {
  const target = verdict(`within ${most} GiB`, gibibytes <= most);
  return { work, ours: `${gibibytes.toFixed(2)} GiB`, target };
}

export function leastRow(work: string, value: number, least: number): Row {
  return { work, ours: value.toFixed(4), target: verdict(`at least ${least}`, value >= least) };
}

export const HEADER = "| Work | bilin | Peer | Ratio | Target |\n| --- | --- | --- | --- | --- |";

export function markdown({ work, ours, peer = "", ratio = "", target = "" }: Row): string {
  return `| ${[work, ours, peer, ratio, target].join(" | ")} |`;
}
