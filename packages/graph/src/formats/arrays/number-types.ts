import { viewOf } from "../../archives/bytes.js";

type Getter = (view: DataView, offset: number, isLittleEndian: boolean) => number;

/** Half precision has a sign, five bits of exponent and ten of fraction. */
function halfFloat(bits: number): number {
  const sign = bits >> 15 ? -1 : 1;
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}

/** By NumPy's codes: a letter for the kind of number, and its length in bytes. */
const getters = new Map<string, Getter>([
  ["b1", (view, offset) => view.getUint8(offset)],
  ["i1", (view, offset) => view.getInt8(offset)],
  ["u1", (view, offset) => view.getUint8(offset)],
  ["i2", (view, offset, little) => view.getInt16(offset, little)],
  ["u2", (view, offset, little) => view.getUint16(offset, little)],
  ["i4", (view, offset, little) => view.getInt32(offset, little)],
  ["u4", (view, offset, little) => view.getUint32(offset, little)],
  ["i8", (view, offset, little) => Number(view.getBigInt64(offset, little))],
  ["u8", (view, offset, little) => Number(view.getBigUint64(offset, little))],
  ["f2", (view, offset, little) => halfFloat(view.getUint16(offset, little))],
  ["f4", (view, offset, little) => view.getFloat32(offset, little)],
  ["f8", (view, offset, little) => view.getFloat64(offset, little)],
]);

export interface Numbers {
  readonly length: number;
  readonly at: (position: number) => number;
}

/** Bytes as numbers of one type, without a copy. Undefined for a type that is no real number. */
export function numbersIn(
  bytes: Uint8Array,
  type: string,
  isLittleEndian: boolean,
): Numbers | undefined {
  const get = getters.get(type);
  if (!get) return undefined;
  const [view, width] = [viewOf(bytes), Number(type.slice(1))];
  const at = (position: number): number => get(view, position * width, isLittleEndian);
  return { length: Math.floor(bytes.length / width), at };
}
