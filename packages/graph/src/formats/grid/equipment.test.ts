import { gridDynamics, type Network } from "@bilin/model";
import { describe, expect, test } from "vitest";
import { matpowerCase, pandapowerNet, psseCase } from "../../testing/grids.js";
import { bytesOf, read, refusal } from "../../testing/read.js";

const weightOf = ({ edges }: Network, edge: number) => +edges[edge].weight.toPrecision(10);
const generatorsOf = ({ nodes }: Network) => nodes.flatMap(({ bus }) => bus?.generators ?? []);

describe("PSS/E", () => {
  const withTable = (version: number, winding: string, table: string) =>
    psseCase(version)
      .replace("275,0,0,50", winding)
      .replace("Q\n", `0 / BEGIN IMPEDANCE CORRECTION DATA\n${table}\n0\nQ\n`);
  const zeros = (count: number) => ",0".repeat(count);
  const manyPoints = [0.7, 0.8, 0.9, 1, 1.1, 1.2].map((at) => `${at},1,0`).join();

  test.each([
    [33, `275,0,0${zeros(10)},7`, "7, 1.0,1.0, 1.5,3.0", 1],
    [33, `275,0,0${zeros(10)},7`, "7, 0.9,1.0, 1.1,4.0, 0,0", 0.5],
    [33, `275,0,10,0,0,0,3${zeros(6)},7`, "7, -20,4, 0,1, 20,3", 1],
    [34, `275,0,0${zeros(19)},7`, "7, 1.0,1.0,0, 1.5,3.0,0, 0,0,0", 1],
    [35, `275,0,0${zeros(20)},7`, `7,${manyPoints}\n1.3,3,0, 0,0,0`, 1],
  ])(
    "version %i corrects an impedance by its table, %#",
    async (version, winding, table, weight) => {
      expect(weightOf(await read(withTable(version, winding, table)), 1)).toBe(weight);
    },
  );

  test.each(["KING'S FORD", "ST JAMES' PARK", "O'NEIL'S", "JAMES'"])(
    "a bus is called %s",
    async (name) => {
      const { nodes } = await read(psseCase(33).replace("'WORKS'", `'${name}'`));
      expect(nodes[3].bus).toMatchObject({ name, kv: 20 });
    },
  );

  test("a name that is only a number is left out, since it would name another bus", async () => {
    const { nodes } = await read(psseCase(33).replace("'WORKS'", "'2'"));
    expect(nodes[3].bus?.name).toBeUndefined();
  });

  test.each([
    [30, "0, 100.0 / PSS/E-30.3"],
    [33, ",,,,,"],
  ])("version %i is told without its field", async (version, header) => {
    const file = psseCase(version).replace(/^.*/, header);
    const [told, stated] = [await read(file, { name: "a.raw" }), await read(psseCase(version))];
    expect([told.nodes, told.edges]).toEqual([stated.nodes, stated.edges]);
  });

  test("a line without impedance is a closed switch", async () => {
    const { edges } = await read(psseCase(33).replace("0,0.5,", "0,0,"));
    expect(edges[0]).toMatchObject({ weight: 1e4, attributes: { kind: "switch" } });
  });

  test("a generator at a load bus does not run", async () => {
    const network = await read(psseCase(33).replace("20.0,2", "20.0,1"));
    expect(generatorsOf(network)).toHaveLength(1);
    expect(network.notes.join()).toMatch(/1 generator .* type 1: "4"/);
  });

  test("an induction machine is a load, and a series FACTS device gets a note", async () => {
    const rest =
      "0 / BEGIN FACTS DEVICE DATA\n'UPFC',2,3,1,50\n0 / BEGIN INDUCTION MACHINE DATA\n" +
      "3,'1',1,1,2,1,1,1,1,1,75,110,2,12,1.5\n0\nQ\n";
    const { nodes, notes } = await read(psseCase(33).replace("Q\n", rest));
    expect(nodes[2].bus?.load).toBe(102);
    expect(notes.join()).toMatch(/FACTS.*induction/);
  });
});

