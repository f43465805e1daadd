// A *record* is an unmanaged class. The build passes its layout on to src/records.ts, which writes it.

/** The record at `index` among several that lie side by side. */
export function recordAt<Record>(first: Record, index: i32): Record {
  return changetype<Record>(changetype<usize>(first) + <usize>index * offsetof<Record>());
}

/** A sparse matrix by rows. Row i has its `columns` and `values` from `starts[i]` on. */
@unmanaged
export class Rows {
  count: i32;
  starts: usize;
  columns: usize;
  values: usize;
}

/** A sparse matrix plus left · rightᵀ. Without that term, its three fields are 0. */
@unmanaged
export class RowsPlusRankOne {
  sparse: Rows;
  left: usize;
  right: usize;
  rightLength: i32;
}
