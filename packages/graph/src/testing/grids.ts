export const matpowerCase = (
  code = "",
  branch = "1 2 0 0.5 0 0 0 0 0 0 1; 2 3 0 2 0 0 0 0 0 0 1",
) =>
  `function mpc = feeder
mpc.baseMVA = 30/3;
mpc.bus = [
  1 3 0 0 0 0 1 1 0 20;
  2 1 400 0 0 0 1 1 0 20; % kW
  3 1 600 0 0 0 2 1 0 20;
];
mpc.gen = [1 1 0 0 0 1 100 1 8 0];
mpc.branch = [${branch}];
mpc.bus_name = { 'Mill 50%'; 'King''s  Lynn'; '}' };
${code}`;

/** The same grid in each version: two lines, a transformer, and one with three windings. */
export function psseCase(version: number, { status = 1, pairs = [0.3, 0.5, 0.4] } = {}) {
  const [isOld, isNew, isNewest] = [version < 31, version >= 34, version >= 35];
  const ratings = isNew ? "'name', 300,0,0,0,0,0,0,0,0,0,0,0" : "300,0,0";
  const generator = (start: string, base: number, isOn: number) =>
    `${start},0,99,-99,1.0,0,${isNewest ? "0," : ""}${base},0,0.2,0,0,1,${isOn},100,180,0`;
  return `${isNew ? "@!IC,SBASE,REV\n" : ""}0, 100.00, ${version}, 0, 1, 50.00 / a case
0 is no end in a title

${isNew ? "GENERAL, THRSHZ=0.0001\n0 / END OF SYSTEM-WIDE DATA" : ""}
1,'A/B, C   ',220.0,3,${isOld ? "0,0,7" : 7}
2 'TOWN' 220.0 1
3,'TOWN',110.0
4,'WORKS',20.0,2${isOld ? ",2.5" : ""}
5,'SPARE',20.0,4
0 / END OF BUS DATA
2,'1',1,,,50,0,4,0,6
2,'2',0,1,1,999
3,'1',1,1,1,9.0D1
0 / END OF LOAD DATA
${isOld ? "" : "4,'1',1,2.5,10\n0 / END OF FIXED SHUNT DATA"}
${generator("1,'1 ',120", 200, 1)}
${generator("1,'2 ',70", 200, 0)}
${generator("4,'W',30", 100, 1)}
0 / END OF GENERATOR DATA
1,-2,'1',0,0.5,0,${ratings},0,0,0,0,1,${isOld ? "" : "1,"}40
1,2,'2',0,0.1,0,${ratings},0,0,0,0,0,1,40
4,5,'1',0,0.1
${isNew ? "0 / END OF BRANCH DATA\n1,3,'1',0.0001,0,0,0,0,0,0,0,0,0,0,0,0,0" : ""}
0 / BEGIN TRANSFORMER DATA
1,3,0,'1',2,2,1,0,0,2,'T',1
0,0.2,50
275,0,0,50
110,0
2,3,4,'1',1,1,1,0,0,2,'T3',${status}
0,${pairs[0]},100,0,${pairs[1]},100,0,${pairs[2]},100
1,0,0
1,0,0
1,0,30
0 / END OF TRANSFORMER DATA
0 / END OF AREA DATA
'LINK',1,5,15,500
1,2
4,2
0 / END OF TWO-TERMINAL DC DATA
Q
`;
}

export const machineFile = `1 'EXDC2' 1 0.02 20 /
1 'GENROU' '1 ' 8.0 0.03 0.4 0.05
  6.5 2.0 1.8 / a comment
1 'TGOV1' 1 0.05 /
1 'GENSAL' 2 5 0.05 0.1 3 0 /
`;

type Rows = Record<string, unknown>[];

export function pandapowerNet(tables: Record<string, Rows> = {}) {
  const frame = (rows: Rows) => {
    const columns = [...new Set(rows.flatMap((row) => Object.keys(row)))];
    const data = rows.map((row) => columns.map((column) => row[column] ?? null));
    return {
      _class: "DataFrame",
      _object: JSON.stringify({ columns, index: [...rows.keys()], data }),
    };
  };
  const line = { from_bus: 1, to_bus: 2, length_km: 5, x_ohm_per_km: 0.4 };
  const all: Record<string, Rows> = {
    bus: [
      { name: "Grid", vn_kv: 110, geo: '{"coordinates": [8.5, 47.25], "type": "Point"}' },
      { name: "Busbar", vn_kv: 20 },
      { name: "Farm", vn_kv: 20 },
      { name: "Busbar B", vn_kv: 20 },
    ],
    ext_grid: [{ bus: 0 }],
    load: [{ bus: 3, p_mw: 4, scaling: 0.5 }],
    sgen: [{ bus: 2, p_mw: 1 }],
    line: [{ ...line, parallel: 2 }, line],
    switch: [
      { bus: 1, element: 3, et: "b", closed: true },
      { bus: 2, element: 1, et: "l", closed: false },
    ],
    trafo: [
      {
        ...{ hv_bus: 0, lv_bus: 1, sn_mva: 40, vn_hv_kv: 110, vn_lv_kv: 20, shift_degree: 150 },
        ...{ vk_percent: 5, vkr_percent: 3, tap_side: "hv", tap_pos: 10, tap_step_percent: 2.5 },
      },
    ],
    ...tables,
  };
  const frames = Object.fromEntries(Object.entries(all).map(([name, rows]) => [name, frame(rows)]));
  const net = { ...frames, sn_mva: 10, f_hz: 50 };
  return JSON.stringify({ _module: "pandapower.auxiliary", _class: "pandapowerNet", _object: net });
}
