import type { Loader } from "@bilin/graph";
import type { RunOptions } from "@bilin/lyapunov";
import type { Input, Model, ModelSettings } from "@bilin/model";

/** A question's input and settings, once they are read. */
export interface Question {
  readonly input: Input;
  readonly settings: ModelSettings;
  /** Builds the model, or finds it among the session's. `run` replaces the question's own. */
  readonly model: (run?: RunOptions) => Promise<Model>;
  /** The same question with these settings changed. It shares the notes and the session's models. */
  readonly under: (changes: ModelSettings) => Question;
  /** Fetches a further file that the question names. */
  readonly load: Loader;
  /** Whether the answer must not depend on how much set-up earlier questions have left. */
  readonly isRepeatable: boolean;
  /** Adds notes to the answer, once each. */
  readonly note: (...notes: readonly string[]) => void;
  /** The notes so far. */
  readonly notes: () => string[];
}

/** An answer, with what it was made from. That is what a report is drawn from. */
export interface Solved<Answer, Result> {
  readonly answer: Answer;
  /** It belongs to the session, and its objective ends with that. */
  readonly model: Model;
  /** As the library below gave it: by channel index, and with infinite values as they are. */
  readonly result: Result;
}