describe("a dynamics file", () => {
  const round = "8 0.03 0.4 0.05 4 2 1.8 1.7 0.3 0.55 0.25 0.25 0.06 0.1 0.3 0";
  const withDyr = (dyr: string) => read(psseCase(33), { dyr: bytesOf(dyr) });

  test.each([
    ["'GENCLS' 1 4 2", 0.2],
    ["'GENTRA' 1 8 4 2 1.8 1.7 0.3", 0.3],
    ["'GENSAL' 1 5 0.05 0.1 4 2 1.8 1.7 0.3 0.2", 0.3],
    [`'GENROU' 1 ${round}`, 0.3],
    [`'GENQEC' 1 1 ${round}`, 0.3],
    [`'GENQEC' 1 ${round}`, 0.3],
    [`'USRMDL' 1 'GENTPJU1' 1 1 0 16 6 1 ${round}`, 0.3],
    [`'USRMDL' 1 'GENQECU' 1 1 1 16 6 1 2 ${round}`, 0.3],
  ])("%s gives H, D and X′d", async (record, reactance) => {
    const [unit] = generatorsOf(await withDyr(`1 ${record} /`));
    expect(unit).toMatchObject({ inertiaConstant: 4, dampingConstant: 2, reactance });
  });

  test("a vendor's model of a wind farm has no inertia", async () => {
    const network = await withDyr("1 'GENCLS' 1 4 2 /\n4 'USRMDL' W 'MILL' 101 1 0 1 0 0 9 /");
    expect(generatorsOf(network)[1].inertiaConstant).toBe(0);
    expect(network.notes.join()).toMatch(/no inertia to 1 generator with a converter/);
  });

  test("of another grid is refused, though one machine fits", async () => {
    const dyr = bytesOf("1 'GENCLS' 1 4 2 /\n2 'GENCLS' 1 4 2 /");
    expect(await refusal(psseCase(33), { dyr })).toMatch(/another grid.* 1 of its 2 machines/);
  });
});

describe("pandapower", () => {
  const trafo = {
    ...{ hv_bus: 0, lv_bus: 1, sn_mva: 40, vn_hv_kv: 110, vn_lv_kv: 20, vk_percent: 4 },
    ...{ tap_side: "hv", tap_pos: 10, tap_step_percent: 2.5 },
  };
  const steps = [{ id_characteristic: 3, step: 10, voltage_ratio: 2, vk_percent: 5 }];

  test.each([
    [{ tap_changer_type: null }, 100],
    [{ tap_changer_type: "Ratio" }, 80],
    [{ tap_changer_type: "Ideal" }, 100],
    [{ tap_phase_shifter: true }, 100],
    [{ tap_changer_type: "Symmetrical", tap_pos: 30, tap_step_degree: 90 }, 80],
    [{ tap2_side: "lv", tap2_pos: 1, tap2_step_percent: 25 }, 64],
    [{ tap_dependency_table: true, id_characteristic_table: 3 }, 40],
  ])("a transformer with %j has the weight %f", async (cells, weight) => {
    const tables = { trafo: [{ ...trafo, ...cells }], trafo_characteristic_table: steps };
    expect(weightOf(await read(pandapowerNet(tables)), 1)).toBe(weight);
  });

  test("parallel circuits are rows of their own, and a coupler with an impedance is a branch", async () => {
    const coupler = { bus: 1, element: 3, et: "b", closed: true, z_ohm: Math.sqrt(5) };
    const network = await read(pandapowerNet({ switch: [coupler] }));
    expect(network.edges[0].parallel?.map(({ weight }) => weight)).toEqual([20, 20, 20]);
    expect([network.edges[1].attributes?.kind, weightOf(network, 1)]).toEqual(["switch", 40]);
  });

  test("a shunt draws by its own voltage, and an external grid may take power", async () => {
    const tables = { shunt: [{ bus: 2, p_mw: 4, vn_kv: 40 }], sgen: [{ bus: 2, p_mw: 8 }] };
    const network = await read(pandapowerNet(tables));
    expect(gridDynamics(network)?.injection).toEqual([-0.5, -0.2, 0.7]);
    expect(network.notes.join()).toMatch(/no inertia to 1 generator .* static/);
  });
});

describe("MATPOWER", () => {
  test("PowerModels' closed switches are edges, and its storage gets a note", async () => {
    const tables = "mpc.switch = [1 3 0 0 1 900 1; 2 3 0 0 0 900 1];\nmpc.storage = [2 0 0];";
    const { edges, notes } = await read(matpowerCase(tables));
    expect(edges.map(({ attributes }) => attributes?.kind)).toEqual(["line", "line", "switch"]);
    expect(notes.join()).toMatch(/storage units.*1 switch that the case has out of service/);
  });

  test("the first generator bus stands in for a reference without a generator", async () => {
    const file = matpowerCase().replace("2 1 400", "2 2 400").replace("gen = [1", "gen = [2");
    const { nodes } = await read(file);
    expect(nodes.map(({ bus }) => bus?.reference)).toEqual([undefined, true, undefined]);
  });
});
