import { InputError } from "@bilin/lyapunov";
import { gridDynamics, type Network } from "@bilin/model";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { describeInput } from "../../index.js";
import { machineFile, matpowerCase, pandapowerNet, psseCase } from "../../testing/grids.js";
import { bytesOf, loaderOf, read, refusal } from "../../testing/read.js";

/** "1-2=4": each edge's ends and its weight, to ten digits. */
const weights = ({ nodes, edges }: Network) =>
  edges.map(
    ({ source, target, weight }) =>
      `${nodes[source].name}-${nodes[target].name}=${Number(weight.toPrecision(10))}`,
  );

const branch = (ends: string, reactance: number, tap = 0, shift = 0) =>
  `${ends} 0 ${reactance} 0 90 0 0 ${tap} ${shift} 1;`;

describe("MATPOWER", () => {
  test("buses keep their numbers, and carry their names, loads and generators", async () => {
    const { grid, nodes } = await read(matpowerCase());
    expect(grid).toEqual({ baseMva: 10 });
    expect(nodes.map(({ name }) => name)).toEqual(["1", "2", "3"]);
    expect(nodes.map(({ bus }) => bus)).toEqual([
      {
        name: "Mill 50%",
        kv: 20,
        load: 0,
        reference: true,
        generators: [{ output: 1, rating: 8 }],
      },
      { name: "King's Lynn", kv: 20, load: 400 },
      { name: "}", kv: 20, load: 600 },
    ]);
  });

  test("a tap scales the reactance, and parallel branches add with their signs", async () => {
    const branches = branch("1 2", 0.1, 0.8, 5) + branch("2 3", 0.1) + branch("3 2", -0.2);
    const network = await read(matpowerCase("", branches));
    expect(weights(network)).toEqual(["1-2=12.5", "2-3=5"]);
    expect(network.edges[1].parallel?.map(({ weight }) => weight)).toEqual([10, -5]);
    expect(network.edges[1].attributes).toEqual({ kind: "line", rating: 180 });
    expect(network.notes.join()).toContain("phase shift of 1 transformer");
    expect(network.notes.join()).not.toContain("negative");
  });

  test("a negative sum counts by its size, with a note", async () => {
    const network = await read(matpowerCase("", branch("1 2", 0.5) + branch("2 1", -0.1)));
    expect(weights(network)).toEqual(["1-2=8"]);
    expect(network.edges[0].susceptance).toBe(-8);
    expect(describeInput(network).notes.join()).toMatch(/negative reactance of 1 edge.*"1:2"/);
  });

  test("two equal circuits in opposite directions are not taken for mirror rows", async () => {
    const network = await read(matpowerCase("", branch("1 2", 0.5) + branch("2 1", 0.5)));
    expect(weights(network)).toEqual(["1-2=4"]);
  });

  test("an isolated bus is left out with its branches", async () => {
    const network = await read(matpowerCase().replace("3 1 600", "3 4 600"));
    expect(network.nodes).toHaveLength(2);
    expect(weights(network)).toEqual(["1-2=2"]);
  });

  test("a feeder's conversion of ohms and kilowatts is followed", async () => {
    const network = await read(
      matpowerCase(`[PQ, PV, ...
        REF] = idx_bus;
      Vbase = mpc.bus(1, BASE_KV) * 1e3; Sbase = mpc.baseMVA * 1e6; % in VA
      mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (Vbase^2 / Sbase);
      mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;
      pf = 0.5;
      mpc.bus(:, QD) = mpc.bus(:, PD) * sin(acos(pf));
      mpc.bus(:, PD) = mpc.bus(:, PD) * pf;
      mpc.branch(2, RATE_A) = 70;`),
    );
    expect(weights(network)).toEqual(["1-2=80", "2-3=20"]);
    expect(network.nodes[1].bus?.load).toBe(0.2);
  });

  test.each([
    "mpc.branch(1, BR_STATUS) = 0;",
    "mpc.branch(2, :) = [];",
    "mpc.branch(:, 3) = [];",
    "mpc.branch(:, 4) = mpc.branch(:, 4) * unknown;",
    "mpc.branch(:, 4) = mpc.branch(:, 4) * 2 + 1;",
    "mpc.branch(:, 4) *= 2;",
    "mpc.branch(find(x == 1, 1), 4) = 2;",
    "if heavy, mpc.branch(:, 4) = mpc.branch(:, 4) / 2; end",
    "k = 2; if heavy, k = 3; end; mpc.branch(:, 4) = mpc.branch(:, 4) / k;",
    "mpc.branch = mpc.branch(1:end-1, :);",
    "mpc.bus(3, BUS_TYPE) = 4;",
    "mpc = apply_changes(1, mpc, table);",
  ])("%s is refused", async (code) => {
    expect(await refusal(matpowerCase(code))).toMatch(/^net:11: this line changes .* savecase/);
  });

  test("code that changes only the dispatch gets a note", async () => {
    const { notes } = await read(matpowerCase("mpc.gen(1, PG) = 5;"));
    expect(notes.join()).toContain("changes its generators in code");
  });

  test("too many branches are refused before any is read", async () => {
    const file = `mpc.bus = [x];\nmpc.bus = [x];\nmpc.branch = [\n${"1\n".repeat(5_000_001)}];`;
    expect(await refusal(file)).toContain("limit of 5,000,000 edges");
  });
});

