import { exportNetwork, type ExportFormat, type FileContent, type Network } from "@bilin/graph";
import { checkExport } from "@bilin/graph/internal";
import { plural } from "@bilin/report/internal/words";
import type { Job } from "./job.js";

/** A network as the content of a file. Tells the user if reading that back would give another model. */
export function networkFile(
  job: Job,
  network: Network,
  format: ExportFormat,
): Promise<FileContent> {
  job.note(...checkExport(network, format));
  if (format === "csv") {
    const { nodes, edges } = network;
    const lone =
      nodes.length - new Set(edges.flatMap(({ source, target }) => [source, target])).size;
    const remedy = "GraphML, GEXF and JSON keep them.";
    if (lone > 0) job.note(`CSV leaves out ${plural(lone, "node")} without edges. ${remedy}`);
    if (nodes.some(({ decay }) => decay !== undefined))
      job.note(`CSV leaves out the decays. ${remedy}`);
  }
  return exportNetwork(network, format);
}
