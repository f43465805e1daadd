// Which entries of P the sparse route keeps. They are its ports, in the orthonormal basis of
// contract/response.ts: every diagonal entry, and those that a channel, B Bᵀ or Cᵀ C touches.
import {
  adjacencyOf,
  FactorPattern,
  orderGraph,
  type Adjacency,
  type CostedOrdering,
  type PatternMatrix,
} from "@bilin/linalg/internal";
import type { Ports } from "../../contract/response.js";
import { endsOf } from "../../system/structure.js";
import type { BilinearSystem } from "../../system/system.js";
import { Triplets, Unknowns } from "./unknowns.js";

/** The pairs of distinct unknowns that must be ports, with repeats. */
export function portPairs({ channels }: BilinearSystem, { input, output }: Unknowns): Triplets {
  const pairs = new Triplets();
  const add = (a: number, b: number): void => pairs.add(a, b, Number(a !== b));
  for (const channel of channels) {
    const ends = endsOf(channel);
    if (ends) add(ends[0], ends[1]);
    for (let side = 0; !ends && side < 2; side++) {
      const states = [...new Set(channel.entries.map((entry) => entry[side]))];
      for (const a of states) for (const b of states) if (a < b) add(a, b);
    }
  }
  for (const { rows, columns } of [input, output]) rows.forEach((row, e) => add(row, columns[e]));
  return pairs;
}

/** The graph of M and the ports, and its order. It tells the cost before anything large is allocated. */
export interface Plan {
  readonly unknowns: Unknowns;
  readonly pairs: Triplets;
  readonly graph: Adjacency;
  readonly ordering: CostedOrdering;
}

export function planLayout(system: BilinearSystem): Plan {
  const unknowns = new Unknowns(system);
  const pairs = portPairs(system, unknowns);
  const { border } = unknowns;
  const { entries } = system.drift.sparse;
  const first = entries.map((entry) => entry[0]).concat(border.rows, pairs.rows);
  const second = entries.map((entry) => entry[1]).concat(border.columns, pairs.columns);
  const graph = adjacencyOf(unknowns.size, first, second);
  return { unknowns, pairs, graph, ordering: orderGraph(graph) };
}

export class Layout implements Ports {
  /** M divided by the unknowns' `unit`. */
  readonly matrix: PatternMatrix;
  readonly eliminationTree: FactorPattern;
  readonly states: number;
  readonly size: number;
  /** Each port's two unknowns, the one that is eliminated first before the other. */
  readonly first: Int32Array;
  readonly second: Int32Array;
  /** Each port's entry of the factor's pattern. */
  readonly entries: Int32Array;
  readonly identity: Float64Array;
  readonly entryPerCoordinate: Float64Array;

  constructor(system: BilinearSystem, { unknowns, pairs, graph, ordering }: Plan) {
    const pattern = new FactorPattern(graph, ordering.position);
    const { position, starts, rows } = pattern;
    const isPort = new Uint8Array(rows.length);
    for (let column = 0; column < pattern.size; column++) isPort[starts[column]] = 1;
    pairs.rows.forEach((row, e) => (isPort[pattern.locate(row, pairs.columns[e])] = 1));
    const size = isPort.reduce((sum, flag) => sum + flag, 0);
    this.eliminationTree = pattern;
    this.states = unknowns.states;
    this.size = size;
    this.first = new Int32Array(size);
    this.second = new Int32Array(size);
    this.entries = new Int32Array(size);
    this.identity = new Float64Array(size);
    this.entryPerCoordinate = new Float64Array(size).fill(Math.SQRT1_2);

    const unknownAt = new Int32Array(pattern.size);
    position.forEach((column, unknown) => (unknownAt[column] = unknown));
    const portOf = new Int32Array(rows.length).fill(size);
    const shifted = new Float64Array(pattern.size);
    for (let column = 0, port = 0; column < pattern.size; column++) {
      shifted[column] = Number(unknownAt[column] < unknowns.states);
      this.identity[port] = shifted[column];
      this.entryPerCoordinate[port] = 1;
      for (let entry = starts[column]; entry < starts[column + 1]; entry++) {
        if (!isPort[entry]) continue;
        portOf[entry] = port;
        this.entries[port] = entry;
        this.first[port] = unknownAt[column];
        this.second[port] = unknownAt[rows[entry]];
        port++;
      }
    }
    this.matrix = {
      pattern,
      ...trianglesOf(system, unknowns, pattern),
      shifted,
      portOf,
      ports: size,
      entryPerCoordinate: this.entryPerCoordinate,
    };
  }

  portAt(a: number, b: number): number {
    return this.matrix.portOf[this.matrix.pattern.locate(a, b)];
  }

  hasPort(a: number, b: number): boolean {
    const port = this.portAt(a, b);
    const [first, second] = [this.first[port], this.second[port]];
    return (first === a && second === b) || (first === b && second === a);
  }
}

function trianglesOf(
  { drift }: BilinearSystem,
  { border, unit }: Unknowns,
  pattern: FactorPattern,
): Pick<PatternMatrix, "lower" | "upper"> {
  const { position } = pattern;
  const lower = new Float64Array(pattern.rows.length);
  const upper = new Float64Array(pattern.rows.length);
  const add = (row: number, column: number, value: number): void => {
    const entry = pattern.locate(row, column);
    if (position[row] >= position[column]) lower[entry] += value / unit;
    if (position[row] <= position[column]) upper[entry] += value / unit;
  };
  for (const entry of drift.sparse.entries) add(entry[0], entry[1], -entry[2]);
  border.values.forEach((value, e) => add(border.rows[e], border.columns[e], value));
  return { lower, upper: lower.every((value, entry) => value === upper[entry]) ? lower : upper };
}
