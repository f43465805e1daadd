// Impedance correction tables: the factor on a transformer's impedance at its tap or its angle.
import type { PsseRecord, PsseSections } from "./psse-records.js";

/** Points by rising ratio or angle. */
export type CorrectionTable = readonly (readonly [at: number, factor: number])[];

/** No table has more points, so a longer one has lost its end. */
const mostPoints = 100;

/**
 * Reads the table that starts with `first`. From version 34 a factor is complex, of which the real
 * part is taken, and the table goes on over further lines until a point of zeros.
 */
export function readCorrectionTable(
  first: PsseRecord,
  sections: PsseSections,
  version: number,
): CorrectionTable {
  const width = version >= 34 ? 3 : 2;
  const points: [number, number][] = [];
  let [record, start] = [first, 2];
  while (points.length < mostPoints) {
    for (let field = start; field < record.fields.length; field += width) {
      const factor = record.number(field + 1, "correction factor", 0);
      if (factor === 0) return points;
      points.push([record.number(field, "ratio or angle", 0), factor]);
    }
    const isLineFull = record.fields.length - start + 1 === 6 * width;
    if (version < 34 || !isLineFull) break;
    [record, start] = [sections.next("impedance correction"), 1];
  }
  return points;
}

/** Whether the table's points are angles in degrees, since they can be no turns ratios. */
export function isByAngle(table: CorrectionTable): boolean {
  return table.some(([at]) => at < 0.5 || at > 1.5);
}

/** Interpolates linearly, and keeps the first or the last factor beyond the table's ends. */
export function correctionAt(table: CorrectionTable, value: number): number {
  const next = table.findIndex(([at]) => at >= value);
  if (next <= 0) return table.at(next)?.[1] ?? 1;
  const [[low, lowFactor], [high, highFactor]] = [table[next - 1], table[next]];
  return lowFactor + ((highFactor - lowFactor) * (value - low)) / (high - low);
}