describe("PSS/E", () => {
  const star = "star 2-3-4 1";

  test.each([30, 31, 32, 33, 34, 35])("version %i gives the same grid", async (version) => {
    const network = await read(psseCase(version));
    expect(network.file.format).toBe("psse");
    expect(network.grid).toEqual({ baseMva: 100, frequency: 50 });
    expect(weights(network)).toEqual([
      "1-2=2",
      "1-3=2",
      `2-${star}=10`,
      `3-${star}=5`,
      `4-${star}=3.333333333`,
    ]);
    expect(network.edges[0].attributes).toEqual({
      kind: "line",
      circuit: 1,
      rating: 300,
      length: 40,
    });
    expect(network.nodes.map(({ bus }) => bus)).toEqual([
      {
        ...{ name: "A/B, C", kv: 220, load: 0, imported: -15, reference: true },
        generators: [{ output: 120, rating: 200 }],
      },
      { name: "TOWN", kv: 220, load: 60 },
      { name: "TOWN", kv: 110, load: 90 },
      { name: "WORKS", kv: 20, load: 2.5, imported: 15, generators: [{ output: 30, rating: 180 }] },
      { load: 0 },
    ]);
    expect(network.notes.join()).not.toContain("phase shift");
  });

  test("a winding can be out of service, or be the star point itself", async () => {
    expect(weights(await read(psseCase(33, { status: 4 }))).slice(2)).toEqual([
      `3-${star}=5`,
      `4-${star}=3.333333333`,
    ]);
    const centred = await read(psseCase(33, { pairs: [0.1, 0.2, 0.3] }));
    expect(weights(centred).slice(2)).toEqual(["2-3=10", "4-3=5"]);
  });

  test("a dynamics file gives inertia to the machines that it describes", async () => {
    const load = loaderOf({ "data/units.dyr": machineFile });
    const network = await read(psseCase(33), { dyr: "data/units.dyr", load });
    expect(network.grid?.machineFile).toBe("units.dyr");
    expect(network.nodes.flatMap(({ bus }) => bus?.generators ?? [])).toEqual([
      { output: 120, rating: 200, inertiaConstant: 6.5, dampingConstant: 2 },
      { output: 30, rating: 180, inertiaConstant: 0 },
    ]);
    expect(network.notes.join()).toContain("no inertia to 1 generator");
  });

  test.each([
    [psseCase(29), undefined, /version 29.*30 to 35/],
    [psseCase(33).split("0 / END OF GENERATOR")[0], undefined, /ends inside the generator data/],
    [
      psseCase(33).replace("0,0.5,", "0,x,"),
      undefined,
      /^net:\d+: the reactance in field 5 is "x"/,
    ],
    [psseCase(33), "9 'GENCLS' 1 3 0 /", /describes none of its generators/],
    [psseCase(33), "1 'GENCLS' 1 3 0", /no slash/],
    ["a,b\nb,c", machineFile, /no grid file/],
  ])("fault %# is refused", async (file, dyr, message) => {
    expect(await refusal(file, { dyr: dyr === undefined ? dyr : bytesOf(dyr) })).toMatch(message);
  });
});

describe("pandapower", () => {
  test("ohms, short-circuit voltages, taps and switches give the DC model", async () => {
    const network = await read(pandapowerNet());
    expect(network.grid).toEqual({ baseMva: 10, frequency: 50 });
    expect(weights(network)).toEqual(["Busbar-Farm=40", "Grid-Busbar=80"]);
    expect(network.nodes[0]).toMatchObject({ id: "0", x: 8.5, y: 47.25 });
    const { injection, inertia } = gridDynamics(network)!;
    expect(injection).toEqual([0.1, -0.2, 0.1]);
    expect(inertia.map((value) => value > 0)).toEqual([true, false, false]);
  });

  test("a faulty row is named by its table and index", async () => {
    const line = [{ from_bus: 1, to_bus: 2, length_km: 5 }];
    expect(await refusal(pandapowerNet({ line }))).toMatch(/^net, line "0": its x_ohm_per_km is/);
  });
});

describe("a damaged file gives a finite grid or an input error", () => {
  const pieces = [
    ..."0 -1 4 1e999 1e-320 1e308 NaN null [] {} x , ; / ' \" [ ] { } ( = ... % Q".split(" "),
    ...["", "\n"],
  ];
  const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...pieces)), {
    minLength: 1,
    maxLength: 3,
  });
  const damage = (text: string, changes: [number, string][]) => {
    const tokens = text.match(/[\w.]+\s*|[^]/g) ?? [""];
    for (const [position, piece] of changes) tokens[position % tokens.length] = `${piece} `;
    return tokens.join("");
  };
  const scaling = "k = 2; mpc.branch(:, 4) = mpc.branch(:, 4) / k;";

  test.each([
    ["matpower", matpowerCase(scaling), undefined],
    ["psse", psseCase(35), undefined],
    ["psse", psseCase(33), machineFile],
    ["pandapower", pandapowerNet(), undefined],
  ])("%s, sample %#", async (format, file, dyr) => {
    const property = fc.asyncProperty(edits, async (changes) => {
      const reading = dyr
        ? read(file, { format, dyr: bytesOf(damage(dyr, changes)) })
        : read(damage(file, changes), { format });
      const outcome = await reading.catch((error: unknown) => error);
      if (outcome instanceof InputError) return;
      if (outcome instanceof Error) throw outcome;
      // JSON writes NaN and the infinities as null.
      expect(JSON.stringify(outcome)).not.toMatch(/[:,[]null/);
    });
    await fc.assert(property, { seed: 1, numRuns: 400 });
  });
});
