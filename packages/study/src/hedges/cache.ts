import { safeJson } from "@bilin/model/text";
import path from "node:path";
import * as z from "zod";
import { chosenEdge, parseLine } from "../record.js";
import type { HedgedChoice } from "../results/types.js";
import { readIfPresent, replaceFile } from "../store/files.js";

const HEADER = { format: "bilin-study-hedges", version: 1 } as const;

const choice = z.object({
  protected: z.array(chosenEdge),
  shares: z.array(z.number().nullable()),
  worstShare: z.number(),
  worstShareBound: z.number(),
  optimal: z.boolean(),
});

const file = z.object({
  format: z.literal(HEADER.format),
  version: z.literal(HEADER.version),
  hedges: z.record(z.string(), choice),
});

/** The hedges that a study has worked out, in hedges.json. All of them can be worked out again. */
export class HedgeCache {
  private readonly path: string;
  private readonly hedges: Record<string, HedgedChoice>;
  /** A file of this name that is not in this format is left alone, and nothing is kept. */
  private readonly isOurs: boolean;

  /** With `isFresh`, it forgets what the file holds. */
  constructor(folder: string, isFresh: boolean) {
    this.path = path.join(folder, "hedges.json");
    const text = readIfPresent(this.path);
    const { data } = file.safeParse(parseLine(text));
    this.isOurs = text === "" || data !== undefined;
    this.hedges = data && !isFresh ? data.hedges : {};
  }

  get(key: string): HedgedChoice | undefined {
    return this.hedges[key];
  }

  add(key: string, found: HedgedChoice): void {
    if (key in this.hedges) return;
    this.hedges[key] = found;
    if (this.isOurs) replaceFile(this.path, `${safeJson({ ...HEADER, hedges: this.hedges })}\n`);
  }
}
