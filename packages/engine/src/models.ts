import type { RunOptions } from "@bilin/lyapunov";
import { buildModel, settingsKey, type Input, type Model, type ModelSettings } from "@bilin/model";
import { asksForOutages } from "@bilin/model/internal";
import type { SolverOptions } from "./options/running.js";

/** A caller may go on using this many of the latest models. They share one set-up. */
const MODELS_KEPT = 4;

/** Builds the models of a session, and keeps the latest so that the next can share their set-up. */
export class ModelStore {
  private input?: Input;
  private setUpKey?: string;
  /** The model whose set-up the others share. It has every vulnerable edge exposed. */
  private first?: Model;
  /** By their settings, the latest last. */
  private readonly kept = new Map<string, Model>();

  /** If `isRepeatable`, no model serves twice, so that no answer depends on earlier questions. */
  constructor(private readonly isRepeatable: boolean) {}

  async get(
    input: Input,
    settings: ModelSettings,
    options: SolverOptions & RunOptions,
  ): Promise<Model> {
    const { route: method, threads, signal, progress } = options;
    const solving = { method, threads, signal, progress };
    const setUpKey = JSON.stringify([settingsKey(settings, "set-up"), method, threads]);
    if (input !== this.input || setUpKey !== this.setUpKey) this.clear();
    [this.input, this.setUpKey] = [input, setUpKey];

    const key = settingsKey(settings, "question");
    const known = this.kept.get(key);
    this.kept.delete(key);
    if (known && !this.isRepeatable) return this.keep(key, known);
    this.release(known);

    // Without noise there is nothing to set up, and with edges protected there is too little.
    if (settings.noise === 0 || settings.load === 0) {
      return this.keep(key, await buildModel(input, settings, solving));
    }
    if (!this.first && settings.protect && !asksForOutages(settings)) {
      const whole = { ...settings, protect: undefined, load: undefined, noise: 1 };
      this.first = await buildModel(input, whole, solving);
    }
    const model = await buildModel(input, settings, { ...solving, reuse: this.first?.objective });
    this.first ??= model;
    return this.keep(key, model);
  }

  /** Ends every model's threads and frees its memory. */
  clear(): void {
    for (const model of this.kept.values()) this.release(model);
    this.kept.clear();
    this.first?.objective.dispose();
    this.first = undefined;
  }

  private keep(key: string, model: Model): Model {
    this.kept.set(key, model);
    if (this.kept.size > MODELS_KEPT) {
      const [[oldestKey, oldest]] = this.kept;
      this.kept.delete(oldestKey);
      this.release(oldest);
    }
    return model;
  }

  private release(model: Model | undefined): void {
    if (model !== this.first) model?.objective.dispose();
  }
}
