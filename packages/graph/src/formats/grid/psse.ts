import { counted, quoteSome } from "@bilin/model/text";
import type { Draft } from "../../read/draft.js";
import { GridDraft, switchReactance } from "./grid-draft.js";
import { readCorrectionTable, type CorrectionTable } from "./psse-corrections.js";
import { readHeader } from "./psse-header.js";
import { PsseSections, type PsseRecord } from "./psse-records.js";
import { addTransformer, readTransformer, type Transformer } from "./psse-transformer.js";

/** A file while it is being read. */
interface Case {
  readonly grid: GridDraft;
  readonly sections: PsseSections;
  readonly version: number;
  /** The buses of type 1, at which PSS/E runs no generator, and those of them that list one. */
  readonly loadBuses: Set<string>;
  readonly idleGenerators: string[];
  /** Transformers wait for the correction tables, which come later in the file. */
  readonly transformers: Transformer[];
  readonly corrections: Map<number, CorrectionTable>;
}

function readBus(record: PsseRecord, { grid, version, loadBuses }: Case): void {
  const id = record.bus(1);
  const type = record.number(4, "bus type", 1);
  const hasShunt = version < 31;
  grid.addBus({
    id,
    line: record.line,
    name: record.text(2),
    kv: record.number(3, "base voltage", 0),
    area: record.number(hasShunt ? 7 : 5, "area", 1),
    isolated: type === 4,
    reference: type === 3,
  });
  if (type === 1) loadBuses.add(id);
  if (hasShunt) grid.addLoad(id, record.number(5, "conductance", 0));
}

/** The parts of constant power, current and admittance add up at the nominal voltage. */
function readLoad(record: PsseRecord, { grid, version }: Case): void {
  if (!record.isOn(3)) return;
  const part = (field: number): number => record.number(field, "load", 0);
  const hasGeneration = version >= 34 && record.number(17, "status", 0) !== 0;
  grid.addLoad(record.bus(1), part(6) + part(8) + part(10) - (hasGeneration ? part(15) : 0));
}

function readShunt(record: PsseRecord, { grid }: Case): void {
  if (record.isOn(3)) grid.addLoad(record.bus(1), record.number(4, "conductance", 0));
}

function readGenerator(record: PsseRecord, file: Case): void {
  const { grid, version } = file;
  const bus = record.bus(1);
  // Version 35 adds one field before the base power, and another before the owners.
  const added = version >= 35 ? 1 : 0;
  const isOn = record.isOn(15 + added);
  if (isOn && file.loadBuses.has(bus)) file.idleGenerators.push(bus);
  const isRenewable = ["1", "2", "3", "4"].includes(record.text(27 + 2 * added));
  grid.addGenerator({
    bus,
    id: record.text(2, "1"),
    output: record.number(3, "output", 0),
    base: record.number(9 + added, "base power", grid.baseMva),
    sourceReactance: record.number(11 + added, "source reactance", 1),
    stepUpReactance: record.number(13 + added, "step-up reactance", 0),
    inService: isOn && !file.loadBuses.has(bus),
    capacity: record.number(17 + added, "greatest output", 0),
    whyNoInertia: isRenewable ? "that the file marks as renewable (WMOD)" : undefined,
  });
}

function readBranch(record: PsseRecord, { grid, version }: Case): void {
  // Version 34 adds a name, and has twelve ratings in place of three. Version 31 adds the metered end.
  const [rating, status] = version >= 34 ? [8, 24] : [7, 14];
  const reactance = record.number(5, "reactance");
  const isJumper = reactance === 0 && record.number(4, "resistance", 0) === 0;
  if (isJumper && record.isOn(status)) {
    grid.draft.note(
      `Took each line without impedance as a switch of reactance ${switchReactance}.`,
    );
  }
  grid.addBranch({
    from: record.bus(1),
    to: record.bus(2),
    line: record.line,
    kind: isJumper ? "switch" : "line",
    circuit: record.text(3, "1"),
    reactance: isJumper ? switchReactance : reactance,
    rating: record.number(rating, "rating", 0),
    inService: record.isOn(status),
    length: record.number(status + (version < 31 ? 1 : 2), "length", 0),
  });
}

function readSwitch(record: PsseRecord, { grid }: Case): void {
  grid.addBranch({
    from: record.bus(1),
    to: record.bus(2),
    line: record.line,
    kind: "switch",
    circuit: record.text(3, "1"),
    reactance: record.number(4, "reactance", 0) || switchReactance,
    rating: record.number(5, "rating", 0),
    inService: record.isOn(17),
  });
}

/** A link with thyristors is set in MW in mode 1, and in amperes at its voltage in mode 2. */
function readClassicLink(link: PsseRecord, { grid, sections }: Case): void {
  const [rectifier, inverter] = [sections.next("DC line"), sections.next("DC line")];
  const mode = link.number(2, "control mode", 0);
  const setting = Math.abs(link.number(4, "setting", 0));
  const power = mode === 2 ? (setting * link.number(5, "voltage", 0)) / 1000 : setting;
  if (mode !== 0) grid.addTransfer(rectifier.bus(1), inverter.bus(1), power);
}

