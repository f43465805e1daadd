import { unstableDriftMessage, type NamedSystem } from "@bilin/model";
import type { Block, Table } from "./blocks.js";
import { inPlainWords } from "./changes.js";
import { threatNoun } from "./nouns.js";
import { runawaySentence } from "./runaways.js";
import { formatLoad } from "./numbers.js";

/** A figure under its name. */
export interface Fact {
  readonly label: string;
  readonly value: string;
}

/** A part of a report, under its heading. */
export interface Section {
  readonly title: string;
  readonly blocks: readonly Block[];
}

/** An answer in words. The terminal prints it, and a page adds the figures. */
export interface Account {
  /** The answer in a line, without a full stop. */
  readonly headline: string;
  /** The picks in a sentence, for a text that stands without the table. */
  readonly decision?: string;
  /** What was chosen or ranked. A front end may show only its first rows. */
  readonly table?: Table;
  /** How many rows there are, if `table` holds only the first of them. */
  readonly rowCount?: number;
  /** How to read the table. */
  readonly legend?: string;
  /** Whether the table cannot be read without its legend. */
  readonly needsLegend?: boolean;
  /** Two or three short statements: what it buys, how sure that is, and what it depends on. */
  readonly findings: readonly string[];
  /** What to do next on the command line, with its flags. It must make sense on its own. */
  readonly advice?: string;
  /** The load with nothing more protected, where it is known. */
  readonly load?: number;
  /** Whether the noise on the edges has no part in it, so that an assumed level needs no caveat. */
  readonly ignoresNoise?: boolean;
  /** Where there are several scenarios, the one whose settings are stated. */
  readonly settingsOf?: string;
  /** The findings' main figures, in the reader's own terms. */
  readonly highlights?: readonly Fact[];
  /** The exact figures behind the findings. */
  readonly facts?: readonly Fact[];
  /** All that does not fit the first screen. */
  readonly details?: readonly Section[];
}

export interface AccountOptions {
  /** The most rows that a ranking's table holds. */
  readonly rows?: number;
  /** Rewrites the options that a message names in backticks. Default: `inPlainWords`. */
  readonly spell?: (message: string) => string;
}

/** The sentences that are there, as one text. */
export function sentences(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}

/** For a system that no budget makes stable. With a `remainingLoad`, the cause is noise that protection leaves. */
export function beyondHelpAccount(
  model: NamedSystem,
  { remainingLoad }: { readonly remainingLoad?: number },
  { spell = inPlainWords }: AccountOptions = {},
): Account {
  if (remainingLoad === undefined) {
    const findings = [spell(unstableDriftMessage(model))];
    return { headline: `Unstable even without ${threatNoun(model)}`, findings, load: Infinity };
  }
  const headline = "Unstable even with everything protected";
  if (model.outages) {
    const remedy =
      "However rare such a failure is, the damage has no bound. It takes a shorter `mttr`, or protection that prevents it altogether.";
    return { headline, findings: [runawaySentence(model), spell(remedy)] };
  }
  const finding =
    `Even with everything protected, the noise that is left has a load of ${formatLoad(remainingLoad)}, ` +
    "so the system stays unstable. It takes a higher `efficacy`, more `candidates`, or less noise.";
  return { headline, findings: [spell(finding)] };
}
