import { checkLimit } from "../limits.js";
import type { Draft } from "../read/draft.js";
import { lineCounter } from "../read/lines.js";
import { quote } from "@bilin/model/text";

/** A cursor over the tokens of a text. */
export class Tokens {
  /** The current token as it is written. "" is the end of the text. */
  token = "";
  line = 1;
  /** Where the current token ends. */
  position = 0;
  private readonly lineAt: (position: number) => number;

  /** `pattern` matches a token or a comment, and `comment` tells the two apart. */
  constructor(
    readonly text: string,
    private readonly pattern: RegExp,
    private readonly comment: RegExp,
    private readonly draft: Draft,
  ) {
    this.lineAt = lineCounter(text);
    this.next();
  }

  /** Moves on, and returns the token that it leaves. */
  next(): string {
    const { token: left, pattern, text } = this;
    do {
      pattern.lastIndex = this.position;
      const match = pattern.exec(text);
      this.token = match?.[0] ?? "";
      checkLimit("cells", this.token.length, this.draft.name);
      this.position = match ? pattern.lastIndex : text.length;
      if (match) this.line = this.lineAt(match.index);
    } while (this.comment.test(this.token));
    return left;
  }

  /** Moves on if the current token is `token`. */
  take(token: string): boolean {
    if (this.token !== token) return false;
    this.next();
    return true;
  }

  /** The error for finding the current token where `wanted` belongs. */
  unexpected(wanted: string): Error {
    const found = this.token === "" ? "the file ends" : `there is ${quote(this.token)}`;
    const remedy = "Mend it there, or export the file again.";
    return this.draft.fault(this.line, `${found} where ${wanted} should be. ${remedy}`);
  }
}
