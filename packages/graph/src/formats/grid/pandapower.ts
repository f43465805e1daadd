import { counted } from "@bilin/model/text";
import type { Draft } from "../../read/draft.js";
import { GridDraft, type Branch, type ListedBus } from "./grid-draft.js";
import { PandapowerNet, type Element } from "./pandapower-tables.js";
import { StepTable, TappedTransformer } from "./pandapower-transformers.js";
import { addThreeWinding } from "./three-winding.js";

function powerOfPhases(row: Element): number {
  const phases = ["a", "b", "c"].map((phase) => row.number(`p_${phase}_mw`, 0));
  return (phases[0] + phases[1] + phases[2]) * row.number("scaling", 1);
}

/** The MW that a row draws, for each table of consumers. */
const consumers: Readonly<Record<string, (row: Element) => number>> = {
  load: (row) => row.number("p_mw") * row.number("scaling", 1),
  storage: (row) => row.number("p_mw") * row.number("scaling", 1),
  asymmetric_load: powerOfPhases,
  ward: (row) => row.number("ps_mw", 0) + row.number("pz_mw", 0),
  xward: (row) => row.number("ps_mw", 0) + row.number("pz_mw", 0),
  motor: (row) =>
    (row.number("pn_mech_mw") * row.number("loading_percent", 100) * row.number("scaling", 1)) /
    row.number("efficiency_percent", 100),
};

/** The equipment that carries real power and is not read, by its table. */
const unreadTables = {
  tcsc: "controlled series capacitors",
  vsc: "converters to a DC grid",
  b2b_vsc: "converters to a DC grid",
  vsc_stacked: "converters to a DC grid",
  vsc_bipolar: "converters to a DC grid",
  line_dc: "lines of a DC grid",
};

const whyStatic =
  "that the net lists as static (sgen), as it does converters. Move any machine among them to " +
  "the table gen, or give `inertia`";

/** The share of a coupler's impedance that is reactance, at pandapower's R/X of 2. */
const couplerReactance = 1 / Math.sqrt(5);

/** A row with more parallel circuits than this stays one branch. */
const mostCircuits = 20;

function isCoupler(row: Element): boolean {
  return row.text("et") === "b" && row.flag("closed", true);
}

