// A *record* is a few numbers and pointers that a kernel reads. Each is declared once, as an unmanaged
// class in assembly/, from which the build derives its layout.
import { recordLayouts, type Address } from "./generated/signatures.js";
import type { Workspace } from "./workspace.js";

export type RecordName = keyof typeof recordLayouts;
type FieldsOf<Name extends RecordName> = (typeof recordLayouts)[Name]["fields"];

/** A value for every field of a record. A pointer may be given as the array that it points to. */
export type RecordValues<Name extends RecordName> = {
  readonly [Field in keyof FieldsOf<Name>]: FieldsOf<Name>[Field] extends { type: "usize" }
    ? Address
    : number;
};

interface Layout {
  readonly bytes: number;
  readonly fields: Readonly<Record<string, { readonly offset: number; readonly type: string }>>;
}

/** Records of one kind side by side in a workspace, as the kernels' `recordAt` reads them. */
export class Records<Name extends RecordName> {
  private readonly layout: Layout;
  private readonly view: DataView;

  /** The numbers of memory that `count` records take. */
  static numbersFor(name: RecordName, count: number): number {
    return Math.ceil((count * recordLayouts[name].bytes) / 8);
  }

  constructor(
    private readonly workspace: Workspace,
    name: Name,
    readonly memory: Float64Array,
  ) {
    this.layout = recordLayouts[name];
    this.view = new DataView(memory.buffer, memory.byteOffset, memory.byteLength);
  }

  pointer(index: number): number {
    return this.memory.byteOffset + index * this.layout.bytes;
  }

  set(index: number, values: RecordValues<Name>): void {
    for (const [field, value] of Object.entries<Address>(values)) {
      const { offset, type } = this.layout.fields[field];
      const at = index * this.layout.bytes + offset;
      const number = this.workspace.addressOf(value);
      if (type === "f64") this.view.setFloat64(at, number, true);
      else this.view.setUint32(at, number, true);
    }
  }

  get(index: number, field: keyof FieldsOf<Name> & string): number {
    const { offset, type } = this.layout.fields[field];
    const at = index * this.layout.bytes + offset;
    if (type === "f64") return this.view.getFloat64(at, true);
    return type === "i32" ? this.view.getInt32(at, true) : this.view.getUint32(at, true);
  }

  values(index: number): RecordValues<Name> {
    const fields = Object.keys(this.layout.fields) as (keyof FieldsOf<Name> & string)[];
    const entries = fields.map((field) => [field, this.get(index, field)]);
    return Object.fromEntries(entries) as RecordValues<Name>;
  }
}

/** The pointer to a new record, which has the lifetime of `Workspace.allocate`. */
export function writeRecord<Name extends RecordName>(
  workspace: Workspace,
  name: Name,
  values: RecordValues<Name>,
): number {
  const records = new Records(workspace, name, workspace.allocate(Records.numbersFor(name, 1)));
  records.set(0, values);
  return records.pointer(0);
}
