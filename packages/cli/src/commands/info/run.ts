import { describeInput, exportFormats, type Input, type Network } from "@bilin/graph";
import { InputError } from "@bilin/lyapunov";
import { describeSize, formatNumber, plural } from "@bilin/report/internal/words";
import type { ModelFlags } from "../../flags/model.js";
import type { OutFlags } from "../../flags/output.js";
import type { Job } from "../../job.js";
import { openNet, printed } from "../../model.js";
import { networkFile } from "../../network-file.js";
import { paragraph } from "../../text/format.js";
import { table } from "../../text/table.js";

const EDGES_SHOWN = 5;

function fileSentence(input: Input): string {
  if (input.kind === "system") {
    const { input: B, output: C } = input.system;
    return `It is a system file with ${plural(B.columns, "input")} and ${plural(C.rows, "output")}.`;
  }
  const { format, edges, weightSum } = input.file;
  return `Format: ${format}. It lists ${plural(edges, "edge")}, with weights that add up to ${formatNumber(weightSum, 10)}.`;
}

function networkText({ nodes, edges }: Network): string[] {
  if (edges.length === 0) return [];
  const first = edges.slice(0, EDGES_SHOWN);
  const least = edges.reduce((found, { weight }) => Math.min(found, weight), Infinity);
  const most = edges.reduce((found, { weight }) => Math.max(found, weight), -Infinity);
  return [
    paragraph(
      least === most
        ? `Every weight is ${formatNumber(most, 6)}.`
        : `Weights run from ${formatNumber(least, 6)} to ${formatNumber(most, 6)}.`,
      nodes.some(({ decay }) => decay !== undefined) && "Nodes have their own decay.",
      nodes.some(({ x }) => x !== undefined) && "Nodes have positions.",
      edges.length > EDGES_SHOWN ? "The first edges:" : "The edges:",
    ),
    table(first, [
      { title: "source", align: "left", cell: ({ source }) => nodes[source].name },
      { title: "", cell: ({ directed }) => (directed ? "→" : "–") },
      { title: "target", align: "left", cell: ({ target }) => nodes[target].name },
      { title: "weight", cell: ({ weight }) => formatNumber(weight, 6) },
      first[0].noise !== undefined && {
        title: "noise",
        cell: ({ noise }) => formatNumber(noise!, 6),
      },
      first[0].cost !== undefined && { title: "cost", cell: ({ cost }) => formatNumber(cost!, 6) },
    ]),
  ];
}

export async function run(job: Job, flags: ModelFlags & OutFlags, net: string): Promise<void> {
  const outputs = job.plan(flags.out, exportFormats);
  const { input, settings } = await (await openNet(job, flags, net)).read();
  const description = describeInput(input, settings);
  const { network, summary, notes } = description;
  job.note(...notes);
  for (const output of outputs) {
    if (!network) {
      throw new InputError(
        "bad-out",
        `${input.name} is a system file, which has no network to write. Leave out --out.`,
      );
    }
    job.write(output, await networkFile(job, network, output.format));
  }
  job.print({
    json: () => printed({ network: summary, file: input.file, notes }),
    text: () => [
      `${paragraph(`Read ${input.name}: ${describeSize(description)}.`)}\n${paragraph(fileSentence(input))}`,
      ...(network ? networkText(network) : []),
    ],
  });
}
