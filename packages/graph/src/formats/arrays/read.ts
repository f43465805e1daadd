import type { SystemFile } from "@bilin/model";
import type { Draft } from "../../read/draft.js";
import { holdsSystem, readSystemVariables } from "../system/variables.js";
import { parseMat } from "./matlab.js";
import { readNetworkVariable } from "./network.js";
import { parseNpy, parseNpz } from "./numpy.js";
import { rowsOf, textsOf, vectorOf, type Variables } from "./variable.js";

/** Reads the variables of a MATPOWER case. */
async function readCase(fields: Variables, draft: Draft): Promise<void> {
  const matrix = (name: string): number[][] => {
    const variable = fields.get(name);
    return variable?.kind === "dense" ? rowsOf(variable, draft) : [];
  };
  const { readMatpowerCase } = await import("../grid/matpower-case.js");
  const mpc = {
    baseMVA: vectorOf(fields.get("baseMVA"), draft)?.[0],
    bus: matrix("bus"),
    branch: matrix("branch"),
    gen: matrix("gen"),
    dcline: matrix("dcline"),
    busNames: textsOf(fields.get("bus_name")),
    fuels: textsOf(fields.get("genfuel")),
  };
  draft.format = "matpower";
  await readMatpowerCase(mpc, draft);
}

function holdsCase(fields: Variables): boolean {
  return ["bus", "branch"].every((name) => fields.get(name)?.kind === "dense");
}

/** The file's own variables and the fields of each struct, or only those of the struct `member`. */
function scopesOf(variables: Variables, { options: { member } }: Draft): Variables[] {
  const structs = [...variables].flatMap(([name, variable]) =>
    variable.kind === "record" && (member ?? name) === name ? [variable.fields] : [],
  );
  return member === undefined ? [variables, ...structs] : structs;
}

/** Reads named arrays as a MATPOWER case, a system or a network, whichever they make. */
async function readVariables(variables: Variables, draft: Draft): Promise<SystemFile | void> {
  const scopes = scopesOf(variables, draft).filter((it) => holdsCase(it) || holdsSystem(it));
  if (scopes.length === 0) return readNetworkVariable(variables, draft);
  if (scopes.length > 1) {
    const fault = "it holds several cases or systems.";
    throw draft.fault(0, `${fault} Name the struct of one with \`member\`.`, "ambiguous-format");
  }
  return holdsCase(scopes[0]) ? readCase(scopes[0], draft) : readSystemVariables(scopes[0], draft);
}

export function readNpy(bytes: Uint8Array, draft: Draft): void {
  readNetworkVariable(new Map([["array", parseNpy(bytes, draft)]]), draft);
}

export function readNpz(bytes: Uint8Array, draft: Draft): Promise<SystemFile | void> {
  return readVariables(parseNpz(bytes, draft), draft);
}

export function readMat(bytes: Uint8Array, draft: Draft): Promise<SystemFile | void> {
  return readVariables(parseMat(bytes, draft), draft);
}
