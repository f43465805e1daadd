import type { Draft } from "../../read/draft.js";
import { GridDraft } from "./grid-draft.js";
import { PsseSections, type PsseRecord } from "./psse-records.js";
import { readTransformer } from "./psse-transformer.js";

/** Reads the first line and the two titles, and returns the format's version. */
function readHeader(sections: PsseSections, grid: GridDraft): number {
  const header = sections.next("header");
  const version = header.number(3, "version", 0);
  if (![32, 33, 34, 35].includes(version)) {
    const fault = version === 0 ? "states no version" : `is of version ${version}`;
    const remedy = "Save it from PSS/E as one of versions 32 to 35, or as a MATPOWER case.";
    throw grid.draft.fault(header.line, `this PSS/E file ${fault}. ${remedy}`);
  }
  if (header.number(1, "change code", 0) !== 0) {
    const fault = "this PSS/E file only lists changes to another case.";
    throw grid.draft.fault(header.line, `${fault} Save the whole case as a .raw file.`);
  }
  grid.baseMva = header.number(2, "base power", 100);
  grid.frequency = header.number(6, "frequency", 0);
  sections.nextLine();
  sections.nextLine();
  const startsWithBus = /^[1-9]\d*$/.test(sections.peek()?.text(1) ?? "");
  if (version >= 34 && !startsWithBus) sections.skip("system-wide");
  return version;
}

function readBus(record: PsseRecord, grid: GridDraft): void {
  const type = record.number(4, "bus type", 1);
  grid.addBus({
    id: record.bus(1),
    line: record.line,
    name: record.text(2),
    kv: record.number(3, "base voltage", 0),
    area: record.number(5, "area", 1),
    isolated: type === 4,
    reference: type === 3,
  });
}

/** The parts of constant power, current and admittance add up at the nominal voltage. */
function readLoad(record: PsseRecord, version: number, grid: GridDraft): void {
  if (!record.isOn(3)) return;
  const part = (field: number): number => record.number(field, "load", 0);
  const hasGeneration = version >= 34 && record.number(17, "status", 0) !== 0;
  grid.addLoad(record.bus(1), part(6) + part(8) + part(10) - (hasGeneration ? part(15) : 0));
}

function readGenerator(record: PsseRecord, version: number, grid: GridDraft): void {
  // Version 35 adds one field before the base power, and another before the owners.
  const added = version >= 35 ? 1 : 0;
  grid.addGenerator({
    bus: record.bus(1),
    id: record.text(2, "1"),
    output: record.number(3, "output", 0),
    base: record.number(9 + added, "base power", grid.baseMva),
    inService: record.isOn(15 + added),
    capacity: record.number(17 + added, "greatest output", 0),
    hasConverter: ["1", "2", "3"].includes(record.text(27 + 2 * added)),
  });
}

function readBranch(record: PsseRecord, version: number, grid: GridDraft): void {
  // Version 34 adds a name, and has twelve ratings in place of three.
  const [rating, status] = version >= 34 ? [8, 24] : [7, 14];
  grid.addBranch({
    from: record.bus(1),
    to: record.bus(2),
    line: record.line,
    kind: "line",
    circuit: record.text(3, "1"),
    reactance: record.number(5, "reactance"),
    rating: record.number(rating, "rating", 0),
    inService: record.isOn(status),
    length: record.number(status + 2, "length", 0),
  });
}

function readSwitch(record: PsseRecord, grid: GridDraft): void {
  grid.addBranch({
    from: record.bus(1),
    to: record.bus(2),
    line: record.line,
    kind: "switch",
    circuit: record.text(3, "1"),
    reactance: record.number(4, "reactance", 0) || 1e-4,
    rating: record.number(5, "rating", 0),
    inService: record.isOn(17),
  });
}

/** A link with thyristors is set in MW in mode 1, and in amperes at its voltage in mode 2. */
function readClassicLink(link: PsseRecord, sections: PsseSections, grid: GridDraft): void {
  const [rectifier, inverter] = [sections.next("DC line"), sections.next("DC line")];
  const mode = link.number(2, "control mode", 0);
  const setting = Math.abs(link.number(4, "setting", 0));
  const power = mode === 2 ? (setting * link.number(5, "voltage", 0)) / 1000 : setting;
  if (mode !== 0) grid.addTransfer(rectifier.bus(1), inverter.bus(1), power);
}

/** Of the two voltage source converters, the one of type 2 is set to the MW that it feeds in. */
function readConverterLink(link: PsseRecord, sections: PsseSections, grid: GridDraft): void {
  const ends = [sections.next("DC line"), sections.next("DC line")];
  const set = ends.findIndex((end) => end.number(2, "control type", 0) === 2);
  if (!link.isOn(2) || set < 0) return;
  grid.addTransfer(ends[1 - set].bus(1), ends[set].bus(1), ends[set].number(4, "setting", 0));
}

/** Files that other programs write often stop somewhere in these sections. */
function readDirectCurrent(sections: PsseSections, grid: GridDraft): void {
  const remaining = (name: string): Iterable<PsseRecord> =>
    sections.peek() ? sections.section(name) : [];
  if (sections.peek()) sections.skip("area");
  for (const link of remaining("DC line")) readClassicLink(link, sections, grid);
  for (const link of remaining("DC line")) readConverterLink(link, sections, grid);
  if (sections.peek() && sections.skip("impedance correction") > 0) {
    grid.draft.note("Left out the tables that correct the impedances of transformers.");
  }
  if (sections.peek() && sections.skip("multi-terminal DC") > 0) {
    grid.draft.note("Left out the power that multi-terminal DC lines carry.");
  }
}

/** Reads a PSS/E power flow case of version 32 to 35. Buses go by their numbers. */
export async function readPsse(text: string, draft: Draft): Promise<void> {
  const grid = new GridDraft(draft);
  const sections = new PsseSections(text, draft);
  const version = readHeader(sections, grid);
  for (const record of sections.section("bus")) readBus(record, grid);
  for (const record of sections.section("load")) readLoad(record, version, grid);
  for (const shunt of sections.section("fixed shunt")) {
    if (shunt.isOn(3)) grid.addLoad(shunt.bus(1), shunt.number(4, "conductance", 0));
  }
  for (const record of sections.section("generator")) readGenerator(record, version, grid);
  for (const record of sections.section("branch")) readBranch(record, version, grid);
  if (version >= 34 && !/begin\s+transformer/i.test(sections.heading)) {
    for (const record of sections.section("switching device")) readSwitch(record, grid);
  }
  for (const record of sections.section("transformer")) readTransformer(record, sections, grid);
  readDirectCurrent(sections, grid);
  await grid.finish();
}
