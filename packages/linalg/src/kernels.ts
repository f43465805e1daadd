import { sharedModule } from "./generated/wasm.js";

let compiled: WebAssembly.Module | undefined;

export function kernelModule(): WebAssembly.Module {
  if (compiled) return compiled;
  const text = atob(sharedModule);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  compiled = new WebAssembly.Module(bytes);
  return compiled;
}
