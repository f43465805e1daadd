// Compiles a package's assembly/index.ts and embeds the bytes in src/generated/wasm.ts, so that
// bundlers need no setting. The module imports its memory; it is built once for a plain memory and
// once for a shared one, because a module's type says which of the two it takes.
// It also writes src/generated/signatures.ts: the kernels' parameters and the layouts of the records
// that they read, so that these are declared once, in assembly/.
import { mkdirSync, writeFileSync } from "node:fs";
import { DecoratorFlags, ElementKind } from "assemblyscript";
import asc from "assemblyscript/asc";

// The two warnings concern 64-bit memories, and vectors passed to JavaScript. Neither occurs.
const quiet = "--disableWarning 112 --disableWarning 201";
const common = `-O3 --noAssert --runtime stub --enable simd --importMemory --noExportMemory ${quiet}`;
const variants = {
  plainModule: `${common} --maximumMemory 65536`,
  sharedModule: `${common} --maximumMemory 65536 --enable threads --sharedMemory`,
};

/** The module in base 64, and the compiler's view of the program. */
async function compile(flags) {
  let bytes, program;
  const { error } = await asc.main(
    ["assembly/index.ts", "--outFile", "out.wasm", "--use", "abort=", ...flags.split(" ")],
    {
      stderr: process.stderr,
      writeFile: (_name, contents) => void (bytes = contents),
      transforms: [{ afterInitialize: (initialized) => void (program = initialized) }],
    },
  );
  if (error) throw error;
  return { bytes: Buffer.from(bytes), program };
}

/** A reference to a record is a pointer like any other. */
function typeName(type) {
  return type.isReference ? "usize" : type.toString();
}

/** Each exported function that JavaScript can call, with its parameters' names and types. */
function kernelsOf({ bytes, program }) {
  const exported = WebAssembly.Module.exports(new WebAssembly.Module(bytes)).map(
    ({ name }) => name,
  );
  return [...program.instancesByName.values()]
    .filter((element) => element.kind === ElementKind.Function && exported.includes(element.name))
    .filter(
      (element) =>
        program.filesByName.get("assembly/index").lookupExport(element.name) === element.prototype,
    )
    .map((element) => ({
      name: element.name,
      result: element.signature.returnType.toString() === "void" ? "void" : "number",
      parameters: element.signature.parameterTypes.map((type, i) => ({
        name: element.getParameterName(i),
        type: typeName(type),
      })),
    }));
}

/** For each unmanaged class, its bytes, and the offset and type of each field. */
function recordsOf({ program }) {
  const isRecord = (element) =>
    element.kind === ElementKind.Class &&
    element.internalName.startsWith("assembly/") &&
    element.hasDecorator(DecoratorFlags.Unmanaged);
  const layoutOf = ({ members, nextMemoryOffset }) => {
    const fields = [...members].filter(([, member]) => member.instance?.isField);
    const places = fields.map(([name, { instance }]) => [
      name,
      { offset: instance.memoryOffset, type: typeName(instance.type) },
    ]);
    return { bytes: nextMemoryOffset, fields: Object.fromEntries(places) };
  };
  const records = [...program.instancesByName.values()].filter(isRecord);
  return Object.fromEntries(records.map((record) => [record.name, layoutOf(record)]));
}

function signaturesOf(compiled) {
  const kernels = kernelsOf(compiled);
  const direct = kernels.map(({ name, parameters, result }) => {
    const list = parameters.map((parameter) => `${parameter.name}: number`);
    return `  readonly ${name}: (${list.join(", ")}) => ${result};`;
  });
  const tasks = kernels
    .filter(({ parameters }) => /^_?task$/.test(parameters[0]?.name))
    .map(({ name, parameters }) => {
      const list = parameters
        .slice(2)
        .map(({ name, type }) => `${name}: ${type === "usize" ? "Address" : "number"}`);
      return `  readonly ${name}: readonly [${list.join(", ")}];`;
    });
  return `/** An array in the kernels' memory, or a pointer or size in bytes. */
export type Address = ArrayBufferView | number;

/** The exports of assembly/, which documents their parameters. */
export interface Kernels {
${direct.join("\n")}
}

/** The kernels that do one task of a job, with their parameters after the task and its scratch. */
export interface TaskParameters {
${tasks.join("\n")}
}

export const recordLayouts = ${JSON.stringify(recordsOf(compiled), null, 2)} as const;
`;
}

const HEADING = "// Generated from assembly/ by the build.\n";
let source = HEADING;
let compiled;
for (const [name, flags] of Object.entries(variants)) {
  compiled = await compile(flags);
  source += `export const ${name}: string = "${compiled.bytes.toString("base64")}";\n`;
}
mkdirSync("src/generated", { recursive: true });
writeFileSync("src/generated/wasm.ts", source);
writeFileSync("src/generated/signatures.ts", HEADING + signaturesOf(compiled));
