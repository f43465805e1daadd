import type { Loader } from "@bilin/graph";
import { InputError, type RunOptions } from "@bilin/lyapunov";
import {
  checkSettings,
  onOrOff,
  type Input,
  type Model,
  type ModelSettings,
  type OptionTable,
} from "@bilin/model";
import { solveAnalyze, type SolvedAnalyze } from "./analyze.js";
import type { AnalyzeAnswer } from "./answers/analyze.js";
import type { ProtectAnswer } from "./answers/protect.js";
import type { RankAnswer } from "./answers/rank.js";
import type { SweepAnswer } from "./answers/sweep.js";
import { defend } from "./defence/defend.js";
import type { Defence } from "./defence/types.js";
import { readFromDisk, remembering } from "./files.js";
import type {
  AttackAnswer,
  AttackOptions,
  DefenceAnswer,
  DefenceOptions,
  HedgeAnswer,
  HedgeOptions,
  SolvedAttack,
  SolvedDefence,
  SolvedHedge,
} from "./game/types.js";
import { readOptionsOf, readSource, settingsOf, type NetworkInput } from "./input.js";
import { ModelStore } from "./models.js";
import {
  checkOptions,
  overDefaults,
  questionTables,
  type ModelOptions,
  type ProtectOptions,
  type RankOptions,
  type SimulateOptions,
  type SweepOptions,
} from "./options/index.js";
import { planProtect, type SolvedProtect } from "./protect.js";
import type { Question } from "./question.js";
import { solveRank, type SolvedRank } from "./rank.js";
import type { SimulateAnswer, SolvedSimulate } from "./simulate/types.js";
import { planSweep, type SolvedSweep } from "./sweep.js";
import { TimeLimit } from "./time-limit.js";

/** Defaults for every question of a session. Each question uses those that it has. */
export interface SessionOptions extends ProtectOptions, RankOptions, SweepOptions {
  /**
   * Gives each question a fresh model on the shared set-up. That costs a little, and then a search
   * that is limited by work gets exactly as far, whatever was asked before it.
   */
  readonly repeatable?: boolean;
}

const sessionTable = {
  ...questionTables.protect,
  ...questionTables.rank,
  ...questionTables.sweep,
  repeatable: { values: onOrOff, label: "Repeatable", summary: "Give each question a fresh model" },
};

/** Equal for options that read an input alike. Contents given as bytes go by their identity. */
function sameReading(a: object, b: object): boolean {
  const [first, second] = [a, b] as Record<string, unknown>[];
  return Object.keys({ ...a, ...b }).every(
    (name) =>
      first[name] === second[name] ||
      (Array.isArray(first[name]) && JSON.stringify(first[name]) === JSON.stringify(second[name])),
  );
}

/**
 * Questions about one input. The input is read once, and the solver's set-up is kept for as long as
 * the settings allow. Questions are answered one at a time, in the order in which they were asked.
 */
export class Session {
  private readonly models: ModelStore;
  private readonly load: Loader;
  private reading?: { readonly options: object; readonly input: Input };
  private lastQuestion: Promise<unknown> = Promise.resolve();
  private unanswered = 0;
  private isDisposed = false;

  constructor(
    private readonly source: NetworkInput,
    private readonly defaults: SessionOptions = {},
  ) {
    checkOptions(sessionTable, defaults);
    this.models = new ModelStore(defaults.repeatable ?? false);
    this.load = remembering(defaults.readFile ?? readFromDisk);
  }

  /** Chooses what to protect against an attacker who shakes only `attacker` edges. */
  protect(options: DefenceOptions): Promise<DefenceAnswer>;
  /** Chooses what to protect within a budget, and proves how close to the best that is. */
  protect(options?: ProtectOptions): Promise<ProtectAnswer>;
  async protect(
    options: ProtectOptions | DefenceOptions = {},
  ): Promise<ProtectAnswer | DefenceAnswer> {
    if ((options as Partial<DefenceOptions> | null)?.attacker !== undefined) {
      return (await this.solveDefence(options as DefenceOptions)).answer;
    }
    return (await this.solveProtect(options as ProtectOptions)).answer;
  }

  /** Finds the strongest attack on a few edges, and bounds every other. */
  async attack(options: AttackOptions = {}): Promise<AttackAnswer> {
    return (await this.solveAttack(options)).answer;
  }

  /** Makes one choice for several scenarios. */
  async hedge(options: HedgeOptions = {}): Promise<HedgeAnswer> {
    return (await this.solveHedge(options)).answer;
  }

  /** Says whether the system is stable and by what margin, and which nodes suffer most. */
  async analyze(options: ModelOptions = {}): Promise<AnalyzeAnswer> {
    return (await this.solveAnalyze(options)).answer;
  }

  /** Scores each purchase on its own. */
  async rank(options: RankOptions = {}): Promise<RankAnswer> {
    return (await this.solveRank(options)).answer;
  }

  /** Gives the damage against the budget, method by method. */
  async sweep(options: SweepOptions = {}): Promise<SweepAnswer> {
    return (await this.solveSweep(options)).answer;
  }

  /** Simulates the system, and sets the result beside the prediction. */
  async simulate(options: SimulateOptions = {}): Promise<SimulateAnswer> {
    return (await this.solveSimulate(options)).answer;
  }

