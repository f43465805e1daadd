import type {
  Attributes,
  Bus,
  EdgeRow,
  GridGenerator,
  Network,
  NetworkEdge,
  NetworkNode,
} from "@bilin/model";
import { cleanName, counted, quoteSome } from "@bilin/model/text";
import { checkLimit } from "../../limits.js";
import type { Draft } from "../../read/draft.js";
import { completeGenerators, type ListedGenerator } from "./generators.js";
import { isVectorGroup, loopShifts } from "./phase-shifts.js";

export interface ListedBus {
  readonly id: string;
  readonly line: number;
  readonly name?: string;
  readonly kv?: number;
  readonly area?: number | string;
  readonly isolated?: boolean;
  readonly reference?: boolean;
  readonly position?: readonly [x: number, y: number];
}

export interface Branch {
  readonly from: string;
  readonly to: string;
  readonly line: number;
  readonly kind: "line" | "transformer" | "switch";
  /** In per unit of the system's base, and multiplied by the tap ratio. */
  readonly reactance: number;
  readonly inService: boolean;
  /** In degrees. The branch carries (θ_from − θ_to − shift) / reactance. */
  readonly shift?: number;
  /** What tells it from the branches in parallel with it, where the format has such an id. */
  readonly circuit?: string;
  /** In MVA. This and the length are 0 or absent where the file gives none. */
  readonly rating?: number;
  readonly length?: number;
  /** What the file calls it. */
  readonly name?: string;
}

/** The reactance, in per unit, of a closed switch whose file gives it none. */
export const switchReactance = 1e-4;

/** The branches in service between one pair of buses. */
type Corridor = Branch[];

const kindPlurals = { line: "lines", transformer: "transformers", switch: "switches" };

function addTo(totals: Map<string, number>, id: string, amount: number): void {
  totals.set(id, (totals.get(id) ?? 0) + amount);
}

function susceptanceOf(corridor: Corridor): number {
  return corridor.reduce((sum, { reactance }) => sum + 1 / reactance, 0);
}

function reversed({ from, to, shift = 0, ...rest }: Branch): Branch {
  return { ...rest, from: to, to: from, shift: -shift };
}

/** The sign and the phase shift that only swing reads, for some branches of an edge with this `sign`. */
function signedFields(
  branches: Corridor,
  { weight }: EdgeRow,
  sign: number,
): Pick<EdgeRow, "susceptance" | "shift"> {
  const pushed = branches.reduce((sum, { shift = 0, reactance }) => sum + shift / reactance, 0);
  const shift = ((pushed / susceptanceOf(branches)) * Math.PI) / 180;
  return {
    ...(sign < 0 && { susceptance: -weight }),
    ...(shift !== 0 && Number.isFinite(shift) && { shift }),
  };
}

function describeEdge(edge: NetworkEdge, corridor: Corridor): NetworkEdge {
  const sign = Math.sign(susceptanceOf(corridor));
  const described = { ...edge, ...signedFields(corridor, edge, sign) };
  if (!edge.parallel) return described;
  const parallel = edge.parallel.map((row, index) => ({
    ...row,
    ...signedFields([corridor[index]], row, sign),
  }));
  return { ...described, attributes: { ...edge.attributes, ...attributesOf(corridor) }, parallel };
}

function attributesOf(corridor: Corridor): Attributes {
  const total = (key: "rating" | "length"): Attributes => {
    const values = corridor.map((branch) => branch[key] ?? 0);
    const sum = values.reduce((a, b) => a + b, 0);
    return values.every((value) => value > 0) && Number.isFinite(sum) ? { [key]: sum } : {};
  };
  return { kind: corridor[0].kind, ...total("rating"), ...total("length") };
}

/**
 * A grid as a reader finds it. `finish` applies the DC model that all grid formats share: branches
 * in service between buses that are not isolated, each of weight 1/(x × tap).
 */
export class GridDraft {
  baseMva = 100;
  frequency?: number;
  private readonly buses = new Map<string, ListedBus>();
  private readonly loads = new Map<string, number>();
  private readonly imports = new Map<string, number>();
  private readonly generators: ListedGenerator[] = [];
  private readonly branches: Branch[] = [];

  constructor(readonly draft: Draft) {}

  bus(id: string): ListedBus | undefined {
    return this.buses.get(id);
  }

  addBus(bus: ListedBus): void {
    checkLimit("nodes", this.buses.size + 1, this.draft.name);
    if (this.buses.has(bus.id)) this.draft.note("Merged nodes that are listed under the same id.");
    else this.buses.set(bus.id, bus);
  }

  addLoad(bus: string, megawatts: number): void {
    checkLimit("nodes", this.loads.size, this.draft.name);
    addTo(this.loads, bus, megawatts);
  }

  /** A direct-current link moves power between its buses, but does not tie their angles together. */
  addTransfer(from: string, to: string, megawatts: number, lost = 0): void {
    checkLimit("nodes", this.imports.size, this.draft.name);
    addTo(this.imports, from, -megawatts);
    addTo(this.imports, to, megawatts - lost);
  }

  addGenerator(generator: ListedGenerator): void {
    checkLimit("nodes", this.generators.length + 1, this.draft.name);
    this.generators.push(generator);
  }

  addBranch(branch: Branch): void {
    checkLimit("edges", this.branches.length + 1, this.draft.name);
    this.branches.push(branch);
  }

