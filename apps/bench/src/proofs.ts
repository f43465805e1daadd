import { existsSync } from "node:fs";
import { join } from "node:path";
import { openSession, protectNetwork, type ProtectOptions } from "@bilin/engine";
import { seconds, type Row } from "./rows.js";

/** Real networks, which are not shipped, by the name of their file in the folder of --networks. */
const REAL: readonly (readonly [string, ProtectOptions])[] = [
  ["Geant2012.graphml", {}],
  ["Cogentco.gml", {}],
  ["Kdl.graphml", {}],
  ["case118.m", {}],
  ["case300.m", {}],
  ["USAir97.net", {}],
  ["celegansneural.gml", {}],
  ["lesmis.gexf", {}],
  ["karate.mtx", {}],
  ["PKN-ExtLiverPCB.sif", { coupling: "diffusive" }],
];

const GENERATED: typeof REAL = [
  ["ba:100,2", {}],
  ["ba:100,2", { coupling: "diffusive" }],
  ["ba:400,1", {}],
  ["ring:200", {}],
];

const TARGET = 0.99;

/** A nearly complete graph, on which only a long search proves much. Its proof depends on the machine. */
const DENSE = {
  file: "us-top20.csv",
  options: {
    disturb: ["ATL", "DEN", "IAD"],
    budget: 20,
    load: 0.9,
    method: "exact",
    timeLimit: 20,
  },
  target: 0.9,
};

function roundedDown(share: number): string {
  return (Math.floor(1000 * share) / 1000).toFixed(3);
}

async function denseRow(folder: string): Promise<Row> {
  const { file, options, target } = DENSE;
  const answer = await protectNetwork(join(folder, file), { ...options, robustness: false });
  const share = answer.stable ? (answer.certifiedShare ?? 0) : 0;
  return {
    work: `Certified share on ${file} by exact in ${options.timeLimit} s`,
    ours: roundedDown(share),
    target: `${target}: ${share >= target ? "met" : "MISSED"}`,
  };
}

/** The least share that the default method certifies at budgets 10 and 50 and loads 0.5 and 0.9. */
export async function* proofRows(folder?: string): AsyncGenerator<Row> {
  const isThere = (file: string): boolean => folder !== undefined && existsSync(join(folder, file));
  if (folder && isThere(DENSE.file)) yield await denseRow(folder);
  for (const [name, settings] of folder ? REAL.filter(([file]) => isThere(file)) : GENERATED) {
    const session = openSession(folder ? join(folder, name) : name, {
      ...settings,
      robustness: false,
    });
    const shares: number[] = [];
    const start = performance.now();
    for (const load of [0.5, 0.9]) {
      for (const budget of [10, 50]) {
        const answer = await session.protect({ load, budget });
        shares.push(answer.stable ? (answer.certifiedShare ?? 0) : 0);
      }
    }
    session.dispose();
    const met = shares.filter((share) => share >= TARGET).length;
    const time = seconds((performance.now() - start) / 1000);
    yield {
      work: `Certified shares on ${[name, ...Object.values(settings).map(String)].join(", ")}`,
      ours: `${shares.map(roundedDown).join(", ")} in ${time}`,
      target: `${TARGET}: ${met === shares.length ? "met" : `MISSED in ${shares.length - met}`}`,
    };
  }
}