  /** `protect`, with the model and the result that the answer was made from. */
  solveProtect(options: ProtectOptions = {}): Promise<SolvedProtect> {
    return this.ask(questionTables.protect, options, planProtect);
  }

  /** `solveProtect` against an attacker. */
  solveDefence(options: DefenceOptions): Promise<SolvedDefence> {
    return this.ask(questionTables.defence, options, (all) => async (question) => {
      const { solveDefence } = await import("./game/defence.js");
      return solveDefence(question, all);
    });
  }

  solveAttack(options: AttackOptions = {}): Promise<SolvedAttack> {
    return this.ask(questionTables.attack, options, (all) => async (question) => {
      const { solveAttack } = await import("./game/attack.js");
      return solveAttack(question, all);
    });
  }

  solveHedge(options: HedgeOptions = {}): Promise<SolvedHedge> {
    return this.ask(questionTables.hedge, options, (all) => async (question) => {
      const { solveHedge } = await import("./game/hedge.js");
      return solveHedge(question, this.source, all);
    });
  }

  solveAnalyze(options: ModelOptions = {}): Promise<SolvedAnalyze> {
    return this.ask(
      questionTables.model,
      options,
      (all) => (question) => solveAnalyze(question, all),
    );
  }

  solveRank(options: RankOptions = {}): Promise<SolvedRank> {
    return this.ask(questionTables.rank, options, (all) => (question) => solveRank(question, all));
  }

  solveSweep(options: SweepOptions = {}): Promise<SolvedSweep> {
    return this.ask(questionTables.sweep, options, planSweep);
  }

  solveSimulate(options: SimulateOptions = {}): Promise<SolvedSimulate> {
    return this.ask(questionTables.simulate, options, (all) => async (question) => {
      const { solveSimulate } = await import("./simulate/simulate.js");
      return solveSimulate(question, all);
    });
  }

  /**
   * Tests and explains a selection that was made with `robustness: false`, so that an app can show
   * the selection first. `options` are those that it was made with; their `robustness: false` does
   * not apply here. A large network still needs `robustness: true`.
   */
  defend({ result }: SolvedProtect, options: ProtectOptions = {}): Promise<Defence> {
    return this.ask(questionTables.protect, options, (all) => async (question) => {
      if (result.kind !== "selected") return {};
      const clock = new TimeLimit(all.timeLimit);
      const robustness = all.robustness === false ? undefined : all.robustness;
      return defend(question, await question.model(), result, { ...all, robustness }, clock);
    });
  }

  /** The input as it was read, and the model's settings with their lists read. Solves nothing. */
  read(options: ModelOptions = {}): Promise<{ input: Input; settings: ModelSettings }> {
    return this.ask(questionTables.model, options, () => ({ input, settings }) => ({
      input,
      settings,
    }));
  }

  /**
   * The model, for work of your own. Its objective can be used until the session ends, a setting
   * changes the set-up, or four other models have been asked for.
   */
  model(options: ModelOptions = {}): Promise<Model> {
    return this.ask(questionTables.model, options, () => (question) => question.model());
  }

  /** Ends the session's threads and frees its memory, once the questions under way are answered. */
  dispose(): void {
    this.isDisposed = true;
    if (this.unanswered === 0) this.models.clear();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** `plan` checks the options before anything is read, and gives the work that answers them. */
  private async ask<Options extends ModelOptions, Result>(
    table: OptionTable,
    options: Options,
    plan: (options: Options) => (question: Question) => Result | Promise<Result>,
  ): Promise<Result> {
    if (this.isDisposed) {
      throw new InputError("disposed", "This session has been disposed. Open another.");
    }
    checkOptions(table, options);
    const all = overDefaults(this.defaults, options);
    const work = plan(all);
    const answer = this.lastQuestion.then(async () => work(await this.prepare(all)));
    this.lastQuestion = answer.catch(() => undefined);
    this.unanswered++;
    try {
      return await answer;
    } finally {
      this.unanswered--;
      if (this.isDisposed) this.dispose();
    }
  }

  private async prepare(options: ModelOptions): Promise<Question> {
    const { signal, readFile } = options;
    signal?.throwIfAborted();
    const load = readFile && readFile !== this.defaults.readFile ? readFile : this.load;
    const settings = await settingsOf(options, load);
    checkSettings(settings);
    const reading = readOptionsOf(options, settings);
    if (!this.reading || !sameReading(this.reading.options, reading)) {
      const input = await readSource(this.source, { ...reading, load, signal });
      this.reading = { options: reading, input };
    }
    const { input } = this.reading;

    const notes = new Set<string>();
    function note(...added: readonly string[]): void {
      for (const text of added.filter((candidate) => !notes.has(candidate))) {
        notes.add(text);
        options.onNote?.(text);
      }
    }
    note(...input.notes);
    const isRepeatable = this.defaults.repeatable ?? false;
    const about = (settings: ModelSettings): Question => ({
      ...{ input, settings, load, isRepeatable, note },
      model: async (run?: RunOptions): Promise<Model> => {
        const built = await this.models.get(input, settings, { ...options, ...run });
        note(...built.notes);
        options.onModel?.(built);
        return built;
      },
      under: (changes) => about({ ...settings, ...changes }),
      notes: () => [...notes],
    });
    return about(settings);
  }
}

/** Opens a session on one input. Dispose it when you are done. */
export function openSession(input: NetworkInput, defaults?: SessionOptions): Session {
  return new Session(input, defaults);
}