/** A position from a GeoJSON point, or from the table that pandapower 2 has for it. */
function positionOf(bus: Element, place?: Element): ListedBus["position"] {
  const point = /\[\s*([-+.\de]+)\s*,\s*([-+.\de]+)/i.exec(bus.text("geo"));
  if (point) return [Number(point[1]), Number(point[2])];
  return place?.text("x") ? [place.number("x"), place.number("y")] : undefined;
}

class PandapowerReader {
  private readonly grid: GridDraft;
  private readonly switches: readonly Element[];
  /** For a bus that a closed switch joins to another, that other bus. */
  private readonly joined = new Map<string, string>();
  /** The open switches, each as the kind of its element, that element, and perhaps its bus. */
  private readonly opened = new Set<string>();

  constructor(
    private readonly net: PandapowerNet,
    private readonly draft: Draft,
  ) {
    this.grid = new GridDraft(draft);
    this.grid.baseMva = net.number("sn_mva") ?? 1;
    this.grid.frequency = net.number("f_hz");
    this.switches = net.table("switch");
    for (const row of this.switches.filter((each) => !each.flag("closed", true))) {
      const element = `${row.text("et")} ${row.text("element")}`;
      this.opened.add(element).add(`${element} ${row.text("bus")}`);
    }
  }

  async read(): Promise<void> {
    const { net, grid, draft } = this;
    const buses = net.table("bus");
    this.joinBuses(buses);
    this.readBuses(buses);
    this.readLoads();
    this.readGenerators();
    this.readLines();
    this.readCouplers();
    this.readTransformers();
    for (const [table, what] of Object.entries(unreadTables)) {
      if (!net.table(table).some((row) => row.inService)) continue;
      draft.note(`Left out the ${what} of the table ${table}.`);
    }
    await grid.finish();
    this.nameBuses();
  }

  /** The bus that stands for `id` and all that closed switches join to it. */
  private resolve(id: string): string {
    let root = id;
    for (let next = this.joined.get(root); next; next = this.joined.get(root)) root = next;
    if (root !== id) this.joined.set(id, root);
    return root;
  }

  private busOf(row: Element, column = "bus"): string {
    return this.resolve(String(row.number(column)));
  }

  private kvOf(row: Element, column: string): number {
    const kv = this.grid.bus(this.busOf(row, column))?.kv ?? 0;
    if (kv > 0) return kv;
    const fault = `its ${column} is no bus with a voltage.`;
    throw this.draft.fault(row.line, `${fault} List that bus, with its vn_kv.`);
  }

  private joinBuses(buses: readonly Element[]): void {
    const live = new Set(buses.filter((bus) => bus.inService).map((bus) => bus.index));
    for (const row of this.switches) {
      if (!isCoupler(row) || row.number("z_ohm", 0) > 0) continue;
      const [first, second] = [this.busOf(row), this.busOf(row, "element")];
      if (first !== second && live.has(first) && live.has(second)) this.joined.set(second, first);
    }
    if (this.joined.size === 0) return;
    this.draft.note(`Merged the buses that ${counted(this.joined.size, "closed coupler")} join.`);
  }

  private readBuses(buses: readonly Element[]): void {
    const { net } = this;
    const slacks = [...net.table("ext_grid"), ...net.table("gen").filter((g) => g.flag("slack"))];
    const references = new Set(slacks.filter((row) => row.inService).map((row) => this.busOf(row)));
    const places = new Map(net.table("bus_geodata").map((row) => [row.index, row]));
    for (const bus of buses.filter(({ index }) => !this.joined.has(index))) {
      this.grid.addBus({
        id: bus.index,
        line: bus.line,
        name: bus.text("name"),
        kv: bus.number("vn_kv"),
        area: bus.text("zone") || undefined,
        isolated: !bus.inService,
        reference: references.has(bus.index),
        position: positionOf(bus, places.get(bus.index)),
      });
    }
  }

  /** A bus's name is its label, as in any other format whose ids are only row numbers. */
  private nameBuses(): void {
    const { draft, grid } = this;
    draft.ids.forEach((id, node) => draft.nodeValues.set(node, "label", grid.bus(id)?.name ?? id));
  }

  private readLoads(): void {
    const { net, grid } = this;
    const running = (table: string): Element[] => net.table(table).filter((row) => row.inService);
    for (const [table, power] of Object.entries(consumers)) {
      for (const row of running(table)) grid.addLoad(this.busOf(row), power(row));
    }
    const steps = new StepTable(net, "shunt_characteristic_table", this.draft);
    for (const row of running("shunt")) {
      const tabled = steps.rowFor(row, "step_dependency_table", "step")?.number("p_mw", 0);
      const power = tabled ?? row.number("p_mw", 0) * row.number("step", 1);
      // It is rated at a voltage of its own, and draws with the square of the voltage.
      const kv = this.kvOf(row, "bus");
      grid.addLoad(this.busOf(row), power * (kv / (row.number("vn_kv", 0) || kv)) ** 2);
    }
    for (const row of running("dcline")) {
      const ends = [this.busOf(row, "from_bus"), this.busOf(row, "to_bus")];
      const [from, to] = row.number("p_mw") < 0 ? ends.toReversed() : ends;
      const power = Math.abs(row.number("p_mw"));
      const lost = (power * row.number("loss_percent", 0)) / 100 + row.number("loss_mw", 0);
      grid.addTransfer(from, to, power, lost);
    }
  }

  private readGenerators(): void {
    const tables = ["ext_grid", "gen", "sgen", "asymmetric_sgen"];
    for (const row of tables.flatMap((table) => this.net.table(table))) {
      const isStatic = row.table.endsWith("sgen");
      const scaled = row.number("p_mw", 0) * row.number("scaling", 1);
      this.grid.addGenerator({
        bus: this.busOf(row),
        inService: row.inService,
        output: row.table === "asymmetric_sgen" ? powerOfPhases(row) : scaled,
        base: row.number("sn_mva", 0),
        capacity: row.number("max_p_mw", 0),
        isExternal: row.table === "ext_grid",
        whyNoInertia: isStatic ? whyStatic : undefined,
      });
    }
  }

  /** Adds each of a row's parallel circuits, of which `branch` is one. */
  private addCircuits(row: Element, branch: Omit<Branch, "line" | "name">): void {
    const count = row.number("parallel", 1);
    const isListed = Number.isInteger(count) && count >= 1 && count <= mostCircuits;
    const [copies, size] = isListed ? [count, 1] : [1, count];
    const circuit: Branch = {
      ...branch,
      line: row.line,
      name: row.text("name"),
      reactance: branch.reactance / size,
      rating: (branch.rating ?? 0) * row.number("df", 1) * size,
    };
    for (let copy = 0; copy < copies; copy++) this.grid.addBranch(circuit);
  }

  private readLines(): void {
    const { net, grid } = this;
    const endsOf = (row: Element): { from: string; to: string } => ({
      from: this.busOf(row, "from_bus"),
      to: this.busOf(row, "to_bus"),
    });
    for (const row of net.table("line")) {
      const kv = this.kvOf(row, "from_bus");
      const length = row.number("length_km");
      this.addCircuits(row, {
        ...endsOf(row),
        kind: "line",
        reactance: (row.number("x_ohm_per_km") * length * grid.baseMva) / kv ** 2,
        inService: row.inService && !this.opened.has(`l ${row.index}`),
        rating: Math.sqrt(3) * kv * row.number("max_i_ka", 0),
        length,
      });
    }
    for (const row of net.table("impedance")) {
      const reactance = (row.number("xft_pu") * grid.baseMva) / row.number("sn_mva");
      const joinsVoltages = this.kvOf(row, "from_bus") !== this.kvOf(row, "to_bus");
      const kind = joinsVoltages ? "transformer" : "line";
      this.addCircuits(row, { ...endsOf(row), kind, reactance, inService: row.inService });
    }
  }

  /** A closed coupler with an impedance is a branch. */
  private readCouplers(): void {
    for (const row of this.switches.filter(isCoupler)) {
      const ohms = row.number("z_ohm", 0) * couplerReactance;
      if (!(ohms > 0)) continue;
      const reactance = (ohms * this.grid.baseMva) / this.kvOf(row, "bus") ** 2;
      const ends = { from: this.busOf(row), to: this.busOf(row, "element") };
      this.addCircuits(row, { ...ends, kind: "switch", reactance, inService: true });
    }
  }

  private readTransformers(): void {
    const { net, draft } = this;
    const steps = new StepTable(net, "trafo_characteristic_table", draft);
    for (const row of [...net.table("trafo"), ...net.table("trafo3w")]) {
      const tapped = new TappedTransformer(row, steps);
      if (row.table === "trafo") this.readTwoWinding(row, tapped);
      else this.readThreeWinding(row, tapped);
      if (!row.flag("tap_dependent_impedance")) continue;
      draft.note("Left out the splines by which pandapower 2 lets an impedance follow its tap.");
    }
  }

  /** A winding's rated voltage, in per unit of that of its bus. */
  private ratedRatio(row: Element, side: string): number {
    return row.number(`vn_${side}_kv`) / this.kvOf(row, `${side}_bus`);
  }

  private readTwoWinding(row: Element, tapped: TappedTransformer): void {
    const rating = row.number("sn_mva");
    const [high, low] = [tapped.tapOf("hv"), tapped.tapOf("lv")];
    const ratios = this.ratedRatio(row, "hv") * high.ratio * this.ratedRatio(row, "lv") * low.ratio;
    this.addCircuits(row, {
      from: this.busOf(row, "hv_bus"),
      to: this.busOf(row, "lv_bus"),
      kind: "transformer",
      reactance: ((tapped.reactance("") * this.grid.baseMva) / rating) * ratios,
      inService: row.inService && !this.opened.has(`t ${row.index}`),
      shift: row.number("shift_degree", 0) + high.degrees - low.degrees,
      rating,
    });
  }

  private readThreeWinding(row: Element, tapped: TappedTransformer): void {
    const sides = ["hv", "mv", "lv"];
    const windings = sides.map((side) => ({
      bus: this.busOf(row, `${side}_bus`),
      tap: this.ratedRatio(row, side) * tapped.tapOf(side).ratio,
      // The star point has the voltage of the high bus, and the rating of the high winding.
      factor: this.ratedRatio(row, "hv"),
      shift: tapped.tapOf(side).degrees - row.number(`shift_${side}_degree`, 0),
      inService: row.inService && !this.opened.has(`t3 ${row.index} ${row.text(`${side}_bus`)}`),
      rating: row.number(`sn_${side}_mva`),
    }));
    // Each short-circuit voltage is between a winding and the next, on the smaller of their ratings.
    const pairs = sides.map((side, index) => {
      const rating = Math.min(windings[index].rating, windings[(index + 1) % 3].rating);
      return (tapped.reactance(`_${side}`) * this.grid.baseMva) / rating;
    });
    addThreeWinding(this.grid, windings, pairs, { circuit: row.index, line: row.line });
  }
}

/** Reads a net that pandapower's `to_json` wrote. */
export async function readPandapower(text: string, draft: Draft): Promise<void> {
  await new PandapowerReader(new PandapowerNet(text, draft), draft).read();
}
