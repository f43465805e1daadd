/** Bundled CommonJS modules still ask for Node's own, through one helper that wants `require`. */
export function withRequire(text) {
  const line =
    'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);';
  return /var __require ?=/.test(text) ? `${line}\n${text}` : text;
}
