import type { GridDraft } from "./grid-draft.js";
import type { PsseRecord, PsseSections } from "./psse-records.js";

const [oldestVersion, newestVersion] = [30, 35];

/** The version that a bus record shows. Before 29 its second field is the bus's type, not its name. */
function versionByLayout(bus: PsseRecord | undefined): number | undefined {
  if (!bus || (/^\d$/.test(bus.text(2)) && !bus.isQuoted(2))) return undefined;
  // Version 30 has the bus's shunt in two more fields, and 33 adds four voltage limits.
  return [10, 11].includes(bus.fields.length) ? 30 : 33;
}

/** Reads the first line and the two titles, and returns the format's version. */
export function readHeader(sections: PsseSections, grid: GridDraft): number {
  const header = sections.next("header");
  if (header.number(1, "change code", 0) !== 0) {
    const fault = "this PSS/E file only lists changes to another case.";
    throw grid.draft.fault(header.line, `${fault} Save the whole case as a .raw file.`);
  }
  grid.baseMva = header.number(2, "base power", 100);
  grid.frequency = header.number(6, "frequency", 0);
  sections.nextLine();
  sections.nextLine();
  const first = sections.peek();
  // Until version 31 the first line has no field for the version, and PSS/E names it in the comment.
  const inComment = Number(/PSS\S{0,4}E[- ](\d\d)\b/i.exec(header.comment)?.[1]);
  const version = header.number(3, "version", 0) || inComment || versionByLayout(first);
  if (version === undefined || !(version >= oldestVersion && version <= newestVersion)) {
    const fault = version ? `is of version ${version}` : `is older than version ${oldestVersion}`;
    const remedy =
      `Save it from PSS/E as one of versions ${oldestVersion} to ${newestVersion}, or convert it ` +
      "with MATPOWER's psse2mpc.";
    throw grid.draft.fault(header.line, `this PSS/E file ${fault}. ${remedy}`);
  }
  const startsWithBus = /^[1-9]\d*$/.test(first?.text(1) ?? "");
  if (version >= 34 && !startsWithBus) sections.skip("system-wide");
  return version;
}
