import { expect, test } from "vitest";
import { buildSystem, toGraphology } from "./index.js";
import { read } from "./testing/read.js";

test("the matrices of a graphology graph are those of its network", async () => {
  const mixed = await read(
    "from,to,weight,type\na,b,2,Directed\nc,b,-3,Undirected\nc,c,5,Directed\n",
  );
  expect(buildSystem(toGraphology(mixed)).system).toEqual(buildSystem(mixed).system);
});

test("a MATPOWER file defaults to the consensus drift and diffusive coupling", async () => {
  const { settings } = buildSystem(await read("mpc.bus = [1; 2];\nmpc.branch = [1 2 0 1];"));
  expect(settings).toMatchObject({ drift: "consensus", coupling: "diffusive" });
});
