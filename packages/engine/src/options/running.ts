import type { Loader } from "@bilin/graph";
import { routeNames, type Progress } from "@bilin/lyapunov";
import {
  anyText,
  counts,
  oneOf,
  valuesWhere,
  type Model,
  type Option,
  type OptionsOf,
} from "@bilin/model";

/** How the equations are solved. No answer depends on these beyond its stated accuracy. */
export const solverTable = {
  /** Default: the one with the least estimated cost. */
  route: {
    values: oneOf(routeNames),
    label: "Route",
    summary: "How the equations are solved. Default: the route with the least estimated cost",
    placeholder: "NAME",
  },
  /** Default: one for each core, and at most 8. */
  threads: {
    values: counts,
    label: "Threads",
    summary: "The most threads to use. Default: one for each core, and at most 8",
    placeholder: "N",
  },
} as const satisfies Record<string, Option>;

function callback<Callback>(label: string, summary: string): Option<Callback> {
  const values = valuesWhere<Callback>("a function", (value) => typeof value === "function");
  return { values, label, summary };
}

/** What a program passes, and a command line has no flag for. */
export const callerTable = {
  /** What messages call the input. With contents, its extension also hints at the format. */
  name: { values: anyText, label: "Name", summary: "What messages call the input" },
  /** Fetches a file by its path. Default: Node's file system. */
  readFile: callback<Loader>("File loader", "Fetches a file by its path"),
  signal: {
    values: valuesWhere<AbortSignal>(
      "an AbortSignal",
      (value) => typeof (value as AbortSignal | null)?.throwIfAborted === "function",
    ),
    label: "Signal",
    summary: "Stops the work",
  },
  progress: callback<(progress: Progress) => void>("Progress", "Hears how far the work has come"),
  /** Hears each of the answer's `notes` as soon as it is known, even if an error follows. */
  onNote: callback<(note: string) => void>("Notes", "Hears each note as soon as it is known"),
  /** Hears when the set-up is done, and the question's own work begins. */
  onModel: callback<(model: Model) => void>("Model", "Hears when the model is ready"),
} as const satisfies Record<string, Option>;

export type SolverOptions = OptionsOf<typeof solverTable>;
export type CallerOptions = OptionsOf<typeof callerTable>;
