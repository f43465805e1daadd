import type { Progress } from "@bilin/lyapunov";
import { withQuestion } from "./history.js";
import { remember, type Memory } from "./memory.js";
import type { Parts, Reply } from "./messages.js";
import { keysOf, type Keys, type Options, type Question, type Stage } from "./question.js";
import { Solver } from "./solver.js";

export type Activity =
  | { readonly kind: "working"; readonly stage?: Stage; readonly progress?: Progress }
  /** While `editing`, a box holds text that is not yet part of the question. */
  | { readonly kind: "finished" | "cancelled" | "editing" }
  | { readonly kind: "failed"; readonly message: string; readonly isInput: boolean };

/** Whether a new answer is on its way, so that the earlier one may stay for now. */
export function isPending({ kind }: Activity): boolean {
  return kind === "working" || kind === "editing";
}

/** All that the panels draw from. */
export interface View {
  readonly question: Question;
  readonly activity: Activity;
  /** The results that answer `question`. */
  readonly current: Partial<Parts>;
  /** The latest results on this network, which may answer an earlier question. */
  readonly latest: Partial<Parts>;
  /** The questions that can be gone back to, oldest first. */
  readonly history: readonly Question[];
}

export type Panel = (view: View) => void;

/** Says on a panel's element whether it shows a current result, an earlier one or none. */
export function markState(panel: HTMLElement, view: View, part: keyof Parts): void {
  const otherwise = view.latest[part] ? "stale" : "empty";
  panel.dataset.state = view.current[part] ? "current" : otherwise;
  panel.ariaBusy = String(!view.current[part] && view.activity.kind === "working");
}

/** Holds the question and what is known of its answer, and redraws when either changes. */
export class Store {
  private readonly solver = new Solver((reply) => this.receive(reply));
  private readonly parts: Partial<Parts> = {};
  /** The keys of the question that each of `parts` answers. */
  private readonly origins = new Map<keyof Parts, Keys>();
  private asked?: { question: Question; keys: Keys };
  private history: readonly Question[] = [];
  private activity: Activity = { kind: "finished" };
  private isEditing = false;

  constructor(private readonly draw: Panel) {}

  /** Goes on from where the page was before a reload. */
  restore({ question, history }: Memory): void {
    this.history = history;
    this.ask(question);
  }

  ask(question: Question): void {
    const left = this.asked?.question;
    // Work on another network is kept even if its answer has not come yet.
    if (left && left.source.id !== question.source.id && this.activity.kind !== "failed") {
      this.history = withQuestion(this.history, left);
    }
    this.asked = { question, keys: keysOf(question) };
    this.activity = { kind: "working" };
    this.isEditing = false;
    this.solver.ask(question);
    void remember({ question, history: this.history });
    this.redraw();
  }

  change(edit: (question: Question) => Partial<Question>): void {
    if (this.asked) this.ask({ ...this.asked.question, ...edit(this.asked.question) });
  }

  /** Changes some options, and keeps the others. */
  set(changed: Options): void {
    this.change(({ options }) => ({ options: { ...options, ...changed } }));
  }

  setEditing(isEditing: boolean): void {
    if (isEditing === this.isEditing) return;
    this.isEditing = isEditing;
    this.redraw();
  }

  cancel(): void {
    if (this.activity.kind !== "working") return;
    this.activity = { kind: "cancelled" };
    this.solver.cancel();
    this.redraw();
  }

  /** Shows a fault of the page's own, such as an export that could not be drawn. */
  fail(message: string): void {
    this.solver.cancel();
    this.activity = { kind: "failed", message, isInput: false };
    this.redraw();
  }

  private receive(reply: Reply): void {
    if (reply.kind === "heard") return;
    if (reply.kind === "part") this.keep(reply);
    else this.activity = reply.kind === "progress" ? { ...reply, kind: "working" } : reply;
    this.redraw();
  }

  /** Results arrive in the order of their stages, so each belongs to the latest of those before it. */
  private keep(reply: Reply & { kind: "part" }): void {
    const { shape, model, selection } = this.parts;
    const { stage, keys } = reply;
    // A new worker repeats the shape, and that must not reset the picture's zoom.
    if (stage === "shape" && this.origins.get(stage)?.shape === keys.shape) return;
    let value: object = reply.value;
    if (reply.stage === "model") {
      const { named, ...bare } = reply.value;
      value = { ...named, ...bare, network: shape?.network };
    } else if (stage === "selection") value = { ...value, model };
    else if (stage === "defence") value = { ...value, selection };
    Object.assign(this.parts, { [stage]: value });
    this.origins.set(stage, keys);
  }

  private redraw(): void {
    if (!this.asked) return;
    const activity: Activity = this.isEditing ? { kind: "editing" } : this.activity;
    const { question, keys } = this.asked;
    const partsWhere = (holds: (stage: keyof Parts, theirs: Keys) => boolean): Partial<Parts> =>
      Object.fromEntries(
        [...this.origins]
          .filter(([stage, theirs]) => holds(stage, theirs))
          .map(([stage]) => [stage, this.parts[stage]]),
      );
    const current = partsWhere(
      (stage, theirs) => theirs[stage] === keys[stage] && (stage === "shape" || !this.isEditing),
    );
    const latest = partsWhere((_, theirs) => theirs.shape === keys.shape);
    const history = current.selection ? withQuestion(this.history, question) : this.history;
    if (history !== this.history) void remember({ question, history });
    this.history = history;
    this.draw({ question, activity, current, latest, history });
  }
}
