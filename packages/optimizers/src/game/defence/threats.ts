import type { Attack } from "../attack/arena.js";
import type { AttackWindow } from "../attack/window.js";
import type { Cover } from "./cover.js";

/** An attack that does at least its harm against every defence that buys none of its remedies. */
export interface Threat extends Attack {
  readonly remedies: readonly number[];
}

/** The attacks that have been found, against whichever defence. */
export class Threats {
  /** The multiply-adds spent on looking through them. */
  work = 0;
  /** By falling harm. */
  private readonly known: Threat[] = [];
  private readonly keys = new Set<string>();

  constructor(
    private readonly window: AttackWindow,
    private readonly size: number,
    private readonly cover: Cover,
  ) {}

  /** Keeps an attack on the present cover. */
  add({ targets, harm }: Attack): Threat {
    const threat = { targets, harm, remedies: this.cover.remediesFor(targets) };
    const key = `${String(targets)}/${String(threat.remedies)}`;
    if (this.keys.has(key)) return threat;
    this.keys.add(key);
    const at = this.known.findIndex((other) => other.harm < harm);
    this.known.splice(at < 0 ? this.known.length : at, 0, threat);
    this.work += 5000 + 5 * this.known.length;
    return threat;
  }

  atLeast(level: number): Threat[] {
    return this.known.filter(({ harm }) => harm >= level);
  }

  /** Those of at least this harm that the present cover leaves open, the strongest first. */
  open(level: number, most = Infinity): Threat[] {
    const { isBought } = this.cover;
    const open: Threat[] = [];
    for (const threat of this.known) {
      if (threat.harm < level || open.length >= most) break;
      this.work += 50;
      if (!threat.remedies.some((purchase) => isBought[purchase])) open.push(threat);
    }
    return open;
  }

  /**
   * The strongest attack on the present cover that is known or quickly found. The search ends early at
   * one that does `enough` harm.
   */
  respond(enough = Infinity, favoured?: readonly number[]): Threat {
    let best: Attack | undefined = this.open(0, 1).at(0);
    if (best && best.harm >= enough) return best as Threat;
    for (const guess of this.window.arena.guesses(this.size, this.cover.strengths, favoured)) {
      if (!best || guess.harm > best.harm) best = guess;
      if (best.harm >= enough) break;
    }
    return this.add(best ?? { targets: [], harm: 0 });
  }
}