/** Of the two voltage source converters, the one of type 2 is set to the MW that it feeds in. */
function readConverterLink(link: PsseRecord, { grid, sections }: Case): void {
  const ends = [sections.next("DC line"), sections.next("DC line")];
  const set = ends.findIndex((end) => end.number(2, "control type", 0) === 2);
  if (!link.isOn(2) || set < 0) return;
  grid.addTransfer(ends[1 - set].bus(1), ends[set].bus(1), ends[set].number(4, "setting", 0));
}

/** A device without a second bus only holds a voltage. */
function readFacts(record: PsseRecord, { grid }: Case): void {
  if (record.bus(3, 0) === "0" || !record.isOn(4)) return;
  grid.draft.note("Left out the series FACTS devices, and so the power that they carry.");
}

/** A motor's setting is positive. Where a machine has several lines, the first holds the setting. */
function readInductionMachine(record: PsseRecord, { grid }: Case): void {
  if (record.fields.length < 14 || !grid.bus(record.text(1)) || !record.isOn(3)) return;
  grid.addLoad(record.bus(1), record.number(14, "power", 0));
  grid.draft.note("Counted each induction machine as a load of its set power, without inertia.");
}

interface Section {
  /** As in the comment that PSS/E writes before it: "BEGIN LOAD DATA". */
  readonly name: string;
  /** Reads the entry that starts with `record`. Without it, the section bears on no real power. */
  readonly read?: (record: PsseRecord, file: Case) => void;
  /** What a note names as left out, if the section has any entry. */
  readonly leftOut?: string;
  /** The first and the last version that have it here. */
  readonly since?: number;
  readonly until?: number;
}

/** The sections that every file has, in their order. */
const mainSections: readonly Section[] = [
  { name: "bus", read: readBus },
  { name: "load", read: readLoad },
  { name: "fixed shunt", read: readShunt, since: 31 },
  { name: "generator", read: readGenerator },
  { name: "branch", read: readBranch },
  { name: "system switching device", read: readSwitch, since: 34 },
  {
    name: "transformer",
    read: (record, { grid, sections, version, transformers }) =>
      transformers.push(readTransformer(record, sections, version, grid)),
  },
];

/** Files that other programs write often stop somewhere in these sections. */
const furtherSections: readonly Section[] = [
  { name: "area" },
  { name: "two-terminal DC", read: readClassicLink },
  { name: "VSC DC", read: readConverterLink },
  { name: "switched shunt", until: 30 },
  {
    name: "impedance correction",
    read: (record, { sections, version, corrections }) =>
      corrections.set(record.number(1, "number"), readCorrectionTable(record, sections, version)),
  },
  { name: "multi-terminal DC", leftOut: "the power that multi-terminal DC lines carry" },
  { name: "multi-section line" },
  { name: "zone" },
  { name: "inter-area transfer" },
  { name: "owner" },
  { name: "FACTS", read: readFacts },
  { name: "switched shunt", since: 31 },
  { name: "GNE", leftOut: "the user-defined (GNE) devices", since: 32 },
  { name: "induction machine", read: readInductionMachine, since: 33 },
];

/** Reads section after section. A comment that announces a later one says that those between are missing. */
function readSections(file: Case): void {
  const { grid, sections, version } = file;
  const expected = [...mainSections, ...furtherSections].filter(
    ({ since = 0, until = Infinity }) => version >= since && version <= until,
  );
  for (const [position, section] of expected.entries()) {
    const announced = /begin\s+(.*)/i.exec(sections.heading)?.[1].toLowerCase() ?? "";
    const isAnnounced = ({ name }: Section): boolean => announced.startsWith(name.toLowerCase());
    if (!isAnnounced(section) && expected.slice(position + 1).some(isAnnounced)) continue;
    if (!mainSections.includes(section) && !sections.peek()) return;
    for (const record of sections.section(section.name)) {
      section.read?.(record, file);
      if (section.leftOut) grid.draft.note(`Left out ${section.leftOut}.`);
    }
  }
}

/** Reads a PSS/E power flow case of version 30 to 35. Buses go by their numbers. */
export async function readPsse(text: string, draft: Draft): Promise<void> {
  const grid = new GridDraft(draft);
  const sections = new PsseSections(text, draft);
  const version = readHeader(sections, grid);
  const file: Case = {
    ...{ grid, sections, version },
    ...{ loadBuses: new Set(), idleGenerators: [], transformers: [], corrections: new Map() },
  };
  readSections(file);
  for (const transformer of file.transformers) addTransformer(transformer, file.corrections, grid);
  if (file.idleGenerators.length > 0) {
    draft.note(
      `Left out ${counted(file.idleGenerators.length, "generator")} that PSS/E would not run, ` +
        `at buses of type 1: ${quoteSome([...new Set(file.idleGenerators)], 3)}. To run one, give ` +
        "its bus type 2.",
    );
  }
  await grid.finish();
}
