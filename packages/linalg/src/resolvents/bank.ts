import { writeRecord } from "../records.js";
import type { FactorPattern } from "../sparse/pattern.js";
import { Workspace } from "../workspace.js";
import type { FactorSize } from "./cost.js";
import { scheduleOf, type Schedule } from "./schedule.js";

/** A real matrix M on a factor's pattern, and the entries of that pattern which are ports. */
export interface PatternMatrix {
  readonly pattern: FactorPattern;
  /** M at each entry. */
  readonly lower: Float64Array;
  /** M at each entry's mirror image: the same array if M is symmetric. */
  readonly upper: Float64Array;
  /** 1 for each column whose diagonal takes the shift, else 0. */
  readonly shifted: Float64Array;
  /** The port of each entry, and `ports` where it is none. Every diagonal entry is one. */
  readonly portOf: Int32Array;
  readonly ports: number;
  /** The entry that a coordinate of 1 at each port stands for. None is far from 1. */
  readonly entryPerCoordinate: Float64Array;
}

/** Room that a bank leaves for a dense block of couplings and the like. */
const SPARE_BYTES = 600e6;

/** A WebAssembly memory holds 4 GiB, so factors are spread over banks, each with its copy of M. */
export class Bank {
  readonly workspace: Workspace;
  /** The kernels' pointer to the pattern. */
  readonly pattern: number;
  readonly entryPerCoordinate: Float64Array;
  /** The numbers of scratch that suffice for factoring and for products. */
  readonly scratch: number;
  /** The bytes that factors may still take. */
  room: number;

  constructor(matrix: PatternMatrix, schedule: Schedule, threads: number | undefined) {
    const workspace = new Workspace(threads);
    const isSymmetric = matrix.upper === matrix.lower;
    const lower = workspace.floats(matrix.lower);
    this.workspace = workspace;
    this.pattern = writeRecord(workspace, "Pattern", {
      size: matrix.pattern.size,
      starts: workspace.ints(matrix.pattern.starts),
      rows: workspace.ints(matrix.pattern.rows),
      slots: workspace.ints(schedule.slots),
      slotBytes: schedule.slotBytes,
      pairStarts: workspace.ints(schedule.pairStarts),
      pairs: workspace.ints(schedule.pairs),
      runCount: schedule.isPanel.length,
      runStarts: workspace.ints(schedule.runStarts),
      isPanel: workspace.ints(schedule.isPanel),
      longest: schedule.longest,
      ports: workspace.ints(matrix.portOf),
      portCount: matrix.ports,
      lower,
      upper: isSymmetric ? lower : workspace.floats(matrix.upper),
      shifted: workspace.floats(matrix.shifted),
    });
    this.scratch = workspace.kernels.resolventScratch(this.pattern, isSymmetric ? 1 : 2) / 8;
    this.entryPerCoordinate = workspace.floats(matrix.entryPerCoordinate);
    // A product needs two more vectors on the ports.
    const taken = this.entryPerCoordinate.byteOffset + 3 * this.entryPerCoordinate.byteLength;
    const spare = Math.min(SPARE_BYTES, Workspace.capacity / 8);
    this.room = Workspace.capacity - taken - spare - workspace.threads * 8 * this.scratch;
  }
}

/** The banks of one matrix. More are opened as they fill. */
export class Banks {
  private readonly open: Bank[] = [];
  private readonly schedule: Schedule;

  /** `mostBytes` limits the factors in one bank further. */
  constructor(
    readonly matrix: PatternMatrix,
    private readonly threads?: number,
    private readonly mostBytes = Infinity,
  ) {
    this.schedule = scheduleOf(matrix.pattern);
  }

  get size(): FactorSize {
    const { pattern, lower, upper } = this.matrix;
    return { entries: pattern.rows.length, updates: pattern.updates, symmetric: lower === upper };
  }

  /** A bank with `bytes` set aside. */
  reserve(bytes: number): Bank {
    let bank = this.open.find(({ room }) => room >= bytes);
    if (!bank) {
      bank = new Bank(this.matrix, this.schedule, this.threads);
      bank.room = Math.min(bank.room, this.mostBytes);
      this.open.push(bank);
    }
    bank.room -= bytes;
    return bank;
  }

  /** Gives up the memories and threads. Further work with their factors throws. */
  dispose(): void {
    for (const { workspace } of this.open) workspace.dispose();
  }
}