  /** Fills the draft. */
  async finish(): Promise<void> {
    const { draft, baseMva, frequency } = this;
    if (!(baseMva > 0 && baseMva < Infinity)) {
      throw draft.fault(0, `the base power is ${baseMva} MVA. Write a positive one, such as 100.`);
    }
    this.declareBuses();
    const corridors = this.corridors();
    this.addEdges(corridors);
    this.checkEquipment();
    const { units, machineFile } = await completeGenerators(this.generators, baseMva, draft);
    draft.amend = (network): Network => ({
      ...network,
      grid: {
        baseMva,
        ...(frequency !== undefined && frequency > 0 && { frequency }),
        ...(machineFile !== undefined && { machineFile }),
      },
      nodes: network.nodes.map((node) => ({
        ...node,
        bus: this.describeBus(node, units.get(node.id)),
        attributes: { ...this.busAttributes(node.id), ...node.attributes },
      })),
      edges: network.edges.map((edge, index) => describeEdge(edge, corridors[index])),
    });
  }

  private declareBuses(): void {
    const { draft } = this;
    const isolated: string[] = [];
    for (const bus of this.buses.values()) {
      if (bus.isolated) {
        isolated.push(bus.id);
        continue;
      }
      const node = draft.declare(bus.id, bus.line);
      if (bus.position) draft.nodeValues.setAll(node, { x: bus.position[0], y: bus.position[1] });
    }
    if (isolated.length === 0) return;
    const buses = isolated.length === 1 ? "1 bus" : `${isolated.length} buses`;
    draft.note(`Left out ${buses} that the case has out of service: ${quoteSome(isolated, 3)}.`);
  }

  private corridors(): Corridor[] {
    const { draft } = this;
    const live = this.branches.filter(
      ({ inService, from, to }) =>
        inService && !this.bus(from)?.isolated && !this.bus(to)?.isolated,
    );
    for (const [kind, plural] of Object.entries(kindPlurals)) {
      const isOfKind = (branch: Branch): boolean => branch.kind === kind;
      const idle = this.branches.filter(isOfKind).length - live.filter(isOfKind).length;
      if (idle === 0) continue;
      draft.note(
        `Left out ${idle} ${idle === 1 ? kind : plural} that the case has out of service.`,
      );
    }
    const shifts = loopShifts(live);
    const shifters = live.filter(({ shift = 0 }, k) => shifts[k] !== 0 || !isVectorGroup(shift));
    if (shifters.length > 0) {
      const transformers = counted(shifters.length, "transformer");
      draft.note(`The phase shift of ${transformers} counts only under \`drift: swing\`.`);
    }

    const corridors = new Map<string, Corridor>();
    let weightSum = 0;
    for (const [index, listed] of live.entries()) {
      const branch = { ...this.withFiniteWeight(listed), shift: shifts[index] };
      const ends = JSON.stringify([branch.from, branch.to].sort());
      const corridor = corridors.get(ends);
      if (corridor) corridor.push(branch.from === corridor[0].from ? branch : reversed(branch));
      else corridors.set(ends, [branch]);
      weightSum += 1 / Math.abs(branch.reactance);
    }
    draft.listed = { edges: live.length, weightSum };
    return [...corridors.values()];
  }

  private withFiniteWeight(branch: Branch): Branch {
    if (Number.isFinite(1 / branch.reactance)) return branch;
    if (this.draft.options.unweighted) return { ...branch, reactance: 1 };
    const fault = `this branch has reactance ${branch.reactance}, so 1/x is no finite weight.`;
    throw this.draft.fault(branch.line, `${fault} Give it a small one, or use \`unweighted\`.`);
  }

  private addEdges(corridors: readonly Corridor[]): void {
    const { draft } = this;
    for (const corridor of corridors) {
      const sign = susceptanceOf(corridor) < 0 ? -1 : 1;
      for (const branch of corridor) {
        const { from, to, line, circuit, name } = branch;
        const edge = draft.edge(draft.node(from, line), draft.node(to, line), false, line);
        draft.weigh(edge, sign / branch.reactance);
        draft.edgeValues.setAll(edge, { ...attributesOf([branch]), circuit, name });
      }
    }
  }

  private checkEquipment(): void {
    const { draft, loads, imports, generators } = this;
    const powers = [...loads.values(), ...imports.values(), ...generators.map((g) => g.output)];
    if (!Number.isFinite(powers.reduce((sum, power) => sum + Math.abs(power), 0))) {
      throw draft.fault(0, "its powers do not add up to a finite number. Write them in MW.");
    }
    const places = new Set([...loads.keys(), ...imports.keys(), ...generators.map((g) => g.bus)]);
    const unknown = [...places].filter((id) => !this.bus(id) && draft.indexOf(id) === undefined);
    if (unknown.length === 0) return;
    draft.note(`Left out the equipment at buses that are not listed: ${quoteSome(unknown, 3)}.`);
  }

  private describeBus(node: NetworkNode, generators?: readonly GridGenerator[]): Bus {
    const { id } = node;
    const { name = "", kv = 0, reference } = this.bus(id) ?? {};
    const tidyName = cleanName(name).replace(/\s+/g, " ");
    const key = /\D/.test(tidyName) ? "name" : "numericName";
    return {
      ...(tidyName && tidyName !== node.name && { [key]: tidyName }),
      ...(kv > 0 && { kv }),
      load: this.loads.get(id) ?? 0,
      ...(this.imports.has(id) && { imported: this.imports.get(id) }),
      ...(reference && { reference }),
      ...(generators && { generators }),
    };
  }

  private busAttributes(id: string): Attributes {
    const { kv = 0, area } = this.bus(id) ?? {};
    return { ...(kv > 0 && { kv }), ...(area !== undefined && { area }) };
  }
}
