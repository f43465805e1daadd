// The builders of @bilin/model, which here take a graphology graph as well.
import {
  buildModel as buildFromInput,
  buildSystem as buildSystemFromInput,
  describeInput as describe,
  type BuildOptions,
  type Description,
  type Input,
  type Model,
  type ModelSettings,
  type NamedSystem,
} from "@bilin/model";
import type { AbstractGraph } from "graphology-types";
import { orGraphology } from "./from-graphology.js";

/** The drifts that need nothing but a network. The `drifts` of @bilin/model lists them all. */
export const drifts = ["consensus", "leaky", "adjacency"] as const;

/** Builds the system of a network or system file, picks its noise scale, and sets up its objective. */
export async function buildModel(
  input: Input | AbstractGraph,
  settings: ModelSettings = {},
  options: BuildOptions = {},
): Promise<Model> {
  return buildFromInput(orGraphology(input), settings, options);
}

/** Turns a network into a bilinear system, and solves no Lyapunov equation. */
export function buildSystem(
  input: Input | AbstractGraph,
  settings: Omit<ModelSettings, "load"> = {},
): NamedSystem {
  return buildSystemFromInput(orGraphology(input), settings);
}

/** What a model of `input` would stand on. Solves nothing, and builds no matrix. */
export function describeInput(
  input: Input | AbstractGraph,
  settings: ModelSettings = {},
): Description {
  return describe(orGraphology(input), settings);
}
