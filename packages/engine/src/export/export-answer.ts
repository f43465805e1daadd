import { exportResults, type ExportFormat, type FileContent } from "@bilin/graph";
import { checkExport, exportNodes, exportTable } from "@bilin/graph/internal";
import { InputError } from "@bilin/lyapunov";
import type { Model, NamedSystem } from "@bilin/model";
import { safeJson } from "@bilin/model/text";
import type { ProtectResult, RankResult, SweepResult } from "@bilin/optimizers";
import type { Findings } from "../findings.js";
import { exportGame } from "../game/export.js";
import type { AttackResult, DefenceResult, HedgeResult } from "../game/types.js";
import { rankingColumns, selectionColumns, sweepColumns, varianceColumns } from "./columns.js";

/** What `solveProtect` or one of the other `solve` methods of a session gave, or a copy from a worker. */
export interface Exportable {
  readonly model: Model | NamedSystem;
  readonly result:
    | ProtectResult
    | RankResult
    | SweepResult
    | Findings
    | AttackResult
    | DefenceResult
    | HedgeResult;
  readonly answer?: object;
}

export interface ExportOptions {
  /** Told what the file lacks, or what may look wrong in the program that opens it. */
  readonly onNote?: (note: string) => void;
}

/** Each selection's columns, so that several files cost one solve. */
const scored = new WeakMap<object, ReturnType<typeof selectionColumns>>();

function exportVariances(
  model: NamedSystem,
  findings: Findings,
  format: string,
): Promise<FileContent> {
  const { network, watchedStates, stateNodes, states } = model;
  const columns = varianceColumns(model, findings);
  const watched = watchedStates.map((state) => stateNodes[state]);
  if (!network) {
    return exportTable(
      "states",
      { state: watched.map((state) => states[state]), ...columns },
      format,
    );
  }
  const nodes = watched.map(
    (node) => network.nodes[node] ?? { name: states[node], id: states[node] },
  );
  return exportNodes({ nodes, crs: network.crs }, columns, format);
}

/**
 * An answer as the content of a file. It runs in browsers too.
 *
 * A selection, an attack or a ranking gives the network with each edge's results, in any of csv, xlsx, geojson,
 * graphml, gexf and json. An analysis gives each node's variance as csv, xlsx or geojson, and a sweep
 * its table as csv or xlsx; for those two, json is the answer itself. Call it before the session is
 * disposed, since it solves for the gains of what was not chosen. A model that came from a worker has
 * no objective, and leaves those gains out.
 *
 * Throws `InputError` if the format does not fit, or if the answer has nothing to list.
 */
export async function exportAnswer(
  { model, result, answer }: Exportable,
  format: ExportFormat,
  { onNote }: ExportOptions = {},
): Promise<FileContent> {
  const isAnalysis = !("kind" in result);
  const notes = checkExport(model.network, format, isAnalysis ? "node" : "edge");
  for (const note of notes) onNote?.(note);
  if (format === "json" && answer && (isAnalysis || result.kind === "swept")) {
    return `${safeJson(answer, 2)}\n`;
  }
  if (isAnalysis) return exportVariances(model, result, format);
  switch (result.kind) {
    case "selected": {
      const columns = scored.get(result) ?? selectionColumns(model, result, onNote);
      scored.set(result, columns);
      const chosen = result.steps.map(({ channel }) => channel);
      return exportResults(model, format, { protected: chosen, columns });
    }
    case "ranked": {
      const { edges = [] } = (answer ?? {}) as { edges?: readonly object[] };
      return exportResults(model, format, { columns: rankingColumns(result, edges) });
    }
    case "swept":
      return exportTable("sweep", sweepColumns(result), format);
    case "attacked":
    case "defended":
    case "hedged":
      return exportGame(model, result, format);
    default:
      throw new InputError(
        "no-result",
        "The system stays unstable, so there is nothing to export. Check `stable` in the answer first.",
      );
  }
}
