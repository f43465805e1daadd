import backbone from "../../../examples/backbone.csv?raw";
import grid from "../../../examples/island.m?raw";
import places from "../../../examples/us-airports-nodes.csv?raw";
import routes from "../../../examples/us-airports.csv?raw";
import type { Question, Source } from "./question.js";

/** A network to start from, with the choices that suit it. */
export interface Opening extends Partial<Pick<Question, "options" | "budget" | "method">> {
  readonly source: Omit<Source, "id">;
}

export interface Example {
  readonly title: string;
  readonly summary: string;
  readonly opening: Opening;
}

export function generated(spec: string): Opening {
  return { source: { name: spec, files: [] } };
}

const routesFile = new File([routes], "examples/us-airports.csv");
const placesFile = new File([places], "examples/us-airports-nodes.csv");
const airports = {
  name: routesFile.name,
  files: [routesFile, placesFile],
};

const gridFile = new File([grid], "examples/island.m");

const backboneFile = new File([backbone], "examples/backbone.csv");

export const examples: readonly Example[] = [
  {
    title: "A backbone with failure data",
    summary: "A made-up fibre network, with each link's times to fail and to be repaired.",
    opening: {
      source: { name: backboneFile.name, files: [backboneFile] },
      options: { mtbf: "mtbf", mttr: "repair", measure: "spread" },
      budget: 5,
    },
  },
  {
    title: "An island's power grid",
    summary: "A made-up grid of 28 buses at its dispatch, with swing dynamics.",
    opening: {
      source: { name: gridFile.name, files: [gridFile] },
      options: { drift: "swing" },
      budget: 5,
    },
  },
  {
    title: "Ring of 10",
    summary: "The paper's ring, disturbed at one node.",
    opening: { ...generated("ring:10"), options: { disturb: ["1"] }, budget: 2 },
  },
  {
    title: "Florentine families",
    summary: "Padgett's marriages among 15 families.",
    opening: generated("florentine:"),
  },
  {
    title: "Karate club",
    summary: "Zachary's 34 members, in two factions.",
    opening: { ...generated("karate:"), budget: 8 },
  },
  {
    title: "20 busiest US airports",
    summary: "Nearly all linked. Routes of 2008, from the Bureau of Transportation Statistics.",
    opening: {
      source: airports,
      options: { nodes: placesFile.name, top: 20, unweighted: true },
      budget: 10,
      method: "greedy",
    },
  },
  {
    title: "305 US airports",
    summary: "The whole map of the same routes.",
    opening: {
      source: airports,
      options: { nodes: placesFile.name, unweighted: true },
      budget: 20,
      method: "greedy",
    },
  },
  {
    title: "Scale-free, 1,000 nodes",
    summary: "A Barabási–Albert graph with a few large hubs.",
    opening: { ...generated("ba:1000,2"), budget: 20, method: "greedy" },
  },
];
