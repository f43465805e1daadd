import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { addScaled, Block, dot, multiply, setScaled, withWorkspace, Workspace } from "./index.js";

test("vector operations give the right values for arrays outside the workspace", () => {
  withWorkspace((workspace) => {
    const [x, y] = [Float64Array.of(1, 2), Float64Array.of(3, 4)];
    expect(dot(workspace, [1, 2], [3, 4])).toBe(11);
    expect(dot(workspace, workspace.floats(x), y)).toBe(11);
    expect(dot(workspace, new Workspace(1).floats(x), workspace.floats(y))).toBe(11);
    addScaled(workspace, y, 2, workspace.floats(x));
    setScaled(workspace, x, -1, y);
    expect([...x, ...y]).toEqual([-5, -8, 5, 8]);
    expect(() => dot(workspace, x, y.subarray(1))).toThrow(/one length/);
  });
});

test("a block from outside the workspace is refused", () => {
  withWorkspace((workspace) => {
    const inside = Block.from(workspace, 1, 1, [2]);
    const others = [
      new Block(workspace, Float64Array.of(3), 1, 1),
      Block.from(new Workspace(1), 1, 1, [3]),
    ];
    for (const other of others) expect(() => multiply(inside, other)).toThrow(/outside/);
  });
});

test("blocks stay usable after the memory has grown", () => {
  const workspace = new Workspace(1);
  const early = Block.from(workspace, 1, 1, [3]);
  workspace.allocate(workspace.size);
  expect(multiply(early, early).get(0, 0)).toBe(9);
});

test("async bodies keep their blocks while other calls run", async () => {
  const hold = (value) =>
    withWorkspace(async (workspace) => {
      const before = workspace.floats([value]);
      await sleep(1);
      const after = workspace.floats([value + 1]);
      withWorkspace((other) => other.allocate(100).fill(NaN));
      await sleep(1);
      return [before[0], after[0]];
    });
  const nested = withWorkspace(() => [hold(1), hold(3)]);
  expect((await Promise.all([...nested, hold(5)])).flat()).toEqual([1, 2, 3, 4, 5, 6]);
});

test("a disposed workspace refuses work, and the next one takes over its memory as zeros", () => {
  const first = new Workspace(2);
  const block = Block.from(first, 1, 1, [7]);
  first.dispose();
  first.dispose();
  expect(() => multiply(block, block)).toThrow(/disposed/);
  const [second, third] = [new Workspace(2), new Workspace(2)];
  expect([second.holds(block.data), third.holds(block.data)]).toEqual([true, false]);
  expect([...second.allocate(1)]).toEqual([0]);
});

test("memory that nobody takes over is let go", async () => {
  const first = new Workspace(2);
  const array = first.allocate(1);
  first.dispose();
  await sleep(150);
  expect(new Workspace(2).holds(array)).toBe(false);
});
