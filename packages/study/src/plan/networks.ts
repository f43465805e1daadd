import { openSession, type NetworkInput, type SessionOptions } from "@bilin/engine";
import { generateNetwork, type Loader } from "@bilin/graph";
import { namedColumns, type Input } from "@bilin/model";
import { contentOf, needsOf, type Content } from "../keys.js";
import type { ScenarioSettings } from "../settings.js";
import type { NetworkEntry } from "./types.js";

/** One network of a plan. How a file is read can depend on the columns that a scenario names. */
export class Source {
  /** What the readers merged, dropped or guessed. */
  readonly notes = new Set<string>();
  private readonly contents = new Map<string, Content>();

  constructor(
    /** What the results call it. */
    readonly label: string,
    private readonly input: NetworkInput,
    private readonly options: SessionOptions = {},
  ) {}

  async contentFor(settings: ScenarioSettings): Promise<Content> {
    const needs = needsOf(settings);
    const key = JSON.stringify([needs, namedColumns(settings), Boolean(settings.unweighted)]);
    const content = this.contents.get(key) ?? contentOf(await this.read(settings), needs);
    this.contents.set(key, content);
    return content;
  }

  private async read(settings: ScenarioSettings): Promise<Input> {
    const session = openSession(this.input, this.options);
    try {
      const { input } = await session.read(settings);
      for (const note of input.notes) this.notes.add(note);
      return input;
    } finally {
      session.dispose();
    }
  }
}

/** One source for a file, and one for each seed of a generator. */
export async function openSources(
  { file = "", generator, seeds, name, ...reading }: Omit<NetworkEntry, "model">,
  load: Loader,
): Promise<Source[]> {
  if (!generator) {
    return [new Source(name ?? file, await load(file), { ...reading, name: file, readFile: load })];
  }
  const directed = reading.undirected ? false : reading.directed;
  const sources: Source[] = [];
  for (const seed of seeds ?? [1]) {
    const label = `${name ?? generator}${seeds ? ` seed ${seed}` : ""}`;
    sources.push(
      new Source(label, await generateNetwork(generator, { ...reading, directed, seed })),
    );
  }
  return sources;
}
