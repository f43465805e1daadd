import type { BilinearSystem } from "@bilin/lyapunov";
import type { Bus, Grid } from "./grid/types.js";

export type AttributeValue = string | number | boolean;

/** A node's or an edge's values in the file's columns, by the columns' names. Empty cells are absent. */
export type Attributes = Readonly<Record<string, AttributeValue>>;

export interface NetworkNode {
  /** What flags and output call the node: its label if every node has a unique one, else its id. */
  readonly name: string;
  readonly id: string;
  /** Where nodes go by their ids because some labels repeat: this node's own, for people to read. */
  readonly label?: string;
  readonly decay?: number;
  /** A position for drawing, with y pointing up. On a map, longitude and latitude. */
  readonly x?: number;
  readonly y?: number;
  /** Set for every node of a grid file. */
  readonly bus?: Bus;
  readonly attributes?: Attributes;
}

export interface NetworkEdge extends EdgeRow {
  /** An index into the network's `nodes`. */
  readonly source: number;
  readonly target: number;
  readonly directed: boolean;
  readonly weight: number;
  /** The edge's noise profile. Either every edge has one, or none has. */
  readonly noise?: number;
  /** What protecting the edge costs. Either every edge has one, or none has. */
  readonly cost?: number;
  readonly attributes?: Attributes;
  /** The rows of the file that were merged into this edge, if there were several. */
  readonly parallel?: readonly EdgeRow[];
  /** For a line that was joined to its series capacitors: the names of the ends of each section. */
  readonly sections?: readonly (readonly [source: string, target: string])[];
}

/** One of the parallel edges that a merged edge stands for. */
export interface EdgeRow {
  readonly weight: number;
  /** In a grid, 1/x with its sign, where that differs from the weight. */
  readonly susceptance?: number;
  /** In a grid, the phase shift in radians: it carries susceptance × (θ_source − θ_target − shift). */
  readonly shift?: number;
  readonly attributes?: Attributes;
}

/** The edges as the file lists them, before merging. A missing weight counts 1. */
export interface FileSummary {
  /** One of `readFormats`, or `system`, `generator` or `graphology`. */
  readonly format: string;
  readonly edges: number;
  readonly weightSum: number;
}

interface Origin {
  /** The file's name or the generator's spec. */
  readonly name: string;
  readonly file: FileSummary;
  /** What was merged, dropped or guessed, a sentence or two each. */
  readonly notes: readonly string[];
}

/**
 * A network in file order, with parallel edges merged. Self-loops are still in it, since the drift
 * decides whether they count. It is plain data, which survives JSON and `postMessage` unchanged.
 * `toGraphology` and `fromGraphology` convert it.
 */
export interface Network extends Origin {
  readonly kind: "network";
  readonly nodes: readonly NetworkNode[];
  readonly edges: readonly NetworkEdge[];
  /** Set for a grid file, whose weights are susceptances in per unit. */
  readonly grid?: Grid;
  /** The name of the coordinate system that the file states, such as "urn:ogc:def:crs:EPSG::3547". */
  readonly crs?: string;
  /** The tables that added columns to its nodes or edges, so that a message can name the right file. */
  readonly sideTables?: readonly SideTable[];
}

export interface SideTable {
  readonly name: string;
  readonly of: "node" | "edge";
  readonly columns: readonly string[];
}

/** A system that was given by its matrices. Plain data too. */
export interface SystemFile extends Origin {
  readonly kind: "system";
  readonly system: BilinearSystem;
  /** One for each of the system's channels, if the file names them. */
  readonly channelNames?: readonly string[];
  /** What protecting each channel costs, if the file says. */
  readonly costs?: readonly number[];
  /** What can be bought, where that is not each channel alone. Channels count from 0. */
  readonly purchases?: readonly {
    readonly name: string;
    readonly channels: readonly number[];
    readonly cost?: number;
  }[];
}

/** What a model is built from. */
export type Input = Network | SystemFile;
