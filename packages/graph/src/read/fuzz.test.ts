import { deflateSync, gzipSync, inflateSync } from "node:zlib";
import { InputError } from "@bilin/lyapunov";
import fc from "fast-check";
import { unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { readInput, terminalText } from "../index.js";
import { networkFiles, otherFiles, systemFiles } from "../testing/binary-samples.js";
import { bytesOf, workbook } from "../testing/read.js";
import { samples } from "../testing/samples.js";

/** FUZZ_RUNS and FUZZ_SEED give a longer or another search. */
const numRuns = Number(process.env.FUZZ_RUNS ?? 150);
const seed = Number(process.env.FUZZ_SEED ?? 5);

/** The last file of a zip archive, or the first compressed variable of a .mat file. */
function innerLayer(file: Uint8Array) {
  const bytes = Buffer.from(file);
  if (bytes.toString("latin1", 0, 2) === "PK") {
    const files = unzipSync(file);
    const path = Object.keys(files).at(-1) ?? "";
    const wrap = (content: Uint8Array) => zipSync({ ...files, [path]: content }, { level: 0 });
    return { content: files[path], wrap };
  }
  if (bytes.toString("latin1", 0, 6) !== "MATLAB" || bytes[128] !== 15) return undefined;
  const end = 136 + bytes.readUInt32LE(132);
  const wrap = (content: Uint8Array) => {
    const packed = deflateSync(content);
    const whole = Buffer.concat([bytes.subarray(0, 136), packed, bytes.subarray(end)]);
    whole.writeUInt32LE(packed.length, 132);
    return whole;
  };
  return { content: inflateSync(bytes.subarray(136, end)), wrap };
}

describe("a damaged file ends in a sound network or an input error", () => {
  const pieces = [
    ...`"'[]{}<>,;:=*#%&\\/-+.09e \t\n\u001b`,
    "->",
    "1e999",
    "null",
    "true",
    "__proto__",
    "[]",
    "{}",
  ];
  const edits = fc.array(
    fc.tuple(
      fc.nat(),
      fc.nat(12),
      fc.oneof(fc.constantFrom("", ...pieces), fc.nat(255), fc.constant(null)),
    ),
    { minLength: 1, maxLength: 4 },
  );
  const files: [string | undefined, Uint8Array][] = [
    ...Object.entries(samples).flatMap(([format, [file]]): [string | undefined, Uint8Array][] => [
      [format, bytesOf(file)],
      [undefined, bytesOf(file)],
    ]),
    [
      "json",
      bytesOf('{"N0": [[-1, 0], [1, -2]], "N": [[[0, 1], [0, 0]]], "B": [1, 0], "C": [[1, 1]]}'),
    ],
    [
      "json",
      bytesOf('{"nodes":[{"id":"a"},{"key":1}],"adjacency":[[{"id":1}],[]],"options":{"type":0}}'),
    ],
    ["json", bytesOf("[[0,2,0],[2,0,1],[0,1,0]]")],
    ["pajek", bytesOf("*Vertices 3 1\n*Matrix\n2 3\n")],
    ["matrix", bytesOf("0 1 0 2 0\n1 0 1 0 0\n0 1 0 1 0\n2 0 1 0 1\n0 0 0 1 0\n")],
    [
      "xlsx",
      workbook({
        S: [
          ["from", "to", "weight"],
          ["a", "b", 2],
        ],
      }),
    ],
    [undefined, gzipSync(samples.csv[0])],
    [undefined, zipSync({ "a.csv": bytesOf(samples.csv[0]) })],
    [
      undefined,
      bytesOf("#id\tbus0\tbus1\tsign\tstatus\n1\ta\tb\t+\t1\n2\tb\tc\t-\t0\n3\tc\ta\t+\t1\n"),
    ],
    [undefined, bytesOf("interaction,name\npp,a (pp) b\npd,b (pd) c\n")],
    [undefined, bytesOf("% bip\n1 10 20 5.5\n2 20 30 1.5\n3 30 10 2\n")],
    ["json", bytesOf('{"A":[[-1]],"N":[{"name":"a","cost":2,"matrix":[[1]]}],"time":"discrete"}')],
    ...[networkFiles, systemFiles, otherFiles]
      .flatMap((group) => Object.values(group))
      .map((file): [undefined, Uint8Array] => [undefined, file]),
  ];

  test.each(files)("%s, case %#", async (format, original) => {
    const property = fc.asyncProperty(edits, fc.boolean(), async (changes, isInside) => {
      // A checksum would catch nearly every change, so half of them are made beneath it.
      const layer = isInside ? innerLayer(original) : undefined;
      const bytes = [...(layer?.content ?? original)];
      for (const [where, length, insert] of changes) {
        const at = where % (bytes.length + 1);
        if (insert === null) bytes.splice(at, 0, ...bytes.slice(at, at + 2 * length));
        else if (typeof insert === "number") bytes[at] = insert;
        else bytes.splice(at, length % 2 ? length : 0, ...bytesOf(insert));
      }
      const file = layer?.wrap(Uint8Array.from(bytes)) ?? Uint8Array.from(bytes);
      const input = await readInput(file, { format }).catch((error) => {
        if (error instanceof InputError) return error;
        throw error;
      });
      const texts = input instanceof InputError ? [input.message] : input.notes;
      expect(texts.map(terminalText)).toEqual(texts);
      if (input instanceof InputError || input.kind === "system") return;
      expect(new Set(input.nodes.map((node) => node.name)).size).toBe(input.nodes.length);
      for (const { source, target, weight } of input.edges) {
        expect(source in input.nodes && target in input.nodes && Number.isFinite(weight)).toBe(
          true,
        );
      }
    });
    await fc.assert(property, { seed, numRuns });
  });
});
