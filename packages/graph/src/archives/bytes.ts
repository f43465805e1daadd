import type { InputError } from "@bilin/lyapunov";
import type { Draft } from "../read/draft.js";

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Whether the bytes at `offset` are the character codes of `magic`. */
export function hasMagic(bytes: Uint8Array, magic: string, offset = 0): boolean {
  return [...magic].every((character, i) => bytes[offset + i] === character.charCodeAt(0));
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let end = 0;
  for (const part of parts) {
    whole.set(part, end);
    end += part.length;
  }
  return whole;
}

export function damaged(draft: Draft): InputError {
  return draft.fault(0, "the file is damaged or cut short. Copy it again.");
}
