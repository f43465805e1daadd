import { counted } from "@bilin/model/text";
import type { Draft } from "../../read/draft.js";
import { GridDraft, type ListedBus } from "./grid-draft.js";
import { PandapowerNet, type Element } from "./pandapower-tables.js";
import { addThreeWinding } from "./three-winding.js";

/** The MW that a row draws, for each table of consumers. */
const consumers: Readonly<Record<string, (row: Element) => number>> = {
  load: (row) => row.number("p_mw") * row.number("scaling", 1),
  storage: (row) => row.number("p_mw") * row.number("scaling", 1),
  shunt: (row) => row.number("p_mw", 0) * row.number("step", 1),
  ward: (row) => row.number("ps_mw", 0) + row.number("pz_mw", 0),
  xward: (row) => row.number("ps_mw", 0) + row.number("pz_mw", 0),
  motor: (row) =>
    (row.number("pn_mech_mw") * row.number("loading_percent", 100) * row.number("scaling", 1)) /
    row.number("efficiency_percent", 100),
};

const unreadTables = ["tcsc", "vsc", "line_dc", "asymmetric_load", "asymmetric_sgen"];

/** A position from a GeoJSON point, or from the table that pandapower 2 has for it. */
function positionOf(bus: Element, place?: Element): ListedBus["position"] {
  const point = /\[\s*([-+.\de]+)\s*,\s*([-+.\de]+)/i.exec(bus.text("geo"));
  if (point) return [Number(point[1]), Number(point[2])];
  return place?.text("x") ? [place.number("x"), place.number("y")] : undefined;
}

/** A winding's rated voltage in kV at the present position of its tap changer. */
function windingKv(transformer: Element, side: string): number {
  const rated = transformer.number(`vn_${side}_kv`);
  const isIdeal = transformer.text("tap_changer_type") === "Ideal";
  if (transformer.text("tap_side") !== side || isIdeal) return rated;
  const step = (tapSteps(transformer) * transformer.number("tap_step_percent", 0)) / 100;
  const angle = (transformer.number("tap_step_degree", 0) * Math.PI) / 180;
  return rated * Math.hypot(1 + step * Math.cos(angle), step * Math.sin(angle));
}

function tapSteps(transformer: Element): number {
  const neutral = transformer.number("tap_neutral", 0);
  return transformer.number("tap_pos", neutral) - neutral;
}

/** The reactance, in per unit of the transformer's own rating, from its short-circuit voltages. */
function shortCircuitReactance(transformer: Element, suffix: string): number {
  const whole = transformer.number(`vk${suffix}_percent`) / 100;
  const resistive = transformer.number(`vkr${suffix}_percent`, 0) / 100;
  return Math.sign(whole) * Math.sqrt(whole ** 2 - resistive ** 2);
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
    this.readEquipment();
    this.readLines();
    for (const row of net.table("trafo")) this.readTransformer(row);
    for (const row of net.table("trafo3w")) this.readThreeWinding(row);
    for (const name of unreadTables) {
      if (net.table(name).some((row) => row.inService)) draft.note(`Left out the table ${name}.`);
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
      if (row.text("et") !== "b" || !row.flag("closed", true)) continue;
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

  private readEquipment(): void {
    const { net, grid } = this;
    for (const [table, power] of Object.entries(consumers)) {
      for (const row of net.table(table)) {
        if (row.inService) grid.addLoad(this.busOf(row), power(row));
      }
    }
    for (const row of ["ext_grid", "gen", "sgen"].flatMap((table) => net.table(table))) {
      grid.addGenerator({
        bus: this.busOf(row),
        inService: row.inService,
        output: row.number("p_mw", 0) * row.number("scaling", 1),
        base: row.number("sn_mva", 0),
        capacity: row.number("max_p_mw", 0),
        hasConverter: row.table === "sgen",
      });
    }
    for (const row of net.table("dcline").filter(({ inService }) => inService)) {
      grid.addTransfer(this.busOf(row, "from_bus"), this.busOf(row, "to_bus"), row.number("p_mw"));
    }
  }

  private readLines(): void {
    const { net, grid } = this;
    const endsOf = (row: Element): { from: string; to: string; line: number } => ({
      from: this.busOf(row, "from_bus"),
      to: this.busOf(row, "to_bus"),
      line: row.line,
    });
    for (const row of net.table("line")) {
      const kv = this.kvOf(row, "from_bus");
      const [length, circuits] = [row.number("length_km"), row.number("parallel", 1)];
      const ohms = (row.number("x_ohm_per_km") * length) / circuits;
      grid.addBranch({
        ...endsOf(row),
        kind: "line",
        reactance: (ohms * grid.baseMva) / kv ** 2,
        inService: row.inService && !this.opened.has(`l ${row.index}`),
        rating: Math.sqrt(3) * kv * row.number("max_i_ka", 0) * circuits,
        length,
      });
    }
    for (const row of net.table("impedance")) {
      const reactance = (row.number("xft_pu") * grid.baseMva) / row.number("sn_mva");
      grid.addBranch({ ...endsOf(row), kind: "line", reactance, inService: row.inService });
    }
  }

  private tapOf(transformer: Element, side: string): number {
    return windingKv(transformer, side) / this.kvOf(transformer, `${side}_bus`);
  }

  private readTransformer(row: Element): void {
    const rating = row.number("sn_mva") * row.number("parallel", 1);
    const reactance = (shortCircuitReactance(row, "") * this.grid.baseMva) / rating;
    const tapShift = tapSteps(row) * row.number("tap_step_degree", 0);
    this.grid.addBranch({
      from: this.busOf(row, "hv_bus"),
      to: this.busOf(row, "lv_bus"),
      line: row.line,
      kind: "transformer",
      reactance: reactance * this.tapOf(row, "hv") * this.tapOf(row, "lv"),
      inService: row.inService && !this.opened.has(`t ${row.index}`),
      shift: row.number("shift_degree", 0) + (row.text("tap_side") === "lv" ? -tapShift : tapShift),
      rating,
    });
  }

  private readThreeWinding(row: Element): void {
    const sides = ["hv", "mv", "lv"];
    const windings = sides.map((side) => ({
      bus: this.busOf(row, `${side}_bus`),
      tap: this.tapOf(row, side),
      inService: row.inService && !this.opened.has(`t3 ${row.index} ${row.text(`${side}_bus`)}`),
      rating: row.number(`sn_${side}_mva`),
    }));
    // Each short-circuit voltage is between a winding and the next, on the smaller of their ratings.
    const pairs = sides.map((side, index) => {
      const rating = Math.min(windings[index].rating, windings[(index + 1) % 3].rating);
      return (shortCircuitReactance(row, `_${side}`) * this.grid.baseMva) / rating;
    });
    addThreeWinding(this.grid, windings, pairs, { circuit: row.index, line: row.line });
  }
}

/** Reads a net that pandapower's `to_json` wrote. */
export async function readPandapower(text: string, draft: Draft): Promise<void> {
  await new PandapowerReader(new PandapowerNet(text, draft), draft).read();
}
