import { createSystem } from "@bilin/lyapunov";
import { expect, test } from "vitest";
import { readInput } from "../../index.js";
import { networkFiles, otherFiles, systemFiles } from "../../testing/binary-samples.js";
import { bytesOf, edgesOf, loaderOf, read, refusal } from "../../testing/read.js";

// prettier-ignore
const matrices = { N0: [[-1, 0], [3, -2]], N: [[[0, 0.5], [0, 0]], [[0, 0], [0.25, 0]]], B: [[1], [0]], C: [[0, 1]] };
const expected = { system: createSystem(matrices), channelNames: ["in", "Köln"], costs: [2, 3] };

test.each(Object.entries(networkFiles))("%s gives the network", async (_, file) => {
  expect((await edgesOf(file)).split(" ").sort()).toEqual(["1>2=2", "2>3=1.5", "3>1=3"]);
});

test.each(Object.entries(systemFiles))("%s gives the system", async (_, file) => {
  expect(await readInput(file)).toMatchObject(expected);
});

test("an array may list edges, have labels, or be a MATPOWER case", async () => {
  expect(await edgesOf(otherFiles.edgeIndex)).toBe("0-1 1-2 2-3 3-0");
  expect(await edgesOf(otherFiles.labelled)).toBe("V1-MT");
  expect(await edgesOf(otherFiles.matpower)).toBe("1-2=4");
  expect((await read(otherFiles.matpower)).grid?.baseMva).toBe(100);
});

test("of several matrices, the option member picks one", async () => {
  expect(await refusal(otherFiles.twoMatrices)).toMatch(/"left" \(3×3\), "right".*`member`/);
  expect(await edgesOf(otherFiles.twoMatrices, { member: "right" })).toBe("1>3=3 2>1=2 3>2=1.5");
  expect(await refusal(otherFiles.twoMatrices, { member: "up" })).toMatch(/no variable "up"/);
  expect(await edgesOf(systemFiles.npz, { member: "A" })).toBe("in>in=-1 Köln>in=3 Köln>Köln=-2");
});

test.each([
  ["descriptor", /mass matrix E/],
  ["complex", /complex numbers/],
  ["oblong", /4×5.*no network/],
] as const)("the %s file is refused", async (name, message) => {
  expect(await refusal(otherFiles[name])).toMatch(message);
});

test.each([
  otherFiles.stateMatrix,
  "-1,0.5,0\n3,-2,0\n0,1,-4\n",
  "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 -2\n2 1 1\n",
])("state matrix %# gets a note on how to use it as one", async (file) => {
  expect((await read(file, { name: "data/A" })).notes.join()).toContain('{"N0": "A"}');
});

const load = loaderOf({
  "A.csv": ",0,1\n0,-1,0\n1,3,-2\n",
  "A.npy": otherFiles.stateMatrix,
  "B.txt": "1\n0\n",
  "C.csv": "0;1,0\n",
  "N.npy": otherFiles.stack,
  "N1.csv": "0,0.5\n0,0\n",
  "gap.csv": "-1,0\n3\n",
});
const [first, second] = matrices.N;

test.each([
  { N0: "A.csv", B: "B.txt", C: "C.csv", N: "N.npy", names: ["in", "Köln"], costs: [2, 3] },
  {
    A: "A.npy",
    B: [1, 0],
    C: [0, 1],
    N: [
      { name: "in", cost: 2, matrix: "N1.csv" },
      { name: "Köln", cost: 3, matrix: second },
    ],
  },
  { ...matrices, N: { in: first, Köln: second }, costs: [2, 3] },
])("system file %# names its matrices' files and its channels", async (document) => {
  expect(await readInput(bytesOf(JSON.stringify(document)), { load })).toMatchObject(expected);
});

test("a system file may be in discrete time", async () => {
  const system = createSystem({ N0: [[0.5]], time: "discrete" });
  expect(await readInput(bytesOf('{"time": "discrete", "N0": [[0.5]]}'))).toMatchObject({ system });
});

test.each([
  [{ N0: "gap.csv" }, /^gap.csv:2: .*lacks a number/],
  [{ names: ["a"] }, /1 names for 2 channels/],
  [{ names: ["a", "a"] }, /two channels are called "a"/],
  [{ costs: [1, -1] }, /channel 2 has no valid cost/],
  [{ time: "sampled" }, /"sampled"/],
])("a system file with %j is refused", async (change, message) => {
  expect(await refusal(JSON.stringify({ ...matrices, ...change }), { load })).toMatch(message);
});
