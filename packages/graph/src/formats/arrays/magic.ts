import { hasMagic } from "../../archives/bytes.js";
import { zipEntries } from "../../archives/zip.js";

export function isNpy(bytes: Uint8Array): boolean {
  return hasMagic(bytes, "\x93NUMPY");
}

export function isNpz(bytes: Uint8Array): boolean {
  const entries = zipEntries(bytes) ?? [];
  return entries.length > 0 && entries.every(({ path }) => /^[^/]+\.npy$/.test(path));
}

/** The header's text is free, but ends with the version and the byte order. */
export function isMat(bytes: Uint8Array): boolean {
  return (
    hasMagic(bytes, "MATLAB 5.0") ||
    hasMagic(bytes, "\x00\x01IM", 124) ||
    hasMagic(bytes, "\x01\x00MI", 124)
  );
}
