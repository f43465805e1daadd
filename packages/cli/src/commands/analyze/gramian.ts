import { writeCsv, type Model } from "@bilin/graph";
import { safeJson } from "@bilin/model/text";
import { reachabilityGramian } from "@bilin/lyapunov";
import type { Output } from "../../io/output.js";
import type { Job } from "../../job.js";

/** A line at a time, since the whole text may be longer than a string can be. */
function* lines(
  format: string,
  states: readonly string[],
  row: (i: number) => number[],
): Iterable<string> {
  if (format === "csv") {
    yield writeCsv(["", ...states], []);
    for (const [i, name] of states.entries())
      yield `${writeCsv([name], []).trimEnd()},${row(i).join(",")}\n`;
  } else if (format === "mtx") {
    yield `%%MatrixMarket matrix array real symmetric\n${states.length} ${states.length}\n`;
    for (const i of states.keys()) yield `${row(i).slice(i).join("\n")}\n`;
  } else {
    yield `{\n  "schema": 1,\n  "states": ${safeJson(states)},\n  "P": [`;
    for (const i of states.keys()) yield `${i > 0 ? "," : ""}\n    ${JSON.stringify(row(i))}`;
    yield "\n  ]\n}\n";
  }
}

export function writeGramian(
  job: Job,
  model: Model,
  outputs: readonly Output[],
  threads?: number,
): void {
  const result = reachabilityGramian(model.system, { threads, progress: job.progress });
  for (const output of outputs) {
    if (result.kind === "unstable")
      job.note(`An unstable system has no P to write to ${output.path}.`);
    else
      job.write(
        output,
        lines(output.format, model.states, (i) => result.X.getRow(i)),
      );
  }
}
